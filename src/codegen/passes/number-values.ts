/**
 * Takes a procedure, and gives it with constants folded, copies propagated, and nothing computed or compared again
 * where it has been already. A value is not kept across a call for that, since saving it would cost more.
 *
 *     a = add x, 1; p = cons a, y; b = fetch p, 0; c = add x, 1; use b, c   →   a = add x, 1; …; use a, a
 */
import { ScopedMap } from '../../core/graph.js';
import { shift } from '../../machine/instructions.js';
import { type Cfg, graphOf } from '../cfg.js';
import { constantOf, Substitution } from '../edit.js';
import {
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
} from '../flow.js';
import { evidentTruth, simplifyArithmetic, simplifyComparison } from './algebra.js';

export function numberValues(procedure: Procedure): void {
  new Numbering(graphOf(procedure)).run();
}

class Numbering {
  private readonly substitution = new Substitution();
  private readonly definitions = new Map<Operand, Instruction>();
  private readonly numbers = new Map<unknown, number>();
  private readonly known = new ScopedMap<
    string,
    boolean | { readonly instruction: Instruction; readonly era: unknown }
  >();
  /** For each block, what stands for the last call before its end. */
  private readonly eras = new Map<Block, unknown>();
  private era: unknown;

  constructor(private readonly graph: Cfg) {}

  run(): void {
    const marks: number[] = [];
    const enter = (block: Block): boolean => {
      marks.push(this.known.mark());
      this.visit(block);
      return true;
    };
    this.graph.descend(enter, () => this.known.undo(marks.pop()!));
  }

  private visit(block: Block): void {
    const sources = this.graph.predecessors(block);
    const before = this.eras.get(sources[0]);
    this.era = before && sources.every((source) => this.eras.get(source) === before) ? before : block;
    const entry = sources[0]?.exit;
    if (entry?.op === 'branch') this.known.set(this.key(entry.relation, entry.operands), entry.yes === block);

    block.instructions = block.instructions.filter((instruction) => this.isNeeded(instruction));
    this.eras.set(block, this.era);
    const { exit } = block;
    this.substitution.applyTo(exit);
    if (exit.op !== 'branch') return;
    const truth = this.truthOf(exit.relation, exit);
    if (truth !== undefined) block.exit = jump(exit.site, truth ? exit.yes : exit.no);
  }

  private isNeeded(instruction: Instruction): boolean {
    this.substitution.applyTo(instruction);
    const { op, results } = instruction;
    if (op === 'guard') {
      const { relation, failsIf } = instruction;
      if (this.truthOf(relation, instruction) === !failsIf) return false;
      this.known.set(this.key(relation, instruction.operands), !failsIf);
      return true;
    }
    const value = this.valueOf(instruction);
    if (value) this.substitution.set(results[0], value);
    if (value || ((isPure(instruction) || op === 'check-address') && this.isRepeated(instruction))) return false;
    if (isCall(instruction)) this.era = instruction;
    if (results.length === 1) this.definitions.set(results[0], instruction);
    return true;
  }

  private valueOf(instruction: Instruction): Operand | undefined {
    const { op, operands } = instruction;
    const [x, y] = operands;
    if (op === 'copy') return x;
    if (op === 'fetch') {
      const made = this.definitions.get(x);
      return made?.op === 'cons' ? made.operands[constantOf(y)!] : undefined;
    }
    if (!isArithmetic(op)) return undefined;
    const simpler = simplifyArithmetic(op, x, y, this.definitionOf);
    if (!Array.isArray(simpler)) return simpler;
    instruction.operands = simpler;
    const [result] = instruction.results;
    const amount = constantOf(simpler[1]);
    if (op === 'shift' && amount !== undefined && amount >= 0x10)
      result.limit = Math.min(result.limit, shift(WORD, amount));
    return undefined;
  }

  private isRepeated(instruction: Instruction): boolean {
    const { op, operands, results } = instruction;
    const key = this.key(op === 'foreign' ? `foreign ${this.numberOf(instruction.routine)}` : op, operands);
    const earlier = this.known.get(key);
    if (typeof earlier !== 'object' || (results.length > 0 && earlier.era !== this.era)) {
      this.known.set(key, { instruction, era: this.era });
      return false;
    }
    earlier.instruction.results.forEach((kept, index) => {
      kept.limit = Math.max(kept.limit, results[index].limit);
      kept.traced ||= results[index].traced;
      this.substitution.set(results[index], kept);
    });
    return true;
  }

  private truthOf(relation: Relation, step: { operands: readonly Operand[] }): boolean | undefined {
    const [x, y] = (step.operands = simplifyComparison(
      relation,
      step.operands[0],
      step.operands[1],
      this.definitionOf,
    ));
    const known = this.known.get(this.key(relation, step.operands));
    return typeof known === 'boolean' ? known : evidentTruth(relation, x, y);
  }

  private key(name: string, operands: readonly Operand[]): string {
    if (operands.length !== 2) return `${name} ${operands.map(this.numberOf).join()}`;
    const [x, y] = [this.numberOf(operands[0]), this.numberOf(operands[1])];
    return x > y && (name === 'equal' || isCommutative(name)) ? `${name} ${y} ${x}` : `${name} ${x} ${y}`;
  }

  private readonly numberOf = (operand: object): number => {
    const known = this.numbers.get(operand);
    return known ?? this.numbers.set(operand, this.numbers.size).size - 1;
  };

  private readonly definitionOf = (operand: Operand): Instruction | undefined => this.definitions.get(operand);
}
