/** Writing and rewriting Flow. */
import type { Failure, Site } from '../../core/core.js';
import {
  type Arithmetic,
  type Block,
  block,
  eachStep,
  type Exit,
  type Instruction,
  jump,
  type Operand,
  type Operation,
  type Procedure,
  type Register,
  register,
  type Relation,
  type Transfer,
} from './flow.js';

/** Appends to one block after another. */
export class Writer {
  constructor(
    readonly procedure: Procedure,
    public current: Block,
    public site: Site,
  ) {}

  emit(operation: Operation, results: readonly Register[], operands: readonly Operand[]): void {
    this.current.instructions.push(Object.assign({ op: operation.op, results, operands, site: this.site }, operation));
  }

  compute(op: Arithmetic | 'fetch' | 'read' | 'load', x: Operand, y: Operand, result = register()): Register {
    this.current.instructions.push({ op, results: [result], operands: [x, y], site: this.site });
    return result;
  }

  guard(relation: Relation, x: Operand, y: Operand, failsIf: boolean, failure: Failure): void {
    this.emit({ op: 'guard', relation, failsIf, failure }, [], [x, y]);
  }

  block(name: string, parameters?: readonly Register[]): Block {
    const made = block(name, this.site, parameters);
    this.procedure.blocks.push(made);
    return made;
  }

  finish(transfer: Transfer, operands: readonly Operand[] = []): void {
    this.current.exit = Object.assign({ op: transfer.op, operands, site: this.site }, transfer);
  }

  jump(target: Block, operands: readonly Operand[] = []): void {
    this.current.exit = jump(this.site, target, operands);
  }

  /** Ends the block with a branch, and lets each of the two functions write its side to the end. */
  branch(relation: Relation, x: Operand, y: Operand, onYes: () => void, onNo: () => void): void {
    const { site } = this;
    const [yes, no] = [this.block('then'), this.block('else')];
    this.finish({ op: 'branch', relation, yes, no }, [x, y]);
    this.current = yes;
    onYes();
    this.current = no;
    this.site = site;
    onNo();
    this.site = site;
  }
}

/** Registers that are to be replaced, perhaps by others that are. */
export class Substitution {
  private readonly replacements = new Map<Operand, Operand>();

  get size(): number {
    return this.replacements.size;
  }

  set(from: Register, to: Operand): void {
    this.replacements.set(from, to);
    if (to.kind !== 'register') return;
    to.name ||= from.name;
    to.isTopLevel ||= from.isTopLevel;
  }

  readonly of = (operand: Operand): Operand => {
    let end = operand;
    for (let next = this.replacements.get(end); next; next = this.replacements.get(end)) end = next;
    if (end !== operand) this.replacements.set(operand, end);
    return end;
  };

  applyTo(step: Instruction | Exit): void {
    const { replacements } = this;
    if (replacements.size === 0) return;
    for (const operand of step.operands) {
      if (replacements.has(operand)) return void (step.operands = step.operands.map(this.of));
    }
  }

  applyThroughout(procedure: Procedure): void {
    if (this.size > 0) eachStep(procedure, (step) => this.applyTo(step));
  }
}

/** How often each operand is used. */
export function countUses(procedure: Procedure): Map<Operand, number> {
  const counts = new Map<Operand, number>();
  eachStep(procedure, ({ operands }) => {
    for (const operand of operands) counts.set(operand, (counts.get(operand) ?? 0) + 1);
  });
  return counts;
}

export interface Definition {
  readonly block: Block;
  /** Absent for a parameter. */
  readonly instruction?: Instruction;
}

export function findDefinitions({ blocks }: Procedure): Map<Operand, Definition> {
  const definitions = new Map<Operand, Definition>();
  for (const each of blocks) {
    for (const parameter of each.parameters) definitions.set(parameter, { block: each });
    for (const instruction of each.instructions) {
      for (const result of instruction.results) definitions.set(result, { block: each, instruction });
    }
  }
  return definitions;
}

export function copyOf(result: Register, operand: Operand, site: Site): Instruction {
  return { op: 'copy', results: [result], operands: [operand], site };
}

export function constantOf(operand: Operand): number | undefined {
  return operand.kind === 'immediate' ? operand.value : undefined;
}
