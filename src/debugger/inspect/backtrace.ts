/** Frames as text, with repeats folded. */
import { hex } from '../../machine/hex.js';
import { harmless } from '../../source/excerpt.js';
import { describePlace } from '../../source/render.js';
import type { Frame } from './frames.js';
import type { ProgramMap } from './program-map.js';

/** The longest cycle of calls that is folded. */
const LONGEST_CYCLE = 16;
/** Of a long backtrace, this many entries are shown from each end. */
const SHOWN_AT_EACH_END = 12;

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** As `fib at fib.h5elq:3:7`. */
export function describeFrame({ name, location, activation, isInlined }: Frame, map: ProgramMap): string {
  const where = location ? describePlace(map.place(location)) : hex(activation.address, 4);
  return `${name === undefined ? '' : `${harmless(name)} `}at ${where}${isInlined ? ' (inlined)' : ''}`;
}

interface Entry {
  readonly text: string;
  /** How many frames it stands for. */
  readonly frames: number;
}

/** A line for each frame or fold. Unless it is `whole`, the middle of a long backtrace is left out. */
export function formatBacktrace(frames: readonly Frame[], map: ProgramMap, whole = false): string[] {
  const texts = frames.map((frame) => describeFrame(frame, map));
  const entries: Entry[] = [];
  for (let at = 0; at < texts.length;) {
    const { length, repeats } = cycleAt(texts, at);
    for (const end = at + length; at < end; at++)
      entries.push({ text: `#${at}`.padEnd(3) + ` ${texts[at]}`, frames: 1 });
    if (repeats === 0) continue;
    const subject = length === 1 ? 'the frame above repeats' : `the ${length} frames above repeat`;
    entries.push({ text: `    ... ${subject} ${repeats} more times`, frames: length * repeats });
    at += length * repeats;
  }
  if (!whole && entries.length > 2 * SHOWN_AT_EACH_END + 1) {
    const hidden = entries.slice(SHOWN_AT_EACH_END, -SHOWN_AT_EACH_END);
    const count = hidden.reduce((sum, entry) => sum + entry.frames, 0);
    entries.splice(SHOWN_AT_EACH_END, hidden.length, { text: `    ... ${count} more frames`, frames: count });
  }
  return entries.map(({ text }) => text);
}

/** The cycle that starts at `at` and folds the most frames away. One that occurs only twice is not worth folding. */
function cycleAt(texts: readonly string[], at: number): { length: number; repeats: number } {
  let best = { length: 1, repeats: 0 };
  for (let length = 1; length <= LONGEST_CYCLE; length++) {
    let matched = 0;
    while (at + length + matched < texts.length && texts[at + length + matched] === texts[at + matched]) matched++;
    const repeats = Math.floor(matched / length);
    if (repeats > 1 && length * repeats > best.length * best.repeats) best = { length, repeats };
  }
  return best;
}
