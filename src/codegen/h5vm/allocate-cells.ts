/**
 * Takes machine code on registers, and gives each a cell. Cells never run out, so the only aim is that copies vanish:
 * the registers at the two ends of one are merged, hottest first, unless they are live at once.
 *
 * Procedures are allocated callees first, all from the same cells. What is live across a call lies above the cells
 * that the callee may use.
 */
import type { Register } from '../flow.js';
import { type Code, numberOf } from './code.js';
import { type Copy, Interference } from './interference.js';

export interface Allocation {
  /** How many cells the procedure itself uses, from the first. */
  readonly size: number;
  cellOf(register: Register): number;
  /** That of a variable whose value it has, if there is one. */
  nameOf(register: Register): string;
}

export function allocateCells(code: Code): Allocation {
  const interference = new Interference(code);
  const copies = interference.copies.sort((a, b) => b.weight - a.weight);
  let best = new Webs(interference, copies);
  // One hot copy into a cell of the calling convention can shut out several cooler ones, so try it with those last.
  if (best.cost > 0) {
    const isFixed = ({ to, from }: Copy): number => Number((numberOf(to) ?? numberOf(from)) !== undefined);
    const other = new Webs(
      interference,
      copies.toSorted((a, b) => isFixed(a) - isFixed(b)),
    );
    if (other.cost < best.cost) best = other;
  }
  for (const [step, roots] of interference.roots) step.roots = [...new Set(roots.map((each) => best.cellOf(each)))];
  return best;
}

/** Registers that share a cell. */
interface Web {
  readonly members: Register[];
  /** How many neighbours they have between them. */
  degree: number;
  floor: number;
  cell: number | undefined;
  name: string;
}

class Webs implements Allocation {
  readonly size: number = 0;
  /** The weight of the copies that are left. */
  readonly cost: number = 0;
  private readonly webs = new Map<Register, Web>();

  constructor(
    private readonly interference: Interference,
    copies: readonly Copy[],
  ) {
    for (const [register, { neighbours, floor }] of interference.registers) {
      this.webs.set(register, {
        members: [register],
        degree: neighbours.size,
        floor,
        cell: numberOf(register),
        name: register.name,
      });
    }
    for (const { to, from } of copies) this.merge(this.webs.get(to)!, this.webs.get(from)!);
    for (const web of this.webs.values()) this.size = Math.max(this.size, (web.cell ??= this.lowestFreeCell(web)) + 1);
    for (const { to, from, weight } of copies) if (this.cellOf(to) !== this.cellOf(from)) this.cost += weight;
  }

  cellOf(register: Register): number {
    return this.webs.get(register)!.cell!;
  }

  nameOf(register: Register): string {
    return register.name || this.webs.get(register)!.name;
  }

  private merge(one: Web, other: Web): void {
    const [large, small] =
      one.degree + one.members.length < other.degree + other.members.length ? [other, one] : [one, other];
    const [cell, floor] = [large.cell ?? small.cell, Math.max(large.floor, small.floor)];
    if (large === small || (small.cell ?? cell) !== cell || (cell ?? floor) < floor) return;
    if (this.someNeighbour(small, (web) => web === large)) return;
    for (const member of small.members) {
      large.members.push(member);
      this.webs.set(member, large);
    }
    // A cell of the calling convention serves too many variables to go by the name of one.
    const name = cell === undefined ? large.name || small.name : '';
    Object.assign(large, { cell, floor, name, degree: large.degree + small.degree });
  }

  private lowestFreeCell(web: Web): number {
    const taken = new Set<number | undefined>();
    this.someNeighbour(web, ({ cell }) => !taken.add(cell));
    let cell = web.floor;
    while (taken.has(cell)) cell++;
    return cell;
  }

  private someNeighbour({ members }: Web, test: (web: Web) => boolean): boolean {
    for (const member of members) {
      for (const other of this.interference.registers.get(member)!.neighbours)
        if (test(this.webs.get(other)!)) return true;
    }
    return false;
  }
}
