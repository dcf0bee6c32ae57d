/**
 * Takes a procedure, and gives a common last block to those ways round a loop that pass on the same new value. That
 * value can then be computed there, when the old one is dead.
 *
 *     m = sub n, 1; if … (jump loop(m, a)) (jump loop(m, b))   →   if … (jump next(a)) (jump next(b)); next(c): …
 */
import { entryOf } from '../../algorithms/maps.js';
import { graphOf } from '../analyses/cfg.js';
import { findDefinitions } from '../flow/edit.js';
import { type Block, block, isArithmetic, jump, type Operand, type Procedure } from '../flow/flow.js';

export function joinLatches(procedure: Procedure): void {
  const graph = graphOf(procedure);
  const loops = graph.loops.filter(({ latches }) => latches.length > 1);
  const definitions = loops.length > 0 ? findDefinitions(procedure) : undefined;
  for (const loop of loops) {
    const { header, latches } = loop;
    const passing = new Map<Operand, Set<Block>>();
    for (const latch of latches) {
      for (const operand of latch.exit.operands) {
        const made = definitions!.get(operand);
        if (made?.instruction && graph.isWithin(made.block, loop))
          entryOf(passing, operand, () => new Set()).add(latch);
      }
    }
    const joined = [...[...passing.values()].reduce((most, each) => (each.size > most.size ? each : most), new Set())];
    if (joined.length < 2) continue;
    const { operands, site } = joined[0].exit;
    const varies = operands.map((operand, index) => joined.some(({ exit }) => exit.operands[index] !== operand));
    const fresh = header.parameters.map((parameter) => ({ ...parameter }));
    const next = block(
      'next',
      site,
      fresh.filter((_, index) => varies[index]),
    );
    next.exit = jump(
      site,
      header,
      operands.map((operand, index) => (varies[index] ? fresh[index] : operand)),
    );
    for (const latch of joined)
      latch.exit = jump(
        latch.exit.site,
        next,
        latch.exit.operands.filter((_, index) => varies[index]),
      );
    procedure.blocks.push(next);
    // Other uses of the new value would hold it back, although the old one is still there to step.
    next.exit.operands = next.exit.operands.map((operand, index) => {
      const { instruction, block: home } = definitions!.get(operand) ?? {};
      const old = header.parameters[index];
      const isStep =
        home &&
        instruction &&
        isArithmetic(instruction.op) &&
        instruction.operands[0] === old &&
        instruction.operands[1].kind === 'immediate';
      const usesOld = (each: Block): boolean =>
        [...each.instructions, each.exit].some((step) => step.operands.includes(old));
      if (!isStep || !graph.blocks.some((each) => each !== home && graph.dominates(home, each) && usesOld(each)))
        return operand;
      const again = { ...instruction, results: [{ ...instruction.results[0] }] };
      next.instructions.push(again);
      return again.results[0];
    });
  }
}
