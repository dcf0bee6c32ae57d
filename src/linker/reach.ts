/** Finds the sections that the program needs: the entry, those marked `keep`, and all that they refer to. */
import type { Diagnostics } from '../source/diagnostics.js';
import type { Piece, Reason } from './program.js';
import type { Resolver } from './resolve.js';

export function findEntry(pieces: readonly Piece[], diagnostics: Diagnostics): Piece | undefined {
  const [entry, ...others] = pieces.filter(({ section }) => section.flags.includes('entry'));
  for (const { module, section } of others) {
    const notes = [entry.note(`section ${entry.section.name} is the first`)];
    const message = `section ${section.name} is a second entry, and a program has only one`;
    diagnostics.add(module.diagnostic('error', section.location, { id: 'duplicate-entry', message, notes }));
  }
  return entry ?? pieces.find(({ section }) => section.flags.includes('first'));
}

/** Gives each needed piece its reason, breadth first, so that the reasons make short chains. */
export function markNeeded(
  entry: Piece | undefined,
  kept: readonly Piece[],
  resolver: Resolver,
  diagnostics: Diagnostics,
): void {
  const queue: Piece[] = [];
  const need = (piece: Piece, reason: Reason): void => {
    if (piece.reason) return;
    piece.reason = reason;
    queue.push(piece);
  };
  if (entry) need(entry, { kind: 'entry' });
  for (const piece of kept) need(piece, { kind: 'keep' });

  const seen = new Set<number>();
  for (const from of queue) {
    for (const patch of from.section.patches) {
      const stack = [from.module.firstTerm + patch.term];
      for (let number = stack.pop(); number !== undefined; number = stack.pop()) {
        if (seen.has(number)) continue;
        seen.add(number);
        const { module, term } = resolver.at(number);
        if ('section' in term) need(module.pieces[term.section], { kind: 'reference', from, term: number });
        const problem = term.kind === 'import' ? resolver.unmet(term.name) : undefined;
        if (problem) diagnostics.add(from.module.diagnostic('error', from.locationAt(patch.offset), problem));
        stack.push(...resolver.partsOf(number));
      }
    }
  }
}
