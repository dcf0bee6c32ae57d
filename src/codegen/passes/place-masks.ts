/**
 * Takes a whole program, and moves the masks that keep scalars to 8 bits to where they run least.
 *
 * The low byte of a sum does not depend on the high bytes of its terms, so a scalar may carry rubbish there, through
 * loops, calls and returns, until something looks. Every way from a sum to such a use needs a mask somewhere, and the
 * cheapest choice of places is a minimum cut.
 *
 *     loop(s): t = add s, x; m = and t, FF; jump loop(m) … store s   →   loop(s): t = add s, x; … m = and s, FF; store m
 */
import { entryOf } from '../../algorithms/maps.js';
import { sourceSide, Vertex } from '../../algorithms/min-cut.js';
import { graphOf } from '../analyses/cfg.js';
import { Demand } from '../analyses/demand.js';
import { constantOf, copyOf } from '../flow/edit.js';
import {
  type Block,
  BYTE,
  BYTE_MASK,
  calleeOf,
  type Exit,
  type Instruction,
  isArithmetic,
  limitOf,
  type Operand,
  type Procedure,
  type Register,
  type Unit,
  WORD,
} from '../flow/flow.js';

type Step = Instruction | Exit;

/** A mask at a use may take a copy too, so it counts for a little more than one at a definition. */
const [AT_DEFINITION, AT_USE] = [2, 3];

/** `weightOf` says what a procedure's instructions cost. Without it, all cost the same. */
export function placeMasks(unit: Unit, weightOf?: (procedure: Procedure) => number): void {
  const network = new Network(unit, weightOf);
  const masked = new Map<Step, number[]>();
  for (const { step, index } of network.maskedUses()) entryOf(masked, step, () => []).push(index);
  for (const procedure of unit.procedures) rewrite(procedure, network, masked);
}

const isMask = (step: Step): boolean => step.op === 'and' && step.operands[1] === BYTE_MASK;
const isByte = (operand: Operand): operand is Register =>
  operand.kind === 'register' && operand.limit <= BYTE && !operand.traced;

/** A register is two vertices, with the mask that could follow its definition between them. */
interface Ends {
  readonly before: Vertex;
  readonly after: Vertex;
}

interface Use {
  readonly step: Step;
  readonly index: number;
}

class Network {
  readonly demand: Demand;
  private readonly ends = new Map<Operand, Ends>();
  private readonly sink = new Vertex();
  /** The uses where rubbish in an operand would matter, and where it would go next. */
  private readonly uses: (Use & { readonly from: Vertex; readonly to: Vertex })[] = [];
  private readonly sources: Vertex[] = [];
  private readonly unmasked: Set<Vertex>;

  constructor(unit: Unit, weightOf?: (procedure: Procedure) => number) {
    this.demand = new Demand(unit);
    for (const procedure of unit.procedures) {
      const graph = graphOf(procedure);
      // What is outside a procedure's loops runs at least as often as it calls itself.
      let entries = 0;
      for (const block of graph.hasCycles ? graph.blocks.filter((each) => graph.loopOf(each)) : []) {
        for (const step of [...block.instructions, block.exit]) {
          const callee = calleeOf(step);
          if (callee?.kind === 'direct' && callee.procedure === procedure) entries += graph.weight(block);
        }
      }
      const own = weightOf?.(procedure);
      for (const block of graph.blocks) {
        const passes = graph.loopOf(block) ? graph.weight(block) : Math.max(entries, 1);
        this.addBlock(block, own === undefined ? 1 : own * passes, procedure);
      }
    }
    this.unmasked = sourceSide(this.sources, this.sink);
  }

  /** Whether it gets rubbish from its definition, and whether it keeps that. */
  stateOf(register: Operand): 'clean' | 'cleaned' | 'dirty' {
    const ends = this.ends.get(register);
    if (!ends || !this.unmasked.has(ends.before)) return 'clean';
    return this.unmasked.has(ends.after) ? 'dirty' : 'cleaned';
  }

  /** The operands that need a mask of their own. */
  maskedUses(): Use[] {
    return this.uses.filter(({ from, to }) => this.unmasked.has(from) && !this.unmasked.has(to));
  }

