/**
 * Flow: procedures as basic blocks of 16-bit operations, with representation and checks explicit.
 *
 * Each register is assigned once, and a block takes parameters where others would have φ-functions. A jump passes
 * them. A branch passes none, and is the only way into both of its targets, so every edge has room for code.
 * Passes change a procedure in place.
 */
import type { Failure, Routine, Site } from '../../core/core.js';

export const WORD = 0xffff;
export const BYTE = 0xff;

interface Location {
  name: string;
  /** Whether it may point to something that the collector moves. */
  traced: boolean;
  /** Wherever it is used, it holds no more than this. */
  limit: number;
}

export interface Register extends Location {
  readonly kind: 'register';
  /** Whether it is a top-level variable, whose value may be kept for the whole run. */
  isTopLevel: boolean;
}

/** A fixed cell that is written once, before any instruction that has it as an operand. */
export interface Cell extends Location {
  readonly kind: 'cell';
}

export interface Immediate {
  readonly kind: 'immediate';
  readonly value: number;
}

/** A number that the linker will know, as an expression of the assembler. */
export interface Label {
  readonly kind: 'label';
  readonly name: string;
  /** Set if this is the code or the static closure of a procedure, which it keeps in the program. */
  procedure?: Procedure;
  /** Set if this is the address of that cell. */
  readonly cell?: Cell;
  /** Set if this is a constant pair of two numbers. */
  readonly halves?: readonly [Immediate, Immediate];
}

/** There is one object for each operand, so `===` compares them. `ignored` is an argument that nothing looks at. */
export type Operand = Register | Cell | Immediate | Label | { readonly kind: 'ignored' };

export type Arithmetic = 'add' | 'sub' | 'and' | 'or' | 'xor' | 'shift';
/** `below` is unsigned. */
export type Relation = 'equal' | 'below';

export type Callee =
  | { readonly kind: 'direct'; readonly procedure: Procedure }
  /** The first operand is the closure. With `others` it may be any procedure that is `untracked`. */
  | {
      readonly kind: 'closure' | 'apply';
      targets: readonly Procedure[];
      readonly others: boolean;
    };

/** The control stack holds return addresses and raw words, and the value stack what the collector must see. */
export type Stack = 'control' | 'values';

export interface Slot {
  readonly stack: Stack;
  /** From 1, counted from where the stack's pointer was at the procedure's entry. */
  readonly depth: number;
}

export interface DescribedVariable {
  readonly name: string;
  readonly boxed: boolean;
  /** Where it is while its operand is `ignored`. */
  readonly slot?: Slot;
}

export type Operation =
  | { readonly op: 'copy' | Arithmetic | 'long-add' | 'long-sub' }
  /**
   * Each takes a base and an offset. What `fetch` reads never changes. `read` and `write` are for plain memory, and
   * `load` and `store` for what may be a device.
   */
  | { readonly op: 'fetch' | 'read' | 'write' | 'load' | 'store' }
  /** How many items a vector has. */
  | { readonly op: 'length' }
  /** These two take any address at all, and are expanded once its range is known. */
  | { readonly op: 'load-byte' | 'check-address' }
  /** An `object` takes its head and then its fields. */
  | { readonly op: 'cons' | 'object' }
  /** Frees the last so many cells of pairs, and of objects. */
  | { readonly op: 'release' }
  | { readonly op: 'call'; readonly callee: Callee }
  | { readonly op: 'foreign'; readonly routine: Routine }
  /** Traps if the truth of the relation is `failsIf`. */
  | { readonly op: 'guard'; readonly relation: Relation; readonly failsIf: boolean; readonly failure: Failure }
  /** Tells the debugger that its operands are these variables. */
  | { readonly op: 'describe'; readonly variables: readonly DescribedVariable[] }
  /** These come last, from `spill`. `save` and `restore` use the cell that the stack's pointer names. */
  | { readonly op: 'save' | 'restore'; readonly stack: Stack }
  | { readonly op: 'move-stack'; readonly to: Slot }
  | { readonly op: 'check-stack' };

export type Instruction = Operation & {
  results: readonly Register[];
  operands: readonly Operand[];
  readonly site: Site;
};

export type Transfer =
  | { readonly op: 'jump'; readonly target: Block }
  | { readonly op: 'branch'; readonly relation: Relation; readonly yes: Block; readonly no: Block }
  | { readonly op: 'tail-call'; readonly callee: Callee }
  | { readonly op: 'trap'; readonly failure: Failure }
  /** `halt` may take the program's value. */
  | { readonly op: 'return' | 'halt' };

