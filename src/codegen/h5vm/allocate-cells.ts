/**
 * Takes machine code on registers, and gives each a cell. Cells never run out, so the only aim is that copies vanish:
 * the registers at the two ends of one are merged, hottest first, unless they are live at once.
 *
 * Procedures are allocated callees first, all from the same cells. What is live across a call lies above the cells
 * that the callee may use.
 */
import { entryOf, Partition } from '../../core/graph.js';
import { Graph, liveness } from '../cfg.js';
import type { Register } from '../flow.js';
import { type Chunk, type Code, eachRead, eachWritten, following, numberOf, type Step } from './code.js';
import { frequencies } from './frequencies.js';

/** Registers that share a cell. */
interface Web {
  cell?: number;
  floor: number;
  neighbours: Set<Register>;
}

export interface Allocation {
  /** How many cells the procedure itself uses, from the first. */
  readonly size: number;
  cellOf(register: Register): number;
}

export function allocateCells(code: Code): Allocation {
  return new Allocator(code);
}

class Allocator implements Allocation {
  size = 0;
  private readonly sets = new Partition<Register>();
  private readonly webs = new Map<Register, Web>();
  private readonly copies: { readonly to: Register; readonly from: Register; readonly weight: number }[] = [];

  constructor({ chunks }: Code) {
    const graph = new Graph(chunks[0], following);
    const weights = frequencies(graph);
    const live = liveness<Chunk, Register>(graph, ({ steps, end }, use, define) => {
      for (const step of [...steps, end]) {
        eachRead(step, use);
        eachWritten(step, define);
      }
    });
    const roots = new Map<Step & { op: 'reserve' }, Register[]>();
    for (const chunk of graph.blocks) {
      const after = new Set(following(chunk).flatMap((next) => [...live.get(next)!]));
      this.scan(chunk, after, weights.get(chunk)!, roots);
    }
    for (const { to, from } of this.copies.sort((a, b) => b.weight - a.weight)) this.merge(to, from);
    for (const [step, registers] of roots) step.roots = [...new Set(registers.map((each) => this.cellOf(each)))];
    for (const register of [...this.webs.keys()]) this.size = Math.max(this.size, this.cellOf(register) + 1);
  }

  cellOf(register: Register): number {
    const web = this.webOf(register);
    if (web.cell !== undefined) return web.cell;
    const taken = new Set([...web.neighbours].map((other) => this.webOf(other).cell));
    for (web.cell = web.floor; taken.has(web.cell);) web.cell++;
    return web.cell;
  }

  /** Goes backwards, noting what is live at once. It also drops each copy whose result is not. */
  private scan(chunk: Chunk, live: Set<Register>, weight: number, roots: Map<Step, Register[]>): void {
    const read = (register: Register): void => {
      this.webOf(register);
      live.add(register);
    };
    const isDead = (register: Register | string): boolean => typeof register !== 'string' && !live.has(register);
    eachRead(chunk.end, read);
    const kept = chunk.steps.toReversed().filter((step) => {
      if (step.op === 'set' && step.access !== 'device' && step.args[0].mode === 'cell' && isDead(step.args[0].of))
        return false;
      if (step.op === 'move') step.args = step.args.filter((_, at, all) => !isDead(all[at % (all.length / 2)].of));
      const half = step.op === 'move' || step.op === 'set' ? step.args.length / 2 : 0;
      const sources = new Map<Register | string, Register>();
      for (let index = 0; index < half; index++) {
        const [to, from] = [step.args[index], step.args[index + half]];
        if (to.mode !== 'cell' || from.mode !== 'cell' || typeof to.of === 'string' || typeof from.of === 'string')
          continue;
        this.copies.push({ to: to.of, from: from.of, weight });
        sources.set(to.of, from.of);
      }
      const written = new Set<Register>();
      eachWritten(step, (register) => written.add(register));
      for (const register of written) {
        const { neighbours } = this.webOf(register);
        const source = sources.get(register);
        for (const other of live) {
          if (other === register || (other === source && !written.has(other))) continue;
          neighbours.add(other);
          this.webOf(other).neighbours.add(register);
        }
      }
      for (const register of written) live.delete(register);
      if (step.op === 'call')
        for (const web of [...live].map((each) => this.webOf(each))) web.floor = Math.max(web.floor, step.clobbers);
      eachRead(step, read);
      if (step.op === 'reserve')
        roots.set(
          step,
          [...live].filter(({ traced }) => traced),
        );
      return true;
    });
    chunk.steps = kept.reverse();
  }

  private merge(a: Register, b: Register): void {
    if (this.webOf(a).neighbours.size < this.webOf(b).neighbours.size) [a, b] = [b, a];
    const [large, small] = [this.webOf(a), this.webOf(b)];
    const [cell, floor] = [large.cell ?? small.cell, Math.max(large.floor, small.floor)];
    if (large === small || (small.cell ?? cell) !== cell || (cell ?? floor) < floor) return;
    for (const other of small.neighbours) if (this.webOf(other) === large) return;
    for (const other of small.neighbours) large.neighbours.add(other);
    Object.assign(large, { cell, floor });
    this.sets.join(a, b);
  }

  private webOf(register: Register): Web {
    const root = this.sets.find(register);
    return entryOf(this.webs, root, () => ({ cell: numberOf(root), floor: 0, neighbours: new Set() }));
  }
}
