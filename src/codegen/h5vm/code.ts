/** Machine code in blocks: two-address instructions, at first on Flow's registers and then on cells. */
import type { Failure, Routine, Site } from '../../core/core.js';
import { hex } from '../../machine/hex.js';
import type { Mode } from '../../machine/instructions.js';
import { Register as Port } from '../../machine/targets.js';
import {
  type Arithmetic,
  type DescribedVariable,
  type Procedure,
  type Register,
  register,
  type Relation,
  type Stack,
} from '../flow/flow.js';

export interface Argument {
  readonly mode: Mode;
  /** A string is an expression of the assembler. */
  readonly of: Register | string;
  /** Only a cell that was given to a register has this: what to call it, after a variable of the source if it can be. */
  readonly alias: string | undefined;
}

export const cell = (of: Register | string): Argument => ({ mode: 'cell', of, alias: undefined });
export const pointer = (of: Register | string): Argument => ({ mode: 'pointer', of, alias: undefined });
const constants: Argument[] = [];

export const constant = (value: number | string): Argument =>
  typeof value === 'string'
    ? { mode: 'constant', of: value, alias: undefined }
    : (constants[value] ??= constant(hex(value)));

/** Halfive's host takes any operand with this number for a read of the input, so the constant has to be computed. */
export const UNPORTABLE = constant(Port.INPUT);

export function isSame(a: Argument, b: Argument): boolean {
  return a.mode === b.mode && a.of === b.of;
}

export function numberIn({ mode, of }: Argument): number | undefined {
  return mode === 'constant' && typeof of === 'string' && /^[0-9A-F]+$/.test(of) ? parseInt(of, 16) : undefined;
}

const numbered: Register[] = [];
const numbers = new Map<Register, number>();

/** The register that stands for one particular cell, as those of the calling convention do. */
export function fixed(index: number): Register {
  if (!numbered[index]) numbers.set((numbered[index] = register()), index);
  return numbered[index];
}

export function numberOf(candidate: Register): number | undefined {
  return numbers.get(candidate);
}

/** How far each stack's pointer is from where it was at the procedure's entry. */
export type Depths = Readonly<Record<Stack, number>>;

export interface Origin {
  readonly site: Site;
  readonly depths: Depths;
}

/** Where a call goes. A `routine` returns through its link cell. */
export type Destination =
  | { readonly kind: 'procedure'; readonly procedure: Procedure }
  /** `mismatch` is set if the callee may refuse the number of arguments. */
  | { readonly kind: 'closure'; readonly mismatch?: Failure }
  | { readonly kind: 'routine'; readonly routine: Pick<Routine, 'label' | 'link' | 'part'> };

/** That the source is memory that never changes, or that either side may be a device. */
export type Access = 'constant' | 'device';

export type Action =
  | { readonly op: 'set' | Arithmetic | 'cmp'; readonly access: Access | undefined }
  /** The first half of the arguments get the values of the second, all at once. */
  | { readonly op: 'move' }
  | { readonly op: 'guard'; readonly relation: Relation; readonly failsIf: boolean; readonly failure: Failure }
  /** The arguments are the cells that it reads. It may overwrite as many as `clobbers`, from the first. */
  | { readonly op: 'call'; readonly to: Destination; readonly results: readonly Register[]; readonly clobbers: number }
  /** Makes room on the heap. For a pair it takes and stores the cdr, unless a subroutine makes it all; for an object it takes the size. */
  | { readonly op: 'reserve'; readonly what: 'pair' | 'object'; roots?: readonly number[] }
  | { readonly op: 'check-stack' }
  | { readonly op: 'describe'; readonly variables: readonly DescribedVariable[] };

export type Step = Action & Origin & { args: readonly Argument[] };

export type Leaving =
  | { readonly op: 'jump'; readonly target: Chunk }
  | { readonly op: 'branch'; readonly relation: Relation; readonly yes: Chunk; readonly no: Chunk }
  /** Goes to the entry of the table for its argument less `first`. Without `otherwise` there is sure to be one. */
  | { readonly op: 'switch'; readonly first: number; readonly table: readonly Chunk[]; readonly otherwise?: Chunk }
  | { readonly op: 'tail-call'; readonly to: Destination }
  | { readonly op: 'trap'; readonly failure: Failure }
  | { readonly op: 'return' | 'halt' };

export type End = Leaving & Origin & { args: readonly Argument[] };

export interface Chunk {
  readonly name: string;
  steps: Step[];
  end: End;
}

export interface Code {
  readonly procedure: Procedure;
  /** Where its arguments arrive. */
  readonly parameters: readonly Register[];
  /** The first is the entry. */
  chunks: Chunk[];
}

export function following({ end }: Chunk): readonly Chunk[] {
  if (end.op === 'switch') return [...new Set(end.otherwise ? [...end.table, end.otherwise] : end.table)];
  return end.op === 'jump' ? [end.target] : end.op === 'branch' ? [end.yes, end.no] : [];
}

export function isBareReturn({ steps, end }: Chunk): boolean {
  return steps.length === 0 && end.op === 'return';
}

export function isPlain(step: Step | End): step is Step & { op: 'set' | Arithmetic | 'cmp' } {
  return plainOps.has(step.op);
}

const plainOps = new Set(['set', 'add', 'sub', 'and', 'or', 'xor', 'shift', 'cmp']);

/** How many of its arguments, from the first, a step writes to. */
export function writtenCount({ op, args }: Step | End): number {
  if (op === 'set') return 1;
  return op === 'move' ? args.length / 2 : op !== 'cmp' && plainOps.has(op) ? 1 : 0;
}

export function eachRead({ op, args }: Step | End, visit: (register: Register) => void): void {
  let overwritten = op === 'set' ? 1 : op === 'move' ? args.length / 2 : 0;
  for (const { mode, of } of args) if ((overwritten-- <= 0 || mode === 'pointer') && typeof of !== 'string') visit(of);
}

export function eachWritten(step: Step | End, visit: (register: Register) => void): void {
  if (step.op === 'call') return step.results.forEach(visit);
  for (let index = writtenCount(step) - 1; index >= 0; index--) {
    const { mode, of } = step.args[index];
    if (typeof of !== 'string' && mode === 'cell') visit(of);
  }
}
