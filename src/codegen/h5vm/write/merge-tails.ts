/**
 * Takes the lines of a whole program, and replaces each run that ends in a jump or a return, and has been written before,
 * with a jump to that (cross-jumping). A jump that only labels lead to then goes, and they become names for its target.
 *
 *     set r0 =100; ret; … jz a; … ret; a: set r0 =100; ret   →   b: set r0 =100; ret; … jz b; … ret
 */
import { entryOf } from '../../../algorithms/maps.js';
import { INDENT, type Instruction, isInstruction, type Line, type Text } from './text.js';

/** Of the runs that end alike, no more than the latest so many are compared with. */
const FARTHEST = 64;

const isLabel = (line: Line | undefined): line is string => typeof line === 'string' && line.endsWith(':');

/** A jump to a trap names its source, and a call its place in a backtrace, so neither is ever a part of a run. */
export function mergeTails(texts: readonly Text[]): void {
  const earlier = new Map<string, Instruction[][]>();
  const labels = new Map<Line, string>();
  const replacements = new Map<Line, Line[]>();
  for (const { lines, needs } of texts) {
    lines.forEach((last, end) => {
      if (!isInstruction(last) || last.role !== 'leaves') return;
      const others = entryOf(earlier, last.key, () => []);
      const run = runUpTo(lines, end, false);
      let best = { length: 0, start: last };
      for (const other of others.slice(-FARTHEST)) {
        let length = 0;
        while (length < run.length && run[length].key === other[length]?.key) length++;
        if (length > best.length) best = { length, start: other[length - 1] };
      }
      const isAlone = isUnreachedFromAbove(lines, end - best.length + 1);
      if (best.length < (isAlone ? 1 : 2)) return void others.push(runUpTo(lines, end, true));
      const jump = `jmp ${entryOf(labels, best.start, () => needs.labels.fresh('end'))}`;
      for (const each of run.slice(0, best.length)) replacements.set(each, []);
      replacements.set(last, [{ ...run[best.length - 1], text: jump, key: jump, role: 'leaves', usesStack: false }]);
    });
  }
  const renamed = new Set<string>();
  for (const text of texts) {
    text.lines = text.lines.flatMap(
      (line) => replacements.get(line) ?? (labels.has(line) ? [`${labels.get(line)}:`, line] : line),
    );
    dropJumps(text, renamed);
  }
}

/** Backwards from the last. A run that is to be jumped into may have labels in it. */
function runUpTo(lines: readonly Line[], end: number, passesLabels: boolean): Instruction[] {
  const run = [lines[end] as Instruction];
  for (let at = end - 1; run.length < FARTHEST; at--) {
    const line = lines[at];
    if (isInstruction(line) && line.role === 'plain') run.push(line);
    else if (!passesLabels || !isLabel(line)) break;
  }
  return run;
}

function isUnreachedFromAbove(lines: readonly Line[], at: number): boolean {
  while (isLabel(lines[at - 1])) at--;
  const before = lines[at - 1];
  return isInstruction(before) && /^(jmp|ret|halt)\b/.test(before.text) && !isAfterSkip(lines, at - 1);
}

function leadsToNext(lines: readonly Line[], at: number, target: string): boolean {
  const { notes } = lines[at] as Instruction;
  let next = at + 1;
  while (lines[next] === '' || (isLabel(lines[next]) && lines[next] !== `${target}:`)) next++;
  return lines[next] === `${target}:` && notes.length === 0 && !isAfterSkip(lines, at);
}

function isAfterSkip(lines: readonly Line[], at: number): boolean {
  const before = lines[at - 1];
  return isInstruction(before) && before.text === 'skpz =1';
}

/** `renamed` are the labels that have become other names. No jump to one is dropped, so no name comes to stand for itself. */
function dropJumps(text: Text, renamed: Set<string>): void {
  const { lines } = text;
  const kept: Line[] = [];
  lines.forEach((line, at) => {
    const target = isInstruction(line) && line.role === 'leaves' ? /^jmp ([^*]+)$/.exec(line.text)?.[1] : undefined;
    const first = kept.findLastIndex((each) => !isLabel(each)) + 1;
    const isOwnTarget = (label: string): boolean => kept.includes(`${label}:`, first);
    const isDropped =
      target && first < kept.length && isUnreachedFromAbove(lines, at) && !isOwnTarget(target) && !renamed.has(target);
    if (isInstruction(line) && line.text.startsWith('jmp ') && leadsToNext(lines, at, line.text.slice('jmp '.length)))
      return;
    if (!isDropped) return void kept.push(line);
    for (const label of kept.splice(first) as string[]) {
      renamed.add(label.slice(0, -1));
      kept.push(`${INDENT}.equ ${label.slice(0, -1)}, ${target}`);
    }
  });
  text.lines = kept;
}
