/**
 * The type checker: reports the errors that the text shows. A type is *evident* if it follows from literals,
 * declarations and first values. That of an untyped parameter never is, and null is always left to the run.
 */
import { components } from '../../algorithms/graph.js';
import { Diagnostics } from '../../source/diagnostics.js';
import type { Span } from '../../source/source-file.js';
import * as ast from './ast.js';
import { arityOf, type Builtin, type Callable, type Definition, type Resolution, type Variable } from './bindings.js';
import {
  depthOf,
  describe,
  elementOf,
  isConvertible,
  isNumber,
  isSequence,
  isVector,
  matches,
  MAX_VECTOR_DEPTH,
  type Type,
} from './types.js';
import { reportDeepVector } from './words.js';

/** Nothing, if the type is not evident. */
type Evident = { readonly type: Type; readonly mayBeNull: boolean } | undefined;

interface Operand {
  readonly node: ast.Expression;
  readonly evident: Evident;
}

/** Globals and functions lend each other their types, so some rounds learn before the last one reports. */
const QUIET_ROUNDS = 2;

export function checkTypes(program: ast.Module, resolution: Resolution, diagnostics: Diagnostics): void {
  const checker = new Checker(resolution);
  const calleesFirst = components(resolution.functions.values(), ({ callees }) => [...callees]).flat();
  for (let round = 0; round <= QUIET_ROUNDS; round++) {
    checker.diagnostics = round === QUIET_ROUNDS ? diagnostics : new Diagnostics();
    for (const definition of calleesFirst) checker.define(definition);
    checker.visit(program);
  }
}

const surely = (type: Type): Evident => ({ type, mayBeNull: false });
const perhaps = (type: Type | undefined): Evident => (type && type !== 'null' ? { type, mayBeNull: true } : undefined);
const overlap = (a: Type, b: Type): boolean => matches(a, b) || matches(b, a);
const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

class Checker {
  diagnostics = new Diagnostics();
  private readonly firstValues = new Map<Variable, Evident>();
  private readonly results = new Map<Definition, Evident>();

  constructor(private readonly resolution: Resolution) {}

  define(definition: Definition): void {
    this.results.set(definition, this.body(definition.form.body));
  }

  visit(node: ast.Expression): Evident {
    switch (node.kind) {
      case 'number':
      case 'string':
        return surely(ast.typeOfLiteral(node));
      case 'vector':
        return this.vector(node);
      case 'name': {
        const binding = this.resolution.bindings.get(node);
        return binding?.kind === 'variable' ? this.read(binding) : binding && surely('fn');
      }
      case 'copy':
        return this.visit(node.operand);
      case 'application':
        return this.application(node, this.operands(node.operands));
      case 'operation':
        return this.operation(node, this.operands(node.operands));
      case 'is':
      case 'cast':
        this.visit(node.operand);
        return node.kind === 'is' ? surely('int') : node.type === 'str' ? surely('str') : perhaps(node.type);
      case 'let':
      case 'var':
        return this.declaration(node, this.operands(node.operand ? [node.operand] : []).at(0));
      case 'if':
        return this.conditional(node);
      case 'while':
        return void this.body([node.test, ...node.body]);
      case 'module':
        return void this.body(node.body);
      default:
        return undefined;
    }
  }

  private body(forms: readonly ast.Expression[]): Evident {
    let last: Evident;
    for (const form of forms) last = this.visit(form);
    return last;
  }

  private operands(nodes: readonly ast.Expression[]): Operand[] {
    const operands: Operand[] = [];
    for (const node of nodes) operands.push({ node, evident: this.visit(node) });
    return operands;
  }

  private conditional({ test, body, otherwise }: ast.If): Evident {
    this.visit(test);
    const [first, second] = [this.body(body), this.body(otherwise)];
    if (body.length === 0 || otherwise.length === 0) return perhaps((first ?? second)?.type);
    return first?.type !== second?.type ? undefined : first?.mayBeNull ? first : second;
  }

  private vector({ type, items, span }: ast.VectorLiteral): Evident {
    if (depthOf(type) === MAX_VECTOR_DEPTH + 1) reportDeepVector(span, this.diagnostics);
    const element = elementOf(type)!;
    for (const item of this.operands(items)) {
      this.expect(item, (found) => overlap(found, element), `the first item of this vector is ${describe(element)}`);
    }
    return surely(type);
  }

  private read(variable: Variable): Evident {
    const { type, isAssigned, isUsedEarly, isRedeclared } = variable;
    const first = this.firstValues.get(variable);
    const startsSet = first !== undefined && !first.mayBeNull && !isUsedEarly;
    // While an untyped variable is null, an assignment may still give it any type.
    const evident = type ?? (!isRedeclared && (startsSet || !isAssigned) ? first?.type : undefined);
    return evident && startsSet && !isAssigned ? surely(evident) : perhaps(evident);
  }

