/**
 * Tail recursion modulo `cons`. Takes a procedure that conses onto the result of calling itself, and gives a loop that
 * builds the list from the front, behind a pair that is then thrown away. Such a procedure needs no stack.
 *
 *     r = call self(xs); p = cons a, r; return p   →   p = cons a, %; write last, 1, p; jump loop(xs, p)
 */
import { NIL } from '../../runtime/layout.js';
import type { CallGraph } from '../analyses/call-graph.js';
import { Writer } from '../flow/edit.js';
import {
  type Block,
  block,
  type Exit,
  immediate,
  type Instruction,
  isArithmetic,
  type Procedure,
  type Register,
  register,
  WORD,
  zero,
} from '../flow/flow.js';

const CDR = immediate(1);

/** Says whether it could. */
export function loopConses(procedure: Procedure, calls: CallGraph): boolean {
  const { blocks, site } = procedure;
  const recursions = new Map(blocks.map((each) => [each, recursiveCallIn(each, procedure)]));
  if (![...recursions.values()].some((call) => call)) return false;
  // A tail call that might come back here has to stay one.
  const group = calls.groupOf(procedure);
  const isFinal = ({ exit }: Block): boolean =>
    exit.op !== 'tail-call' || calls.groupsOf(exit.callee).every((other) => other !== group && !other.leavesUnit);
  if (!blocks.every(isFinal) || !blocks.some((each) => !recursions.get(each) && isWayOut(each.exit))) return false;

  const pointer = (name: string): Register => register(name, WORD, true);
  const [front, last, header] = [pointer('front'), pointer('last'), blocks[0]];
  const entry = block(
    'entry',
    site,
    header.parameters.map((parameter) => ({ ...parameter })),
  );
  header.parameters = [...header.parameters, last];
  const writer = new Writer(procedure, entry, site);
  writer.emit({ op: 'cons' }, [front], [zero, zero]);
  writer.jump(header, [...entry.parameters, front]);

  for (const each of blocks) {
    const { exit } = each;
    if (!isWayOut(exit)) continue;
    Object.assign(writer, { current: each, site: exit.site });
    const call = recursions.get(each);
    const result = exit.op === 'tail-call' ? pointer('') : exit.operands[0];
    if (exit.op === 'tail-call' && result.kind === 'register')
      writer.emit({ op: 'call', callee: exit.callee }, [result], exit.operands);
    if (call) {
      each.instructions = each.instructions.filter((instruction) => instruction !== call);
      for (const cons of each.instructions)
        cons.operands = cons.operands.map((operand) => (operand === call.results[0] ? immediate(NIL) : operand));
    }
    writer.emit({ op: 'write' }, [], [last, CDR, result]);
    if (call) writer.jump(header, [...call.operands, result]);
    else writer.finish({ op: 'return' }, [writer.compute('read', front, CDR, pointer(''))]);
  }
  procedure.blocks = [entry, ...blocks];
  return true;
}

function isWayOut({ op }: Exit): boolean {
  return op === 'return' || op === 'tail-call';
}

/** The call whose result is the cdr of the pair that the block returns, if only arithmetic and fetches come between. */
function recursiveCallIn({ instructions, exit }: Block, procedure: Procedure): Instruction | undefined {
  const cons = instructions.at(-1);
  if (exit.op !== 'return' || exit.operands.length !== 1 || cons?.op !== 'cons' || cons.results[0] !== exit.operands[0])
    return undefined;
  const [car, cdr] = cons.operands;
  const isQuiet = ({ op, operands }: Instruction): boolean =>
    (isArithmetic(op) || op === 'fetch') && !operands.includes(cdr);
  const call = instructions.slice(0, -1).findLast((instruction) => !isQuiet(instruction));
  const isOwn = call?.op === 'call' && call.callee.kind === 'direct' && call.callee.procedure === procedure;
  return isOwn && call.results[0] === cdr && car !== cdr ? call : undefined;
}
