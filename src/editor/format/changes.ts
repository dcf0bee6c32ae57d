/** What the formatter has done, as small changes, so that an editor's cursors and marks stay where they are. */

/** `text` takes the place of the columns from `start` up to `end` in a line. All three count from 0. */
export interface LineChange {
  readonly line: number;
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function changesBetween(before: string, after: string): LineChange[] {
  const [old, fresh] = [before, after].map((text) => text.split(/\r\n?|\n/));
  const ending = fresh.length > old.length ? /\r\n?|\n/.exec(after)![0] : '';
  return old.flatMap((was, line) => {
    const is = fresh[line] + (line === old.length - 1 ? ending : '');
    if (was === is) return [];
    let [start, kept] = [0, 0];
    while (was[start] === is[start]) start++;
    while (start + kept < Math.min(was.length, is.length) && was.at(-kept - 1) === is.at(-kept - 1)) kept++;
    return { line, start, end: was.length - kept, text: is.slice(start, is.length - kept) };
  });
}