  private declaration({ name, type }: ast.Declaration, operand: Operand | undefined): Evident {
    let first = operand?.evident;
    if (type) {
      const isSize = isVector(type) && first !== undefined && !isVector(first.type);
      if (operand && isSize)
        this.expect(
          operand,
          (found) => found === 'int',
          `'${name.text}' takes ${describe(type)}, or an int for its size`,
        );
      else if (operand) this.store(operand, type, `'${name.text}'`);
      const isSet = operand ? first && !first.mayBeNull && (isSize || first.type === type) : type !== 'fn';
      first = isSet && type !== 'null' ? surely(type) : perhaps(type);
    }
    const variable = this.resolution.bindings.get(name);
    if (variable?.kind === 'variable') this.firstValues.set(variable, first);
    return first;
  }

  private application(node: ast.Application, operands: readonly Operand[]): Evident {
    const { head, starred, span } = node;
    const binding = this.resolution.bindings.get(head);
    if (!binding) return undefined;
    if (binding.kind !== 'variable') {
      if (!starred) return this.call(node, binding, operands);
      const fix = 'to hold one function or another, declare a variable: (let:fn name)';
      return this.report('assigned-function', head.span, `'${head.text}' is a function, and cannot be assigned`, fix);
    }
    const evident = this.read(binding);
    const type = binding.type ?? evident?.type;
    if (!type || (type === 'fn' && !starred)) return undefined;
    const [first, second] = operands;
    const subject = `'${head.text}'`;
    const most = isSequence(type) ? 2 : 1;
    if (operands.length > most) {
      const message = `${subject} is ${describe(type)}, and takes at most ${counted(most, 'operand')}`;
      return this.report('wrong-arity', span, message);
    }
    if (!first) return evident;
    if (!second && (starred || !isSequence(type) || ast.replaces(first.node))) {
      this.store(first, type, subject);
      return perhaps(type);
    }
    const fix =
      !second && first.evident && overlap(first.evident.type, type)
        ? `to replace it, write (*${head.text} ...)`
        : undefined;
    this.expect(first, (found) => found === 'int', `an index of ${describe(type)} is an int`, fix);
    if (second) this.store(second, elementOf(type), `an element of ${subject}`);
    return elementEvident(type);
  }

  private call({ head, span }: ast.Application, callee: Callable, operands: readonly Operand[]): Evident {
    if (operands.length !== arityOf(callee)) {
      const message = `'${head.text}' takes ${counted(arityOf(callee), 'argument')}, and gets ${operands.length}`;
      return this.report('wrong-arity', span, message);
    }
    if (callee.kind === 'builtin') return this.builtin(callee, operands);
    callee.form.parameters.forEach(({ name, type }, at) => {
      this.store(operands[at], type, `the parameter '${name.text}' of '${head.text}'`);
    });
    return this.results.get(callee);
  }

  private builtin({ name }: Builtin, [first, second]: readonly Operand[]): Evident {
    if (name === 'input') return perhaps('str');
    if (name === 'write' || name === 'newline') return undefined;
    const type = this.expect(first, isSequence, `'${name}' takes a vec or a str`);
    if (name === 'len') return surely('int');
    if (name === 'pop') this.expect(second, (found) => found === 'int', 'an index is an int');
    else if (type) this.store(second, elementOf(type), `an element of ${describe(type)}`);
    return type && (name === 'pop' ? elementEvident(type) : surely(type));
  }

  private operation({ operator, span }: ast.Operation, operands: readonly Operand[]): Evident {
    if (ast.isLogical(operator)) return surely('int');
    const takes = (type: Type): boolean => isNumber(type) || (type === 'str' && ast.takesStrings(operator));
    const rule = `'${operator}' takes two numbers of one type${ast.takesStrings(operator) ? ', or two strs' : ''}`;
    const [left, right] = operands.map(({ evident }) => evident?.type);
    if (left && right && (left !== right || !takes(left))) {
      const common = [left, right].find((type) => type === 'str') ?? (left === 'int' ? right : left);
      const fix = takes(left) && takes(right) ? `convert one of them, as with (:${common} x)` : undefined;
      return this.report('type-mismatch', span, `${rule}, and gets ${describe(left)} and ${describe(right)}`, fix);
    }
    const type = this.expect(operands[0], takes, rule) ?? this.expect(operands[1], takes, rule);
    return ast.isComparison(operator) ? surely('int') : type && surely(type);
  }

  private store(operand: Operand, type: Type | undefined, subject: string): void {
    if (!type) return;
    const converts = isNumber(type) || operand.node.kind === 'vector';
    const fits = (found: Type): boolean => overlap(found, type) || (converts && isConvertible(found, type));
    this.expect(operand, fits, `${subject} is ${describe(type)}`);
  }

  /** Gives the operand's type, if that is evident and as it should be. */
  private expect(
    { node, evident }: Operand,
    accepts: (type: Type) => boolean,
    rule: string,
    fix?: string,
  ): Type | undefined {
    if (!evident || accepts(evident.type)) return evident?.type;
    return this.report('type-mismatch', node.span, `${rule}, but this is ${describe(evident.type)}`, fix);
  }

  private report(id: string, span: Span, message: string, fix?: string): undefined {
    this.diagnostics.error(id, span, message, { fix });
    return undefined;
  }
}

function elementEvident(sequence: Type): Evident {
  const element = elementOf(sequence);
  return isNumber(element) ? surely(element) : perhaps(element);
}
