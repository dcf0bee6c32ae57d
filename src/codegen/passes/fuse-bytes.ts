/**
 * Takes a procedure, and passes a word round a loop in one piece where it went as two bytes, only to be joined again.
 * That is what is left of a `(high . low)` once its pair has been split.
 *
 *     loop(h, l): w = join h, l; v = add w, 1; jump loop(high v, low v)   →   loop(w): v = add w, 1; jump loop(v)
 */
import { graphOf } from '../analyses/cfg.js';
import { findDefinitions, Substitution, Writer } from '../flow/edit.js';
import { type Block, immediate, type Operand, type Procedure, register } from '../flow/flow.js';

const [BYTE_UP, BYTE_DOWN] = [immediate(0x08), immediate(0x18)];

/** Says whether it found any. What joins the bytes on the way in is left for `numberValues` to simplify. */
export function fuseBytes(procedure: Procedure): boolean {
  const graph = graphOf(procedure);
  const joins = graph.blocks.flatMap(({ instructions }) =>
    instructions.filter(({ operands }) => operands[1] === BYTE_UP),
  );
  if (joins.length === 0) return false;
  const definitions = findDefinitions(procedure);
  const shifted = (operand: Operand, amount: Operand): Operand | undefined => {
    const made = definitions.get(operand)?.instruction;
    return made?.op === 'shift' && made.operands[1] === amount ? made.operands[0] : undefined;
  };
  const substitution = new Substitution();

  function fuse(block: Block, high: Operand, low: Operand): Operand | undefined {
    const [highAt, lowAt] = [high, low].map((half) => block.parameters.findIndex((each) => each === half));
    const sources = graph.predecessors(block);
    if (highAt < 0 || lowAt < 0 || sources.length === 0) return undefined;
    const isFree = (source: Block): boolean => {
      const passed = source.exit.operands[highAt];
      const entersLoop = graph.loopOf(block)?.header === block && !graph.retreats(source, block);
      return entersLoop || passed.kind === 'immediate' || shifted(passed, BYTE_DOWN) !== undefined;
    };
    if (!sources.every(isFree)) return undefined;
    const word = register();
    block.parameters = [...block.parameters, word];
    for (const source of sources) {
      const { exit } = source;
      const writer = new Writer(procedure, source, exit.site);
      const joined = writer.compute(
        'add',
        writer.compute('shift', exit.operands[highAt], BYTE_UP),
        exit.operands[lowAt],
      );
      exit.operands = [...exit.operands, joined];
    }
    return word;
  }

  for (const { op, operands, results } of graph.blocks.flatMap(({ instructions }) => instructions)) {
    const high = op === 'add' ? shifted(operands[0], BYTE_UP) : undefined;
    const home = high && definitions.get(high);
    const word = home && !home.instruction && fuse(home.block, high, operands[1]);
    if (word) substitution.set(results[0], word);
  }
  substitution.applyThroughout(procedure);
  return substitution.size > 0;
}
