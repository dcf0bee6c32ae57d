/**
 * Takes the lines of a whole program, and makes it smaller where instructions repeat. A run that is repeated becomes a
 * subroutine (procedural abstraction).
 *
 *     cmp r0 =100; jz trap; set r1 *r0; … cmp r0 =100; jz trap; set r1 *r0   →   call shared; … call shared
 */
import { entryOf } from '../../../algorithms/maps.js';
import { type Instruction, isInstruction, type Line, SHARED_STACK, type Text } from './text.js';

/** No longer a run is looked for. */
const LONGEST = 24;

/** The first instruction of each occurrence, as an index into the lines. */
interface Repeat {
  starts: number[];
  readonly length: number;
  /** In instructions. */
  readonly size: number;
  gain: number;
}

/** Writes the subroutines to `definitions`, and gives the names of their ids, of which it takes no more than `ids`. */
export function shareRuns(texts: readonly Text[], definitions: Text, linked: Text, ids: number): string[] {
  const lines = texts.flatMap((text) => [...text.lines, '']);
  const { labels } = definitions.needs;
  const names: string[] = [];
  const replacements = new Map<Line, readonly Line[]>();
  const isFree = (start: number, length: number): boolean =>
    !lines.slice(start, start + length).some((line) => replacements.has(line));
  const runAt = (start: number, length: number): Instruction[] =>
    lines.slice(start, start + length).filter(isInstruction);
  const gainOf = ({ starts, length, size }: Repeat): number => {
    const endsInJump = runAt(starts[0], length).at(-1)!.tail !== undefined;
    if (names.length < ids) return starts.length * (size - 1) - (size + 2);
    return endsInJump ? 0 : starts.length * (size - 2) - (size + 1);
  };

  // A gain only ever falls, so one that is still the best when it is worked out afresh is the best.
  const repeats = findRepeats(lines).filter((each) => (each.gain = gainOf(each)) > 0);
  repeats.sort((a, b) => a.gain - b.gain);
  for (let repeat = repeats.pop(); repeat; repeat = repeats.pop()) {
    const { length } = repeat;
    let end = 0;
    repeat.starts = repeat.starts.filter((start) => start >= end && isFree(start, length) && (end = start + length));
    const gain = (repeat.gain = repeat.starts.length > 1 ? gainOf(repeat) : 0);
    if (gain <= 0) continue;
    if (gain < (repeats.at(-1)?.gain ?? 0)) {
      repeats.splice(repeats.findLastIndex((other) => other.gain <= gain) + 1, 0, repeat);
      continue;
    }
    const name = labels.fresh('shared');
    const hasId = names.length < ids;
    const calling = (hasId ? defineSubroutine : defineLinked)(
      hasId ? definitions : linked,
      name,
      runAt(repeat.starts[0], length),
    );
    if (hasId) names.push(name);
    for (const start of repeat.starts) {
      const run = runAt(start, length);
      for (const each of run) replacements.set(each, []);
      replacements.set(
        run[0],
        calling({ ...(run.find(({ role }) => role !== 'plain') ?? run[0]), notes: [], size: 1 }),
      );
    }
  }
  for (const text of texts) text.lines = text.lines.flatMap((line) => replacements.get(line) ?? line);
  return names;
}

/** Gives the lines that stand for a run, at the place of this instruction of it. */
type Calling = (place: Instruction) => Line[];

function copy(run: readonly Instruction[], text: Text, frame: string): void {
  run.forEach((each, index) => {
    const notes = index === 0 ? ['routine "shared code"', ...each.notes] : each.notes;
    text.lines.push({ ...each, text: each.tail?.jump ?? each.key, site: undefined, frame, notes });
  });
}

/** A run that ends in a call is called as that was, and jumps on. Any other has a stack of its own, one cell deep. */
function defineSubroutine(text: Text, id: string, run: readonly Instruction[]): Calling {
  const stack = run.at(-1)!.tail?.stack ?? SHARED_STACK;
  text.frame = 'outermost 0 0';
  text.instruction(`func =${id}`);
  text.frame = stack === SHARED_STACK ? 'link rt.shared+1' : 'frame 0 0';
  copy(run, text, text.frame);
  text.instruction(`ret =0 ${stack}`);
  if (stack === SHARED_STACK) text.needs.names.add('rt.shared');
  return (place) => [{ ...place, text: `call =${id} ${stack}` }];
}

/** Once the ids have run out. */
function defineLinked(text: Text, label: string, run: readonly Instruction[]): Calling {
  text.label(label);
  copy(run, text, (text.frame = 'link rt.shared+1'));
  text.instruction('jmp *rt.shared+1');
  text.needs.names.add('rt.shared');
  return (place) => {
    const back = text.needs.labels.within(label, 'back');
    return [{ ...place, text: `set rt.shared+1 =${back}` }, { ...place, text: `jmp ${label}` }, `${back}:`];
  };
}

/** The runs that occur more than once, found by lengthening those that do. */
function findRepeats(lines: readonly Line[]): Repeat[] {
  const repeats: Repeat[] = [];
  const pending = [{ starts: lines.map((_, at) => at), length: 0, size: 0, traps: false, usesStack: false }];
  for (const run of pending) {
    const groups = new Map<string, number[]>();
    for (const start of run.starts) {
      const next = lines[start + run.length];
      if (isInstruction(next)) entryOf(groups, next.key + next.notes.join(), () => []).push(start);
    }
    for (const starts of groups.values()) {
      const { role, size: own, tail, usesStack } = lines[starts[0] + run.length] as Instruction;
      // The call that stands for a run has one place in the source, and pushes its address before the run starts.
      const fits =
        role === 'plain' || (role === 'traps' && !run.traps) || (tail && !run.traps && !(run.usesStack && usesStack));
      if (starts.length < 2 || !fits) continue;
      const [length, size] = [run.length + 1, run.size + own];
      repeats.push({ starts, length, size, gain: 0 });
      if (tail || length === LONGEST) continue;
      pending.push({
        starts,
        length,
        size,
        traps: run.traps || role === 'traps',
        usesStack: run.usesStack || usesStack,
      });
    }
  }
  return repeats;
}
