/** Core as text, for `--emit core`. */
import { entryOf } from '../algorithms/maps.js';
import { hex } from '../machine/hex.js';
import type { Atom, Body, Constant, Expression, Lambda, Program, Variable } from './core.js';
import { describeKinds } from './kinds.js';

/** Tells apart things of one name, by numbering all but the first. */
export class Namer<T extends { readonly name: string }> {
  private readonly names = new Map<T, string>();
  private readonly counts = new Map<string, number>();

  of(thing: T): string {
    return entryOf(this.names, thing, () => {
      const count = (this.counts.get(thing.name) ?? 0) + 1;
      this.counts.set(thing.name, count);
      return count === 1 ? thing.name : `${thing.name}.${count}`;
    });
  }
}

export function printCore(program: Program): string {
  const lines: string[] = [];
  const namer = new Namer<Variable>();
  const atom = (operand: Atom): string => (operand.kind === 'variable' ? namer.of(operand) : printConstant(operand));
  const list = (operands: readonly Atom[]): string => operands.map(atom).join(', ');

  function body({ bindings, tail }: Body, indent: string): void {
    for (const binding of bindings) {
      if (binding.kind === 'fix') binding.lambdas.forEach((each, index) => lambda(each, index === 0, indent));
      else expression(binding.value, indent, binding.results.length > 0 ? `${list(binding.results)} = ` : 'do ');
    }
    expression(tail, indent, '');
  }

  function lambda({ variable, parameters, rest, body: inner }: Lambda, first: boolean, indent: string): void {
    const name = atom(variable);
    const head = [...parameters.map(atom), ...(rest ? [`...${atom(rest)}`] : [])].join(', ');
    lines.push(`${indent}${first ? 'fix' : 'and'} ${name}(${head}) =`);
    body(inner, `${indent}  `);
  }

  function expression(value: Expression, indent: string, lead: string): void {
    lines.push(indent + lead + headOf(value).trimEnd());
    if (value.kind !== 'if') return;
    body(value.onTrue, `${indent}  `);
    lines.push(`${indent}else`);
    body(value.onFalse, `${indent}  `);
  }

  function headOf(value: Expression): string {
    const operands = list(value.operands);
    switch (value.kind) {
      case 'values':
        return value.operands.length === 1 ? operands : `(${operands})`;
      case 'primitive':
        return `${value.name} ${operands}`;
      case 'test':
      case 'check':
        return `${value.kind} ${operands} is ${describeKinds(value.kinds)}${value.tag ? ` ${hex(value.tag)}` : ''}`;
      case 'trap':
        return `trap ${value.failure.trap}`;
      case 'call':
        return `${atom(value.operands[0])}(${list(value.operands.slice(1))})`;
      case 'foreign':
        return `foreign ${value.routine.label}(${operands})`;
      case 'apply':
      case 'if':
        return `${value.kind} ${operands}`;
    }
  }

  body(program.body, '');
  return `${lines.join('\n')}\n`;
}

export function printConstant(constant: Constant): string {
  switch (constant.kind) {
    case 'number':
      return hex(constant.value);
    case 'nil':
      return '%';
    case 'unbound':
      return '<unbound>';
    case 'symbol':
      return `'${constant.name}`;
    case 'vector':
      return `#(${constant.items.cells.map(printConstant).join(' ')})`;
    case 'image':
      return '<image>';
    case 'table':
      return `<table ${constant.name}>`;
    case 'pair': {
      const items: string[] = [];
      let rest: Constant = constant;
      for (; rest.kind === 'pair'; rest = rest.cdr) items.push(printConstant(rest.car));
      if (rest.kind !== 'nil') items.push('.', printConstant(rest));
      return `(${items.join(' ')})`;
    }
  }
}
