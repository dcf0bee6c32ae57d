/**
 * Takes a procedure, and gives it with fewer blocks and parameters: a parameter that only ever gets one value is that
 * value, a block with one way in joins the one before it, and a branch to a trap becomes a guard.
 *
 *     if below x, 100 then (jump b(x)) else (trap); b(y): use y   →   trap unless below x, 100; use x
 */
import { type Cfg, graphOf } from '../analyses/cfg.js';
import { countUses, Substitution } from '../flow/edit.js';
import { type Block, type Exit, jump, type Operand, type Procedure } from '../flow/flow.js';

export function tidyBlocks(procedure: Procedure): void {
  for (let changed = true; changed;) {
    const graph = graphOf(procedure);
    changed = dropConstantParameters(procedure, graph);
    changed = mergeBlocks(graph) || changed;
    changed ||= skipEmptyBlocks(procedure);
  }
}

function dropConstantParameters(procedure: Procedure, graph: Cfg): boolean {
  const substitution = new Substitution();
  for (const block of graph.blocks) {
    if (block.parameters.length === 0) continue;
    const sources = graph.predecessors(block);
    const kept = block.parameters.map((parameter, index) => {
      let only: Operand | undefined;
      for (const { exit } of sources) {
        const value = substitution.of(exit.operands[index]);
        if (value !== parameter && value !== (only ??= value)) return true;
      }
      if (only) substitution.set(parameter, only);
      return !only;
    });
    if (!kept.includes(false)) continue;
    block.parameters = block.parameters.filter((_, index) => kept[index]);
    for (const { exit } of sources) exit.operands = exit.operands.filter((_, index) => kept[index]);
  }
  substitution.applyThroughout(procedure);
  return substitution.size > 0;
}

function mergeBlocks(graph: Cfg): boolean {
  const merged = new Set<Block>();
  const absorb = (block: Block, next: Block): void => {
    for (const instruction of next.instructions) block.instructions.push(instruction);
    block.exit = next.exit;
    merged.add(next);
  };
  for (const block of graph.blocks) {
    while (!merged.has(block)) {
      const { exit } = block;
      if (exit.op === 'jump' && graph.predecessors(exit.target).length === 1) {
        absorb(block, exit.target);
        continue;
      }
      if (exit.op !== 'branch') break;
      const { relation, yes, no, operands } = exit;
      const failing = isBareTrap(yes) ? yes : isBareTrap(no) ? no : undefined;
      if (failing?.exit.op === 'trap') {
        const { failure, site } = failing.exit;
        block.instructions.push({
          op: 'guard',
          relation,
          failsIf: failing === yes,
          failure,
          results: [],
          operands,
          site,
        });
        merged.add(failing);
        absorb(block, failing === yes ? no : yes);
      } else if (yes.instructions.length + no.instructions.length === 0 && isSameJump(yes.exit, no.exit)) {
        block.exit = yes.exit;
        merged.add(yes).add(no);
      } else break;
    }
  }
  return merged.size > 0;
}

function isBareTrap({ instructions, exit }: Block): boolean {
  return exit.op === 'trap' && instructions.length === 0;
}

function isSameJump(a: Exit, b: Exit): boolean {
  return (
    a.op === 'jump' &&
    b.op === 'jump' &&
    a.target === b.target &&
    a.operands.every((each, at) => each === b.operands[at])
  );
}

/** A jump to a block that only jumps on, or returns, does that itself. */
function skipEmptyBlocks(procedure: Procedure): boolean {
  let uses: ReturnType<typeof countUses> | undefined;
  let changed = false;
  for (const block of procedure.blocks.toReversed()) {
    const { exit } = block;
    if (exit.op !== 'jump' || exit.target.instructions.length > 0) continue;
    const { parameters, exit: next } = exit.target;
    const goesOn = next.op === 'jump' && next.target !== exit.target && next.target !== block;
    if (!goesOn && next.op !== 'return' && next.op !== 'halt' && next.op !== 'trap') continue;
    const counts = (uses ??= countUses(procedure));
    if (parameters.some((each) => (counts.get(each) ?? 0) > next.operands.filter((other) => other === each).length))
      continue;
    const operands = next.operands.map(
      (each) => exit.operands[parameters.findIndex((other) => other === each)] ?? each,
    );
    for (const operand of operands) counts.set(operand, (counts.get(operand) ?? 0) + 1);
    block.exit = next.op === 'jump' ? jump(exit.site, next.target, operands) : { ...next, operands };
    changed = true;
  }
  return changed;
}