  private addBlock({ parameters, instructions, exit }: Block, weight: number, procedure: Procedure): void {
    for (const parameter of parameters) this.define(parameter, weight);
    for (const instruction of instructions) {
      const { op, results } = instruction;
      this.addUses(
        instruction,
        weight,
        op === 'call' ? this.demand.copies.destinations(instruction, procedure) : undefined,
      );
      for (const result of results) this.define(result, weight);
      if (op === 'and' && isMask(instruction) && isByte(results[0])) this.sources.push(this.endsOf(results[0]).before);
      const slots = op === 'call' ? this.demand.copies.sources(instruction) : undefined;
      if (slots)
        results.forEach((result, index) => this.endsOf(slots[index]).before.connect(this.into(result), Infinity));
    }
    this.addUses(exit, weight, this.demand.copies.destinations(exit, procedure));
  }

  private define(register: Register, weight: number): void {
    if (!isByte(register)) return;
    const { before, after } = this.endsOf(register);
    before.connect(after, AT_DEFINITION * weight);
  }

  private addUses(step: Step, weight: number, destinations: readonly Register[] | undefined): void {
    step.operands.forEach((operand, index) => {
      if (!isByte(operand)) return;
      const to = destinations ? this.handedTo(destinations[index], step) : this.next(step, index);
      if (!to) return;
      const from = this.endsOf(operand).after;
      from.connect(to, AT_USE * weight);
      this.uses.push({ step, index, from, to });
    });
  }

  private handedTo(destination: Register, { op }: Step): Vertex | undefined {
    if (this.demand.of(destination) <= BYTE) return undefined;
    if (op !== 'return') return this.into(destination);
    return this.demand.copies.exposedSlots.has(destination) ? this.sink : this.endsOf(destination).before;
  }

  private next(step: Step, index: number): Vertex | undefined {
    if (!('results' in step) || !isArithmetic(step.op)) {
      return step.op === 'copy' && this.demand.ofOperand(step, index) <= BYTE ? undefined : this.sink;
    }
    if (this.demand.ofOperand(step, index) <= BYTE) return undefined;
    const keepsLowByte = step.op !== 'shift' || (index === 0 && limitOf(step.operands[1]) < 0x10);
    return keepsLowByte ? this.into(step.results[0]) : this.sink;
  }

  private into(register: Register): Vertex {
    return isByte(register) ? this.endsOf(register).before : this.sink;
  }

  private endsOf(register: Operand): Ends {
    return (
      this.ends.get(register) ?? entryOf(this.ends, register, () => ({ before: new Vertex(), after: new Vertex() }))
    );
  }
}

function rewrite(procedure: Procedure, network: Network, masked: ReadonlyMap<Step, readonly number[]>): void {
  const { demand } = network;
  const loosened: Register[] = [];
  let written: Instruction[] = [];
  const mask = (from: Operand, to: Register, { site }: Step): Register => {
    written.push({ op: 'and', results: [to], operands: [from, BYTE_MASK], site });
    return to;
  };
  const rough = (register: Register): Register => {
    const state = network.stateOf(register);
    if (state === 'dirty' || demand.of(register) !== WORD) loosened.push(register);
    return state === 'cleaned' ? { ...register, limit: WORD } : register;
  };
  const cleanUp = (from: readonly Register[], to: readonly Register[], step: Step): void =>
    from.forEach((register, index) => register !== to[index] && mask(register, to[index], step));
  const maskOperands = (step: Step): void => {
    const positions = masked.get(step);
    if (!positions) return;
    step.operands = step.operands.map((each, at) =>
      each.kind === 'register' && positions.includes(at) ? mask(each, { ...each }, step) : each,
    );
  };

  for (const block of procedure.blocks) {
    written = [];
    const { parameters } = block;
    block.parameters = parameters.map(rough);
    cleanUp(block.parameters, parameters, block.instructions[0] ?? block.exit);
    for (const instruction of block.instructions) {
      maskOperands(instruction);
      const { op, results, operands, site } = instruction;
      const defined = results.map(rough);
      const isIdle = op === 'and' && !(demand.of(results[0]) & ~(constantOf(operands[1]) ?? 0));
      if (isIdle || isMask(instruction)) {
        written.push(
          isIdle || network.stateOf(results[0]) === 'dirty' ? copyOf(results[0], operands[0], site) : instruction,
        );
      } else {
        instruction.results = defined;
        written.push(instruction);
        cleanUp(defined, results, instruction);
      }
    }
    maskOperands(block.exit);
    block.instructions = written;
  }
  for (const register of loosened) register.limit = WORD;
}
