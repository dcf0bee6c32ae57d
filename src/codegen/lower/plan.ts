/**
 * Decides what each lambda becomes, and where each variable lives.
 *
 * A lambda is a block of another procedure where it can be. Otherwise, if it is only ever called, it is *lifted*: what
 * it captures becomes further arguments. Only one that escapes is a closure, and one that captures nothing is static.
 * Variables of the main program that are bound just once get fixed cells, which nothing has to capture.
 */
import { entryOf } from '../../algorithms/maps.js';
import type { Facts } from '../../core/analyses/values.js';
import type { Atom, Program, Variable } from '../../core/core.js';
import { TRACED } from '../../core/kinds.js';
import { findRegions, type Region, type Regions } from './contify.js';

/** More top-level variables than this get fixed cells even if the main program alone uses them, to keep it cheap. */
const MOST_TOP_LEVEL_REGISTERS = 64;

export class Plan {
  readonly regions: Regions;
  private readonly globals = new Set<Variable>();
  private readonly captured = new Set<Variable>();
  private readonly captures = new Map<Region, Set<Variable>>();
  /** The procedures that need whatever this one captures: its callers if it is lifted, and else its maker. */
  private readonly suppliers = new Map<Region, Set<Region>>();
  /** The procedures that mention a closure which has been static so far. */
  private readonly waiting = new Map<Region, Region[]>();
  private readonly runOnce = new Set<Region>();
  private readonly pending: [Region, Variable][] = [];

  constructor(
    private readonly program: Program,
    private readonly facts: Facts,
    keepsCalls: boolean,
  ) {
    this.regions = findRegions(program.body, (lambda) => !keepsCalls || lambda.synthetic === true);
    const { main, lambdas, owners } = this.regions;
    this.runOnce.add(main);
    for (const region of lambdas.values()) {
      const isSingle = region.home === main && region.callers.length === 1;
      if (isSingle && this.runOnce.has(region.callers[0])) this.runOnce.add(region);
    }
    let registers = keepsCalls ? 0 : MOST_TOP_LEVEL_REGISTERS;
    const procedures = new Set(main.made.map(({ variable }) => variable));
    for (const [variable, owner] of program.open ? [] : owners) {
      const isPlain = variable.origin === 'top-level' && owner === main && !procedures.has(variable);
      if (isPlain && registers-- <= 0) this.globals.add(variable);
    }
    for (const region of [main, ...lambdas.values()]) {
      for (const variable of region.mentions) this.pending.push([region.home, variable]);
      for (const { variable } of region.made) {
        const made = lambdas.get(variable);
        if (made?.escapes) this.supply(made, region.home);
      }
    }
    for (const [home, variable] of this.pending) this.need(home, variable);
    if (!program.open) this.fixBoxesOfMain();
  }

  /** What a procedure is given besides its arguments, in order. */
  capturesOf(region: Region): Variable[] {
    return [...this.capturedBy(region)];
  }

  isStatic(region: Region): boolean {
    return !this.program.open && this.capturedBy(region).size === 0;
  }

  isGlobal(variable: Variable): boolean {
    return this.globals.has(variable);
  }

  isCaptured(variable: Variable): boolean {
    return this.captured.has(variable);
  }

  regionOf(atom: Atom): Region | undefined {
    return this.regions.lambdas.get(atom);
  }

  private need(home: Region, variable: Variable): void {
    const region = this.regionOf(variable);
    if (region === home || (region && region.home !== region) || this.globals.has(variable)) return;
    if (region && !region.escapes) return this.supply(region, home);
    if (region && this.isStatic(region)) return void entryOf(this.waiting, region, () => []).push(home);
    const owner = this.regions.owners.get(variable)!;
    if (owner.home === home) return;
    // A cell would keep a local value alive after its last use.
    const isLasting = variable.origin === 'top-level' || !(this.facts.kinds(variable) & TRACED);
    if (!this.program.open && isLasting && this.runOnce.has(owner)) return void this.globals.add(variable);
    const captures = this.capturedBy(home);
    if (captures.size === captures.add(variable).size) return;
    this.captured.add(variable);
    for (const supplier of this.suppliers.get(home) ?? []) this.pending.push([supplier, variable]);
    if (captures.size === 1)
      for (const user of this.waiting.get(home) ?? []) this.pending.push([user, home.lambda!.variable]);
  }

  private supply(region: Region, supplier: Region): void {
    const suppliers = entryOf(this.suppliers, region, () => new Set());
    if (suppliers.size === suppliers.add(supplier).size) return;
    for (const variable of this.capturedBy(region)) this.pending.push([supplier, variable]);
  }

  /** The main program is never re-entered, so even a box in its loops can be a cell if no closure outlives it. */
  private fixBoxesOfMain(): void {
    const { main, owners, boxes } = this.regions;
    const enclosed = new Set(
      [...this.captures].flatMap(([region, variables]) => (region.escapes ? [...variables] : [])),
    );
    for (const box of boxes) {
      const isFree = this.captured.has(box) && !enclosed.has(box) && !(this.facts.kinds(box) & TRACED);
      if (isFree && owners.get(box)!.home === main) this.globals.add(box);
    }
    for (const variables of this.captures.values())
      for (const each of variables) if (this.isGlobal(each)) variables.delete(each);
  }

  private capturedBy(region: Region): Set<Variable> {
    return entryOf(this.captures, region, () => new Set());
  }
}
