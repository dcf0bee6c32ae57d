/**
 * Takes a procedure, and sends a jump straight to the side of a branch that its arguments decide. This is what makes a
 * predicate that has been inlined cost no more than its tests.
 *
 *     jump b(%); b(x): if equal x, % then c else d   →   jump c
 */
import { graphOf } from '../analyses/cfg.js';
import { copyOf } from '../flow/edit.js';
import { type Block, block, jump, type Operand, type Procedure } from '../flow/flow.js';
import { evidentTruth } from './algebra.js';
import { promoteBoxes } from './promote-boxes.js';
import { tidyBlocks } from './tidy-blocks.js';

export function threadJumps(procedure: Procedure): void {
  while (threadOnce(procedure)) tidyBlocks(procedure);
}

function threadOnce(procedure: Procedure): boolean {
  const graph = graphOf(procedure);
  const boxes = new Set<Operand>();
  const disturbed = new Set<Block>();
  for (const test of graph.blocks) {
    const { exit, parameters } = test;
    if (exit.op !== 'branch' || test.instructions.length > 0 || parameters.length === 0) continue;
    const sources = graph.predecessors(test);
    // A way past a loop's header would give the loop two entries.
    if (sources.some((source) => graph.retreats(source, test) || disturbed.has(source))) continue;
    const answers = sources.map(({ exit: { operands } }) => {
      const [x, y] = exit.operands.map((each) => operands[parameters.findIndex((other) => other === each)] ?? each);
      return evidentTruth(exit.relation, x, y);
    });
    if (answers.every((answer) => answer === undefined)) continue;

    // The parameters no longer dominate their uses, so for the moment they are boxes.
    const [yes, no] = [exit.yes, exit.no].map((side) => {
      const rest = { ...block(side.name, exit.site), instructions: side.instructions, exit: side.exit };
      side.instructions = [];
      side.exit = jump(exit.site, rest);
      disturbed.add(side);
      return rest;
    });
    sources.forEach((source, index) => {
      const { operands, site } = source.exit;
      parameters.forEach((parameter, at) => source.instructions.push(copyOf(parameter, operands[at], site)));
      source.exit = jump(site, answers[index] === undefined ? test : answers[index] ? yes : no);
    });
    for (const parameter of parameters) boxes.add(parameter);
    test.parameters = [];
  }
  if (boxes.size > 0) promoteBoxes(procedure, boxes);
  return boxes.size > 0;
}
