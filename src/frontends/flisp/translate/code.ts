/** Writes Core as one would write statements: each method adds to the body that is open. */
import { conditional, primitive } from '../../../core/builder.js';
import type { Atom, Binding, Body, Expression, Failure, Routine, Site, Variable } from '../../../core/core.js';
import * as core from '../../../core/core.js';
import { effectOf } from '../../../core/effects.js';
import type { Kinds } from '../../../core/kinds.js';
import { type PrimitiveName, primitives } from '../../../core/primitives.js';
import { SourceFile } from '../../../source/source-file.js';

export type Operand = Atom | number;

/** A body whose values have yet to be named. */
export type Draft = Binding[];

/** Where support code stands. A trap there is blamed on the user's form that led to it. */
const supportSpan = new SourceFile('flisp-runtime', '\n', true).span(0, 0);

const LOOK_BACK = 24;

export function supportSite(name: string, inlinedAt?: Site): Site {
  return { span: supportSpan, scope: { name, inlinedAt } };
}

export function atomOf(operand: Operand): Atom {
  return typeof operand === 'number' ? core.number(operand) : operand;
}

export function constantOf(atom: Atom): number | undefined {
  return atom.kind === 'number' ? atom.value : undefined;
}

export class Code {
  site: Site = supportSite('');
  private open: Draft = [];
  /** What must not become a tail, since its caller's frame has to stay. */
  private readonly framed = new WeakSet<Expression>();

  /** Opens a body, or goes back to one. Gives the one that was open. */
  switchTo(draft: Draft): Draft {
    const { open } = this;
    this.open = draft;
    return open;
  }

  /** Where the last expression gives just these atoms, it becomes the tail. That makes the tail calls. */
  finish(draft: Draft, atoms: readonly Atom[]): Body {
    const last = draft.at(-1);
    if (last?.kind === 'let' && !this.framed.has(last.value)) {
      const isResult = last.results.length === atoms.length && atoms.every((atom, at) => atom === last.results[at]);
      if (isResult || effectOf(last.value) === 'stops') return { bindings: draft.slice(0, -1), tail: last.value };
    }
    return { bindings: draft, tail: { kind: 'values', operands: atoms, site: this.site } };
  }

  body(build: () => readonly Atom[] | void): Body {
    const outer = this.switchTo([]);
    const atoms = build() ?? [];
    return this.finish(this.switchTo(outer), atoms);
  }

  add(binding: Binding): void {
    this.open.push(binding);
  }

  bind(count: number, value: Expression): Variable[] {
    const results = Array.from({ length: count }, () => core.variable('t'));
    this.add({ kind: 'let', results, value });
    return results;
  }

  /** All the values of a primitive. */
  all(name: PrimitiveName, ...operands: Operand[]): Atom[] {
    const { yields, compute } = primitives[name];
    const atoms = operands.map(atomOf);
    if (!compute || !atoms.every((atom) => atom.kind === 'number')) {
      return this.bind(yields.length, primitive(this.site, name, ...atoms));
    }
    const results = compute(...atoms.map(({ value }) => value));
    return results.map((result) => (typeof result === 'number' ? core.number(result) : core.boolean(result)));
  }

  op(name: PrimitiveName, ...operands: Operand[]): Atom {
    return this.all(name, ...operands)[0];
  }

  box(box: Variable, contents: Operand): Variable {
    this.add({ kind: 'let', results: [box], value: primitive(this.site, 'box', atomOf(contents)) });
    return box;
  }

  foreign(routine: Routine, ...operands: Operand[]): Atom[] {
    const { site } = this;
    return this.bind(routine.results.length, { kind: 'foreign', routine, operands: operands.map(atomOf), site });
  }

  call(callee: Variable, operands: readonly Operand[], yields: number): Atom[] {
    return this.bind(yields, this.callOf(callee, operands));
  }

