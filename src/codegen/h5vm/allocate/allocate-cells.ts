/**
 * Takes machine code on registers, and gives each a cell. Cells never run out, so the only aim is that copies vanish:
 * the registers at the two ends of one are merged, hottest first, unless they are live at once.
 *
 * Procedures are allocated callees first, all from the same cells. What is live across a call lies above the cells
 * that the callee may use.
 */
import type { Register } from '../../flow/flow.js';
import type { Code } from '../code.js';
import { type Copy, Interference, type Node } from './interference.js';

export interface Allocation {
  /** How many cells the procedure itself uses, from the first. */
  readonly size: number;
  cellOf(register: Register): number;
  /** That of a variable whose value it has, if there is one. */
  nameOf(register: Register): string;
}

const MOST_LIVE = 64;

/** With `isSparing` set it takes as few cells as it can, however long that takes. */
export function allocateCells(code: Code, isSparing: boolean): Allocation {
  const interference = new Interference(code, isSparing ? Infinity : MOST_LIVE);
  const copies = interference.copies.sort((a, b) => b.weight - a.weight);
  let best = new Webs(interference, copies);
  // One hot copy into a cell of the calling convention can shut out several cooler ones, so try it with those last.
  const isFixed = ({ to, from }: Copy): boolean => (to.fixed ?? from.fixed) !== undefined;
  if (best.cost > 0 && copies.some(isFixed)) {
    const other = new Webs(interference, [...copies.filter((copy) => !isFixed(copy)), ...copies.filter(isFixed)]);
    if (other.cost < best.cost) best = other;
  }
  for (const [step, roots] of interference.roots) step.roots = [...new Set(roots.map((each) => best.cellOf(each)))];
  return best;
}

/** Registers that share a cell. */
interface Web {
  readonly members: Node[];
  /** How many they and their neighbours are. */
  degree: number;
  floor: number;
  cell: number | undefined;
  name: string;
  isApart: boolean;
}

class Webs implements Allocation {
  readonly size: number = 0;
  /** The weight of the copies that are left. */
  readonly cost: number = 0;
  /** By the index of a node. */
  private readonly webs: Web[] = [];
  /** For each cell, the last web that was found to have a neighbour in it. */
  private readonly deniedTo: Web[] = [];

  constructor(
    private readonly interference: Interference,
    copies: readonly Copy[],
  ) {
    const { webs } = this;
    interference.nodes.forEach((node) => {
      const { neighbours, floor, fixed: cell, register, isApart } = node;
      webs.push({ members: [node], degree: neighbours.length + 1, floor, cell, name: register.name, isApart });
    });
    for (const { to, from } of copies) this.merge(webs[to.index], webs[from.index]);
    for (const web of webs)
      if (!web.isApart) this.size = Math.max(this.size, (web.cell ??= this.lowestFreeCell(web)) + 1);
    for (const web of webs)
      if (web.cell === undefined) this.size = (web.cell = Math.max(this.size, interference.floor)) + 1;
    for (const { to, from, weight } of copies) if (webs[to.index].cell !== webs[from.index].cell) this.cost += weight;
  }

  cellOf(register: Register): number {
    return this.webOf(register).cell!;
  }

  nameOf(register: Register): string {
    return register.name || this.webOf(register).name;
  }

  private webOf(register: Register): Web {
    return this.webs[this.interference.nodes.get(register)!.index];
  }

  private merge(large: Web, small: Web): void {
    if (large === small) return;
    if (large.degree < small.degree) return this.merge(small, large);
    const { webs } = this;
    const [cell, floor] = [large.cell ?? small.cell, Math.max(large.floor, small.floor)];
    if ((small.cell ?? cell) !== cell || (cell ?? floor) < floor) return;
    if (cell !== undefined && (large.isApart || small.isApart)) return;
    for (const { neighbours } of small.members) for (const { index } of neighbours) if (webs[index] === large) return;
    for (const member of small.members) {
      large.members.push(member);
      webs[member.index] = large;
    }
    large.cell = cell;
    large.isApart ||= small.isApart;
    large.floor = floor;
    large.degree += small.degree;
    // A cell of the calling convention serves too many variables to go by the name of one.
    large.name = cell === undefined ? large.name || small.name : '';
  }

  private lowestFreeCell(web: Web): number {
    const { webs, deniedTo } = this;
    for (const { neighbours } of web.members) {
      for (const { index } of neighbours) {
        const taken = webs[index].cell;
        if (taken !== undefined) deniedTo[taken] = web;
      }
    }
    let cell = web.floor;
    while (deniedTo[cell] === web) cell++;
    return cell;
  }
}
