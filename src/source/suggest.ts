import { distance } from 'fastest-levenshtein';

/** Past this length a name is no typing slip, and comparing costs its square. */
const LONGEST = 100;

/** The candidate that `name` most likely misspells, if any is close. Of equally close ones, the first. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST) return undefined;
  const folded = name.toLowerCase();
  const allowed = name.length < 3 ? 0 : Math.max(1, Math.floor(name.length / 3));
  let nearest: string | undefined;
  let least = allowed + 1;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > allowed) continue;
    const cost = slips(folded, candidate.toLowerCase());
    if (cost < least) [nearest, least] = [candidate, cost];
  }
  return nearest;
}

/** The edit distance, except that two swapped neighbours are the likeliest slip of all. */
function slips(a: string, b: string): number {
  const edits = distance(a, b);
  if (edits !== 2 || a.length !== b.length) return edits;
  let at = 0;
  while (a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2) ? 0.5 : edits;
}