export type Exit = Transfer & { operands: readonly Operand[]; readonly site: Site };

export interface Block {
  readonly name: string;
  parameters: readonly Register[];
  instructions: Instruction[];
  exit: Exit;
}

/** How a procedure that is also a value is called. Its first parameter is its closure, and its last any rest list. */
export interface Escape {
  readonly arity: number;
  readonly variadic: boolean;
  readonly untracked: boolean;
  /** Where a call through the closure goes. */
  readonly code: Label;
}

export interface Procedure {
  readonly name: string;
  readonly label: string;
  readonly site: Site;
  readonly escape?: Escape;
  /** The first is the entry, to which nothing jumps. Its parameters are the procedure's. */
  blocks: Block[];
}

export interface Unit {
  /** The first is the main program. */
  procedures: Procedure[];
  /** Whether code that the compiler cannot see may call any procedure that escapes. */
  readonly open: boolean;
  /** Set if it frees what it makes itself, and needs no collector: the most cells that it has on the heap. */
  mostOnHeap?: number;
}

export const ignored: Operand = { kind: 'ignored' };

const immediates: Immediate[] = [];

export function immediate(value: number): Immediate {
  return (immediates[value] ??= { kind: 'immediate', value });
}

export const zero = immediate(0);
export const BYTE_MASK = immediate(BYTE);

export function register(name = '', limit = WORD, traced = false): Register {
  return { kind: 'register', name, traced, limit, isTopLevel: false };
}

export function jump(site: Site, target: Block, operands: readonly Operand[] = []): Exit {
  return { op: 'jump', operands, site, target };
}

/** It halts until it is given another exit. */
export function block(name: string, site: Site, parameters: readonly Register[] = []): Block {
  return { name, parameters, instructions: [], exit: { op: 'halt', operands: [], site } };
}

export function successors({ exit }: Block): readonly Block[] {
  return exit.op === 'jump' ? [exit.target] : exit.op === 'branch' ? [exit.yes, exit.no] : [];
}

export function isArithmetic(op: string): op is Arithmetic {
  return op === 'add' || op === 'sub' || op === 'and' || op === 'or' || op === 'xor' || op === 'shift';
}

export function isCommutative(op: string): boolean {
  return op === 'add' || op === 'and' || op === 'or' || op === 'xor';
}

/** Whether its results depend on its operands alone. */
export function isPure(instruction: Instruction): boolean {
  const { op } = instruction;
  if (op === 'foreign') return instruction.routine.effect === 'none';
  return (
    isArithmetic(op) || op === 'copy' || op === 'fetch' || op === 'length' || op === 'long-add' || op === 'long-sub'
  );
}

/** Whether it may be left out when its results are not used. */
export function isDispensable(instruction: Instruction): boolean {
  const { op } = instruction;
  return isPure(instruction) || op === 'read' || op === 'cons' || op === 'object';
}

export function isCall(instruction: Instruction): boolean {
  return instruction.op === 'call' || (instruction.op === 'foreign' && instruction.routine.effect === 'collects');
}

export function calleeOf(step: Instruction | Exit): Callee | undefined {
  return step.op === 'call' || step.op === 'tail-call' ? step.callee : undefined;
}

export function limitOf(operand: Operand): number {
  const { kind } = operand;
  return kind === 'register' || kind === 'cell' ? operand.limit : kind === 'immediate' ? operand.value : WORD;
}

export function isTraced(operand: Operand): boolean {
  return 'traced' in operand && operand.traced;
}

export type Call = Extract<Instruction | Exit, { readonly callee: Callee }>;

/** Visits every call and tail call. */
export function eachCall({ blocks }: Procedure, visit: (call: Call, block: Block) => void): void {
  for (const each of blocks) {
    for (const instruction of each.instructions) if (instruction.op === 'call') visit(instruction, each);
    if (each.exit.op === 'tail-call') visit(each.exit, each);
  }
}

/** Visits every instruction and exit. */
export function eachStep({ blocks }: Procedure, visit: (step: Instruction | Exit, block: Block) => void): void {
  for (const each of blocks) {
    for (const instruction of each.instructions) visit(instruction, each);
    visit(each.exit, each);
  }
}
