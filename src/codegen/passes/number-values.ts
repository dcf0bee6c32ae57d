/**
 * Takes a procedure, and gives it with constants folded, copies propagated, and nothing computed or compared again
 * where it has been already. A value is not kept across a call for that, since saving it would cost more.
 *
 *     a = add x, 1; p = cons a, y; b = fetch p, 0; c = add x, 1; use b, c   →   a = add x, 1; …; use a, a
 */
import { ScopedMap } from '../../algorithms/maps.js';
import type { Routine } from '../../core/core.js';
import { shift } from '../../machine/instructions.js';
import { type Cfg, graphOf } from '../analyses/cfg.js';
import { constantOf, Substitution } from '../flow/edit.js';
import {
  type Arithmetic,
  type Block,
  type Instruction,
  isArithmetic,
  isCall,
  isCommutative,
  isPure,
  jump,
  type Operand,
  type Procedure,
  type Relation,
  WORD,
  zero,
} from '../flow/flow.js';
import { evidentTruth, simplifyArithmetic, simplifyComparison } from './algebra.js';

export function numberValues(procedure: Procedure): void {
  new Numbering(graphOf(procedure)).run();
}

/** That an operation has been carried out in some era, or that a relation is true or false. */
interface Fact {
  readonly name: string | Routine;
  readonly operands: readonly Operand[];
  readonly outcome: boolean | Instruction;
  readonly era: unknown;
  /** The one before it that is filed under the same operand. */
  readonly earlier: Fact | undefined;
}

/** Of the facts about one operand, no more than the latest so many are looked at. */
const FARTHEST = 64;

class Numbering {
  private readonly substitution = new Substitution();
  private readonly definitions = new Map<Operand, Instruction>();
  private readonly facts = new ScopedMap<Operand, Fact>();
  /** For each block, what stands for the last call before its end. */
  private readonly eras = new Map<Block, unknown>();
  private era: unknown;

  constructor(private readonly graph: Cfg) {}

  run(): void {
    const marks: number[] = [];
    const enter = (block: Block): boolean => {
      marks.push(this.facts.mark());
      this.visit(block);
      return true;
    };
    this.graph.descend(enter, () => this.facts.undo(marks.pop()!));
  }

  private visit(block: Block): void {
    const sources = this.graph.predecessors(block);
    const before = this.eras.get(sources[0]);
    this.era = before && sources.every((source) => this.eras.get(source) === before) ? before : block;
    const entry = sources[0]?.exit;
    if (entry?.op === 'branch') this.record(entry.relation, entry.operands, entry.yes === block);

    block.instructions = block.instructions.filter(this.isNeeded);
    this.eras.set(block, this.era);
    const { exit } = block;
    this.substitution.applyTo(exit);
    if (exit.op !== 'branch') return;
    const truth = this.truthOf(exit.relation, exit);
    if (truth !== undefined) block.exit = jump(exit.site, truth ? exit.yes : exit.no);
  }

  private readonly isNeeded = (instruction: Instruction): boolean => {
    this.substitution.applyTo(instruction);
    const { op, results } = instruction;
    if (op === 'guard') {
      const { relation, failsIf } = instruction;
      if (this.truthOf(relation, instruction) === !failsIf) return false;
      this.record(relation, instruction.operands, !failsIf);
      return true;
    }
    const computes = isArithmetic(op);
    if (computes || op === 'check-address' || isPure(instruction)) {
      const value = computes ? this.simplified(op, instruction) : this.copiedBy(instruction);
      if (value) this.substitution.set(results[0], value);
      if (value || this.isRepeated(instruction)) return false;
    } else if (isCall(instruction)) {
      this.era = instruction;
    }
    if (computes || op === 'cons') this.definitions.set(results[0], instruction);
    return true;
  };

  private copiedBy({ op, operands: [x, y] }: Instruction): Operand | undefined {
    if (op === 'copy') return x;
    const made = op === 'fetch' ? this.definitions.get(x) : undefined;
    return made?.op === 'cons' ? made.operands[constantOf(y)!] : undefined;
  }

  /** Gives the result if it is known. */
  private simplified(op: Arithmetic, instruction: Instruction): Operand | undefined {
    const simpler = simplifyArithmetic(op, instruction.operands, this.definitions);
    if ('kind' in simpler) return simpler;
    instruction.operands = simpler;
    const amount = op === 'shift' ? constantOf(simpler[1]) : undefined;
    const [result] = instruction.results;
    if (amount !== undefined && amount >= 0x10) result.limit = Math.min(result.limit, shift(WORD, amount));
    return undefined;
  }

  private isRepeated(instruction: Instruction): boolean {
    const { operands, results } = instruction;
    const name = instruction.op === 'foreign' ? instruction.routine : instruction.op;
    const fact = this.find(name, operands);
    // A length takes longer to find again than to save, and range analysis has to see that it is the same.
    const isLasting = results.length === 0 || name === 'length';
    if (typeof fact?.outcome !== 'object' || (!isLasting && fact.era !== this.era)) {
      this.record(name, operands, instruction);
      return false;
    }
    fact.outcome.results.forEach((kept, index) => {
      kept.limit = Math.max(kept.limit, results[index].limit);
      kept.traced ||= results[index].traced;
      this.substitution.set(results[index], kept);
    });
    return true;
  }

  private truthOf(relation: Relation, step: { operands: readonly Operand[] }): boolean | undefined {
    const operands = (step.operands = simplifyComparison(relation, step.operands, this.definitions));
    const known = this.find(relation, operands)?.outcome;
    return typeof known === 'boolean' ? known : evidentTruth(relation, operands[0], operands[1]);
  }

  /** A fact is filed under its first operand that is not a number. */
  private record(name: Fact['name'], operands: readonly Operand[], outcome: Fact['outcome']): void {
    const key = keyOf(operands);
    this.facts.set(key, { name, operands, outcome, era: this.era, earlier: this.facts.get(key) });
  }

  private find(name: Fact['name'], operands: readonly Operand[]): Fact | undefined {
    const fact = this.findAsGiven(name, operands);
    const isSymmetric =
      operands[1]?.kind !== 'immediate' && typeof name === 'string' && (name === 'equal' || isCommutative(name));
    if (!isSymmetric || (fact && fact.era === this.era)) return fact;
    return this.findAsGiven(name, operands.toReversed()) ?? fact;
  }

  private findAsGiven(name: Fact['name'], operands: readonly Operand[]): Fact | undefined {
    let fact = this.facts.get(keyOf(operands));
    for (let distance = 0; fact && distance < FARTHEST; distance++, fact = fact.earlier) {
      if (fact.name === name && fact.operands.every((each, index) => each === operands[index])) return fact;
    }
    return undefined;
  }
}

function keyOf([first = zero, second]: readonly Operand[]): Operand {
  return second && first.kind === 'immediate' ? second : first;
}