  /** Says that the source goes on from here, even if that takes no code, so that endless recursion still traps. */
  goOn(): void {
    const last = this.open.at(-1);
    if (last?.kind === 'let' && last.results.length === 0 && last.value.kind !== 'trap') this.framed.add(last.value);
  }

  /** Never a tail call, which would drop the frame that a trap has to name. */
  callSupport(callee: Variable, operands: readonly Operand[], yields: number): Atom[] {
    const call = this.callOf(callee, operands);
    this.framed.add(call);
    return this.bind(yields, call);
  }

  check(atom: Atom, kinds: Kinds, failure: Failure): void {
    this.bind(0, { kind: 'check', kinds, failure, operands: [atom], site: this.site });
  }

  /** Whether the last few bindings have checked what a box holds, and none since can have changed it. */
  hasChecked(box: Variable): boolean {
    const checked = new Set<Atom>();
    for (const binding of this.open.slice(-LOOK_BACK).reverse()) {
      if (binding.kind === 'fix') return false;
      const { value, results } = binding;
      if (value.kind === 'if' || value.kind === 'call') return false;
      if (value.kind === 'check') checked.add(value.operands[0]);
      if (value.kind !== 'primitive' || value.operands[0] !== box) continue;
      if (value.name !== 'unbox' || checked.has(results[0])) return value.name === 'unbox';
    }
    return false;
  }

  trap(failure: Failure, site = this.site): void {
    this.bind(0, core.trap(site, failure));
  }

  /** Both arms give equally many atoms, unless one traps. */
  branch(condition: Atom, onTrue: () => readonly Operand[] | void, onFalse: typeof onTrue = () => []): Atom[] {
    if (condition.kind !== 'variable') return ((condition.kind === 'nil' ? onFalse : onTrue)() ?? []).map(atomOf);
    let count = 0;
    const [yes, no] = [onTrue, onFalse].map((arm) =>
      this.body(() => {
        const atoms = (arm() ?? []).map(atomOf);
        count = Math.max(count, atoms.length);
        return atoms;
      }),
    );
    return this.bind(count, conditional(this.site, condition, yes, no));
  }

  select(condition: Atom, onTrue: Operand, onFalse: Operand): Atom {
    return this.branch(
      condition,
      () => [onTrue],
      () => [onFalse],
    )[0];
  }

  not(condition: Atom): Atom {
    return this.select(condition, core.nil, 1);
  }

  /** `second` is evaluated only if the first is true. */
  both(first: Atom, second: () => Atom): Atom {
    return this.branch(
      first,
      () => [second()],
      () => [core.nil],
    )[0];
  }

  trapIf(condition: Atom, failure: Failure): void {
    this.branch(condition, () => this.trap(failure));
  }

  trapUnless(condition: Atom, failure: Failure): void {
    this.branch(
      condition,
      () => [],
      () => this.trap(failure),
    );
  }

  /** A loop. What `test` binds is in scope in `step`. */
  repeat(test: () => Atom, step: () => void): void {
    const { site } = this;
    const variable = core.variable('while');
    const outer = this.switchTo([]);
    const condition = test();
    const head = this.switchTo([]);
    step();
    const again = { bindings: this.switchTo(outer), tail: this.callOf(variable, []) };
    const body = { bindings: head, tail: conditional(site, condition, again, this.finish([], [])) };
    this.add({ kind: 'fix', lambdas: [{ variable, parameters: [], yields: 0, synthetic: true, body, site }] });
    this.callSupport(variable, [], 0);
  }

  /** For each word from 0 up to `limit`. */
  count(limit: Atom, step: (index: Atom) => void): void {
    const counter = this.box(core.variable('index'), 0);
    this.repeat(
      () => this.op('less?', this.op('unbox', counter), limit),
      () => {
        const index = this.op('unbox', counter);
        step(index);
        this.op('set-box', counter, this.op('word-add', index, 1));
      },
    );
  }

  private callOf(callee: Variable, operands: readonly Operand[]): Expression {
    return { kind: 'call', operands: [callee, ...operands.map(atomOf)], site: this.site };
  }
}
