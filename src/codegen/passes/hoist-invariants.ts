/**
 * Takes a procedure, and moves out of each loop what is the same on every pass, regrouping sums to find more of it.
 * A loop that may re-enter the procedure is left alone, since what was moved would have to be saved each time round.
 *
 *     loop(x): a = add x, row; p = add a, base; …   →   b = add row, base; loop(x): p = add x, b; …
 */
import { entryOf } from '../../algorithms/maps.js';
import type { CallGraph } from '../analyses/call-graph.js';
import { type Cfg, graphOf, type Loop } from '../analyses/cfg.js';
import { countUses, findDefinitions } from '../flow/edit.js';
import {
  type Block,
  block,
  type Instruction,
  isArithmetic,
  isCall,
  isCommutative,
  isDispensable,
  isPure,
  jump,
  type Operand,
  type Procedure,
  register,
} from '../flow/flow.js';

export function hoistInvariants(procedure: Procedure, calls: CallGraph): void {
  let graph = graphOf(procedure);
  if (graph.loops.length === 0) return;
  if (addPreheaders(graph)) graph = graphOf(procedure);
  const definitions = findDefinitions(procedure);
  const uses = countUses(procedure);
  const closure = procedure.escape && procedure.blocks[0].parameters[0];

  for (const [loop, blocks] of membersOf(graph)) {
    const inside = blocks.flatMap(({ instructions }) => instructions);
    if (inside.some((instruction) => calls.reenters(procedure, instruction))) continue;
    const savesValues = inside.some((instruction) => isCall(instruction) && calls.collects(instruction));
    const preheader = graph.dominator(loop.header);
    const isInvariant = (operand: Operand): boolean => {
      const home = definitions.get(operand)?.block;
      return !home || !graph.isWithin(home, loop);
    };
    const hoist = (instruction: Instruction): void => {
      preheader.instructions.push(instruction);
      for (const result of instruction.results) definitions.set(result, { block: preheader, instruction });
    };
    const regroup = (outer: Instruction): void => {
      const { op, operands, site } = outer;
      const [fixed, varying] = isInvariant(operands[0]) ? operands : operands.toReversed();
      const inner = definitions.get(varying)?.instruction;
      if (!isCommutative(op) || !isInvariant(fixed) || inner?.op !== op || uses.get(varying) !== 1) return;
      const [alsoFixed, rest] = isInvariant(inner.operands[0]) ? inner.operands : inner.operands.toReversed();
      if (!isInvariant(alsoFixed) || isInvariant(rest)) return;
      const combined = register();
      hoist({ ...outer, results: [combined], operands: [alsoFixed, fixed], site });
      outer.operands = [rest, combined];
    };

    for (const each of blocks) {
      /** Whether all that has come so far in the loop is sure to run, and could not be noticed. */
      let isCertain = each === loop.header;
      each.instructions = each.instructions.filter((instruction) => {
        const { op, operands, results } = instruction;
        const isHarmless =
          op === 'fetch'
            ? operands[0] === closure
            : op === 'length' || (isArithmetic(op) && (op !== 'shift' || operands[1].kind === 'immediate'));
        const mayMove = isHarmless || (isCertain && (isPure(instruction) || op === 'guard'));
        const moves = mayMove && operands.every(isInvariant) && !(savesValues && results.some(({ traced }) => traced));
        if (moves) hoist(instruction);
        else if (isArithmetic(op)) regroup(instruction);
        isCertain &&= moves || isDispensable(instruction);
        return !moves;
      });
    }
  }
}

/** The blocks of each loop in order, with inner loops first. */
export function membersOf(graph: Cfg): Map<Loop<Block>, Block[]> {
  const members = new Map(graph.loops.map((loop): [Loop<Block>, Block[]] => [loop, []]));
  for (const each of graph.blocks) {
    for (let loop = graph.loopOf(each); loop; loop = loop.parent) entryOf(members, loop, () => []).push(each);
  }
  return members;
}

/** Gives each loop a single way in. Says whether that took a new block. */
export function addPreheaders(graph: Cfg): boolean {
  let added = false;
  for (const { header, latches } of graph.loops) {
    const entries = graph.predecessors(header).filter((source) => !latches.includes(source));
    if (entries.length === 1) continue;
    const { site } = header.exit;
    const preheader = block(
      'before',
      site,
      header.parameters.map((parameter) => ({ ...parameter })),
    );
    preheader.exit = jump(site, header, preheader.parameters);
    for (const source of entries) source.exit = jump(source.exit.site, preheader, source.exit.operands);
    added = true;
  }
  return added;
}
