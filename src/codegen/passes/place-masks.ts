/**
 * Takes a whole program, and moves the masks that keep scalars to 8 bits to where they run least.
 *
 * The low byte of a sum does not depend on the high bytes of its terms, so a scalar may carry rubbish there, through
 * loops, calls and returns, until something looks. Every way from a sum to such a use needs a mask somewhere, and the
 * cheapest choice of places is a minimum cut.
 *
 *     loop(s): t = add s, x; m = and t, FF; jump loop(m) … store s   →   loop(s): t = add s, x; … m = and s, FF; store m
 */
import { entryOf } from '../../core/graph.js';
import { graphOf } from '../cfg.js';
import { Demand } from '../demand.js';
import { constantOf, copyOf } from '../edit.js';
import {
  type Block,
  BYTE,
  calleeOf,
  eachStep,
  type Exit,
  immediate,
  type Instruction,
  isArithmetic,
  limitOf,
  type Operand,
  type Procedure,
  type Register,
  type Unit,
  WORD,
} from '../flow.js';
import { sourceSide, Vertex } from '../min-cut.js';

type Step = Instruction | Exit;

/** A mask at a use may take a copy too, so it counts for a little more than one at a definition. */
const [AT_DEFINITION, AT_USE] = [2, 3];

/** `weightOf` says what a procedure's instructions cost. Without it, all cost the same. */
export function placeMasks(unit: Unit, weightOf?: (procedure: Procedure) => number): void {
  const network = new Network(unit, weightOf);
  for (const procedure of unit.procedures) rewrite(procedure, network);
}

const isMask = (step: Step): boolean => step.op === 'and' && step.operands[1] === immediate(BYTE);
const isByte = (operand: Operand): operand is Register =>
  operand.kind === 'register' && operand.limit <= BYTE && !operand.traced;

/** A register is two vertices, with the mask that could follow its definition between them. */
interface Ends {
  readonly before: Vertex;
  readonly after: Vertex;
}

class Network {
  readonly demand: Demand;
  private readonly ends = new Map<Operand, Ends>();
  private readonly sink = new Vertex();
  /** Where the rubbish in each operand would go next, if that matters. */
  private readonly onward = new Map<Step, (Vertex | undefined)[]>();
  private readonly unmasked: Set<Vertex>;

  constructor(unit: Unit, weightOf?: (procedure: Procedure) => number) {
    const { wiring } = (this.demand = new Demand(unit));
    const sources: Vertex[] = [];
    for (const procedure of unit.procedures) {
      const graph = graphOf(procedure);
      // What is outside a procedure's loops runs at least as often as it calls itself.
      let entries = 0;
      eachStep(procedure, (step, block) => {
        const callee = calleeOf(step);
        if (callee?.kind === 'direct' && callee.procedure === procedure && graph.loopOf(block))
          entries += graph.weight(block);
      });
      const passes = (block: Block): number => (graph.loopOf(block) ? graph.weight(block) : Math.max(entries, 1));
      const weight = (block: Block): number => (weightOf ? weightOf(procedure) * passes(block) : 1);
      const define = (register: Register, block: Block): void => {
        if (isByte(register))
          this.endsOf(register).before.connect(this.endsOf(register).after, AT_DEFINITION * weight(block));
      };
      for (const block of procedure.blocks) for (const parameter of block.parameters) define(parameter, block);
      eachStep(procedure, (step, block) => {
        const onward = step.operands.map((operand, index) => {
          const next = isByte(operand) ? this.next(step, index, procedure) : undefined;
          if (next) this.endsOf(operand).after.connect(next, AT_USE * weight(block));
          return next;
        });
        this.onward.set(step, onward);
        if (!('results' in step)) return;
        const channels = wiring.sources(step);
        step.results.forEach((result, index) => {
          define(result, block);
          if (channels)
            this.endsOf(channels[index]).before.connect(
              isByte(result) ? this.endsOf(result).before : this.sink,
              Infinity,
            );
        });
        if (isMask(step) && isByte(step.results[0])) sources.push(this.endsOf(step.results[0]).before);
      });
    }
    this.unmasked = sourceSide(sources, this.sink);
  }

  /** Whether it gets rubbish from its definition, and whether it keeps that. */
  stateOf(register: Operand): 'clean' | 'cleaned' | 'dirty' {
    const ends = this.ends.get(register);
    if (!ends || !this.unmasked.has(ends.before)) return 'clean';
    return this.unmasked.has(ends.after) ? 'dirty' : 'cleaned';
  }

  needsMask(step: Step, index: number): boolean {
    const next = this.onward.get(step)![index];
    return next !== undefined && this.stateOf(step.operands[index]) === 'dirty' && !this.unmasked.has(next);
  }

  private next(step: Step, index: number, procedure: Procedure): Vertex | undefined {
    const { wiring } = this.demand;
    if (this.demand.ofUse(step, index, procedure) <= BYTE) return undefined;
    const destination = wiring.destinations(step, procedure)?.[index];
    if (step.op === 'return') {
      const isPlain = !wiring.exposedChannels.has(destination!);
      return isPlain ? this.endsOf(destination!).before : this.sink;
    }
    const keepsLowByte =
      isArithmetic(step.op) && (step.op !== 'shift' || (index === 0 && limitOf(step.operands[1]) < 0x10));
    const result = destination ?? (keepsLowByte && 'results' in step ? step.results[0] : undefined);
    return result && isByte(result) ? this.endsOf(result).before : this.sink;
  }

  private endsOf(register: Operand): Ends {
    return entryOf(this.ends, register, () => ({ before: new Vertex(), after: new Vertex() }));
  }
}

function rewrite(procedure: Procedure, network: Network): void {
  const { demand } = network;
  const loosened: Register[] = [];
  for (const block of procedure.blocks) {
    const written: Instruction[] = [];
    const mask = (from: Operand, to: Register, { site }: Step): Register => {
      written.push({ op: 'and', results: [to], operands: [from, immediate(BYTE)], site });
      return to;
    };
    const rough = (register: Register): Register => {
      if (network.stateOf(register) === 'dirty' || demand.of(register) !== WORD) loosened.push(register);
      return network.stateOf(register) === 'cleaned' ? { ...register, limit: WORD } : register;
    };
    const cleanUp = (from: readonly Register[], to: readonly Register[], step: Step): void =>
      from.forEach((register, index) => register !== to[index] && mask(register, to[index], step));
    const maskOperands = (step: Step): void => {
      step.operands = step.operands.map((each, at) =>
        isByte(each) && network.needsMask(step, at) ? mask(each, { ...each }, step) : each,
      );
    };

    const { parameters } = block;
    block.parameters = parameters.map(rough);
    cleanUp(block.parameters, parameters, block.instructions[0] ?? block.exit);
    for (const instruction of block.instructions) {
      maskOperands(instruction);
      const { op, results, operands, site } = instruction;
      const defined = results.map(rough);
      const isIdle = op === 'and' && !(demand.of(results[0]) & ~(constantOf(operands[1]) ?? 0));
      if (isIdle || (isMask(instruction) && network.stateOf(results[0]) === 'dirty'))
        written.push(copyOf(results[0], operands[0], site));
      else if (isMask(instruction)) written.push(instruction);
      else {
        written.push({ ...instruction, results: defined });
        cleanUp(defined, results, instruction);
      }
    }
    maskOperands(block.exit);
    block.instructions = written;
  }
  for (const register of loosened) register.limit = WORD;
}
