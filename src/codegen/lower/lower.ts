/**
 * Takes Core, and gives Flow. A box that no other procedure sees becomes a register that is assigned more than once,
 * which `promoteBoxes` then puts right.
 */
import type { Program, Site } from '../../core/core.js';
import type { Unit } from '../flow/flow.js';
import type { Statics } from '../flow/statics.js';
import { Lowering } from './lowering.js';
import { lowerProcedure } from './procedure.js';

/**
 * `keepsVariables` is for the debugger: every call stays one, and every variable can be found. Records and vectors may
 * take `staticRoom` cells outside the heap.
 */
export function lower(program: Program, statics: Statics, keepsVariables: boolean, staticRoom: number): Unit {
  const lowering = new Lowering(program, statics, keepsVariables, staticRoom);
  const { main } = lowering.plan.regions;
  const site: Site = program.body.tail.site;
  lowering.procedures.set(main, { name: 'top level', label: statics.labels.fresh('main'), site, blocks: [] });
  for (const [region, procedure] of lowering.procedures) lowerProcedure(lowering, region, procedure);
  return { procedures: [...lowering.procedures.values()], open: program.open };
}
