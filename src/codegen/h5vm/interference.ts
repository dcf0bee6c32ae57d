/** Which registers are live at once, and which are copied to each other. */
import { entryOf } from '../../core/graph.js';
import type { Register } from '../flow.js';
import { liveness } from '../liveness.js';
import { type Chunk, type Code, eachRead, eachWritten, following, type Step } from './code.js';
import { Frequencies } from './frequencies.js';

export interface Constraints {
  readonly neighbours: Set<Register>;
  /** The lowest cell that no call overwrites while the register is live. */
  floor: number;
}

export interface Copy {
  readonly to: Register;
  readonly from: Register;
  readonly weight: number;
}

/** Finding this out also drops each copy whose result is dead. */
export class Interference {
  readonly registers = new Map<Register, Constraints>();
  readonly copies: Copy[] = [];
  /** What the collector has to see at each allocation. */
  readonly roots = new Map<Step & { op: 'reserve' }, Register[]>();

  constructor(code: Code) {
    const { parameters } = code;
    const frequencies = new Frequencies(code);
    const { graph } = frequencies;
    const live = liveness<Chunk, Register>(graph, ({ steps, end }, use, define) => {
      for (const step of steps) {
        eachRead(step, use);
        eachWritten(step, define);
      }
      eachRead(end, use);
    });
    for (const chunk of graph.blocks) {
      const after = new Set(following(chunk).flatMap((next) => [...live.get(next)!]));
      this.scan(chunk, after, frequencies.of(chunk));
    }
    const arriving = new Set(parameters);
    for (const parameter of parameters) this.separate(parameter, arriving);
  }

  private scan(chunk: Chunk, live: Set<Register>, weight: number): void {
    const read = (register: Register): unknown => this.of(register) && live.add(register);
    const isDead = (place: Register | string): boolean => typeof place !== 'string' && !live.has(place);
    eachRead(chunk.end, read);
    const kept = chunk.steps.toReversed().filter((step) => {
      const [first] = step.args;
      if (step.op === 'set' && step.access !== 'device' && first.mode === 'cell' && isDead(first.of)) return false;
      if (step.op === 'move') step.args = step.args.filter((_, at, all) => !isDead(all[at % (all.length / 2)].of));
      const copies = copiesIn(step, weight);
      const written: Register[] = [];
      eachWritten(step, (register) => written.push(register));
      for (const register of written) {
        // A copy and its original hold the same value, so they may share a cell until one of them changes.
        const source = copies.find(({ to }) => to === register)?.from;
        this.separate(register, live, source && written.includes(source) ? undefined : source);
      }
      for (const register of written) live.delete(register);
      for (const copy of copies) this.copies.push(copy);
      if (step.op === 'call')
        for (const each of live) this.of(each).floor = Math.max(this.of(each).floor, step.clobbers);
      eachRead(step, read);
      if (step.op === 'reserve') this.roots.set(step, [...live].filter(isRoot));
      return true;
    });
    chunk.steps = kept.reverse();
  }

  private separate(register: Register, others: ReadonlySet<Register>, except?: Register): void {
    const { neighbours } = this.of(register);
    for (const other of others) {
      if (other === register || other === except) continue;
      neighbours.add(other);
      this.of(other).neighbours.add(register);
    }
  }

  private of(register: Register): Constraints {
    return entryOf(this.registers, register, () => ({ neighbours: new Set(), floor: 0 }));
  }
}

const isRoot = ({ traced }: Register): boolean => traced;

function copiesIn({ op, args }: Step, weight: number): Copy[] {
  const copies: Copy[] = [];
  const half = op === 'move' || op === 'set' ? args.length / 2 : 0;
  for (let index = 0; index < half; index++) {
    const [to, from] = [args[index], args[index + half]];
    if (to.mode !== 'cell' || from.mode !== 'cell' || typeof to.of === 'string' || typeof from.of === 'string')
      continue;
    copies.push({ to: to.of, from: from.of, weight });
  }
  return copies;
}
