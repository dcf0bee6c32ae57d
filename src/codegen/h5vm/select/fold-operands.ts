/**
 * Takes machine code on registers, and lets instructions work on memory directly, as every instruction here can.
 *
 *     set t *p; cmp t x   →   cmp *p x              set t score; add t =1; set score t   →   add score =1
 */
import type { Register } from '../../flow/flow.js';
import {
  type Argument,
  type Chunk,
  type Code,
  type End,
  isPlain,
  isSame,
  numberOf,
  pointer,
  type Step,
  writtenCount,
} from '../code.js';

/** How far apart, in steps, the two ends of a fold may be. */
const WINDOW = 24;

type Counts = Map<Register, number>;

/** With `inPlace` unset, memory never holds a half-finished value, which a watchpoint would see. */
export function foldOperands({ chunks }: Code, inPlace: boolean): void {
  const counts: Counts = new Map();
  const count = ({ args }: Step | End): void => {
    for (const { of } of args) if (typeof of !== 'string') counts.set(of, (counts.get(of) ?? 0) + 1);
  };
  for (const { steps, end } of chunks) {
    steps.forEach(count);
    count(end);
  }
  for (const chunk of chunks) {
    if (inPlace) foldDestinations(chunk, counts);
    foldSources(chunk, counts);
  }
}

function usesIn({ args }: Step | End, register: Register): number {
  let uses = 0;
  for (const { of } of args) if (of === register) uses++;
  return uses;
}

function addUses(counts: Counts, { of }: Argument, uses: number): void {
  if (typeof of !== 'string') counts.set(of, counts.get(of)! + uses);
}

function temporaryIn({ mode, of }: Argument): Register | undefined {
  return mode === 'cell' && typeof of !== 'string' && numberOf(of) === undefined ? of : undefined;
}

const isMemory = ({ mode, of }: Argument): boolean => mode === 'pointer' || (mode === 'cell' && typeof of === 'string');
/** Named cells are out of reach of pointers, but those given by number or as a part of an object are not. */
const mayBePointedAt = ({ mode, of }: Argument): boolean =>
  mode === 'pointer' || (mode === 'cell' && typeof of === 'string' && /^[0-9A-F]+$|\+/.test(of));

function mayOverlap(a: Argument, b: Argument): boolean {
  if (a.mode === 'cell' && b.mode === 'cell') return a.of === b.of;
  return mayBePointedAt(a) && mayBePointedAt(b);
}

/** Whether a step may change the cell that `place` means, or what is in it. */
function disturbs(step: Step, place: Argument, isConstant: boolean): boolean {
  if (step.op === 'call') return true;
  // The collector updates a traced register, but not one that points into the middle of an object.
  if (step.op === 'reserve') return !isConstant || typeof place.of === 'string' || !place.of.traced;
  for (let index = writtenCount(step) - 1; index >= 0; index--) {
    const written = step.args[index];
    if ((written.mode === 'cell' && written.of === place.of) || (!isConstant && mayOverlap(written, place)))
      return true;
  }
  return false;
}

function substitute(step: Step | End, temporary: Register, place: Argument): void {
  step.args = step.args.map((each) =>
    each.of !== temporary ? each : each.mode === 'cell' ? place : pointer(place.of),
  );
}

function foldSources(chunk: Chunk, counts: Counts): void {
  const { steps, end } = chunk;
  chunk.steps = steps.filter((step, index) => {
    if (step.op !== 'set' || step.access === 'device' || !isMemory(step.args[1])) return true;
    const [temporary, source] = [temporaryIn(step.args[0]), step.args[1]];
    if (!temporary) return true;
    const users: (Step | End)[] = [];
    let unseen = counts.get(temporary)! - 1;
    for (let at = index + 1; unseen > 0; at++) {
      if (at > Math.min(steps.length, index + WINDOW)) return true;
      const user = steps.at(at) ?? end;
      const uses = usesIn(user, temporary);
      const isDisturbed = at < steps.length && disturbs(steps[at], source, step.access === 'constant');
      if (uses > 0 && (!canTake(user, temporary, source) || (user.op === 'reserve' && isDisturbed))) return true;
      if (uses > 0) users.push(user);
      unseen -= uses;
      if (unseen > 0 && isDisturbed) return true;
    }
    for (const user of users) substitute(user, temporary, source);
    addUses(counts, source, counts.get(temporary)! - 2);
    return false;
  });
}

/** Whether a step could read `source` wherever it reads the temporary, and be the better for it. */
function canTake(user: Step | End, temporary: Register, source: Argument): boolean {
  const written = user.args.slice(0, writtenCount(user));
  if (written.some((each) => temporaryIn(each) === temporary)) return false;
  if (source.mode === 'pointer' && user.args.some(({ mode, of }) => of === temporary && mode === 'pointer'))
    return false;
  // With two equal operands `set` does nothing, which a device would notice.
  if (user.op === 'set' && user.access === 'device') return !isSame(written[0], source);
  // A copy may yet vanish, and a move reads its sources in any order.
  if (user.op === 'move' || (user.op === 'set' && !user.args.some(isMemory))) return source.mode === 'cell';
  return isPlain(user) || user.op === 'guard' || user.op === 'branch' || user.op === 'reserve';
}

/** Goes backwards, since one fold makes the copy before it a store as well. */
function foldDestinations(chunk: Chunk, counts: Counts): void {
  const { steps, end } = chunk;
  for (let index = steps.length - 1; index >= 0; index--) {
    const store = steps[index];
    if (store.op !== 'set' || store.access === 'device' || !isMemory(store.args[0])) continue;
    const [place] = store.args;
    const temporary = temporaryIn(store.args[1]);
    if (!temporary || temporary === place.of || (temporary.traced && place.mode === 'pointer')) continue;
    const occurrences = (step: Step | End): number => usesIn(step, temporary);
    const fits = (step: Step | End): boolean =>
      occurrences(step) === 0 ||
      place.mode === 'cell' ||
      (step.op !== 'move' &&
        step.op !== 'halt' &&
        !step.args.some((each) => each.of === temporary && each.mode === 'pointer'));

    let unseen = counts.get(temporary)! - 1;
    let first = index - 1;
    for (; first >= Math.max(0, index - WINDOW); first--) {
      const step = steps[first];
      unseen -= occurrences(step);
      const isStart = step.op === 'set' && step.args[0].of === temporary && step.args[0].mode === 'cell';
      if (isStart) break;
      const looks = step.args.some(
        (each) => mayOverlap(each, place) || (place.mode === 'cell' && each.of === place.of),
      );
      if (
        !fits(step) ||
        looks ||
        step.op === 'reserve' ||
        disturbs(step, place, false) ||
        (step.op === 'move' && occurrences(step))
      )
        first = -1;
    }
    if (first < Math.max(0, index - WINDOW) || !fits(steps[first])) continue;
    let last = index;
    while (unseen > 0 && last < Math.min(steps.length, index + WINDOW)) {
      const step = steps.at(++last) ?? end;
      if (!fits(step) || (last < steps.length && disturbs(steps[last], place, false))) break;
      unseen -= occurrences(step);
    }
    if (unseen > 0) continue;
    for (let at = first; at <= last; at++) {
      addUses(counts, place, occurrences(steps[at] ?? end));
      substitute(steps[at] ?? end, temporary, place);
    }
  }
  chunk.steps = steps.filter(
    (step) => step.op !== 'set' || step.access === 'device' || !isSame(step.args[0], step.args[1]),
  );
}
