/** What the limit on a file's effects needs to know of Eloquent. */
import { listAt } from '../../../../grammar/brackets.js';
import * as token from '../../../../grammar/eloquent/tokens.js';
import type { EffectRules } from '../../lisp/effects.js';

export const effectRules: EffectRules = {
  effects: [
    ...['set', 'poke', 'read-byte', 'read-line', 'read-word', 'read-decimal', 'read-hex', 'next-frame'],
    ...['newline', 'write', 'display', 'write-byte', 'write-string', 'write-line', 'write-decimal', 'write-hex'],
    ...['clear-screen', 'plot', 'fill-rect', 'fill-circle'],
    ...['draw-rect', 'draw-line', 'draw-circle', 'draw-sprite', 'draw-text'],
  ],
  halt: 'halt',
  lambda: token.Lambda,
  conditionals: [token.If],
  inert: [token.Lambda],
  quote: token.Quote,
  procedureIn([head, name, value]) {
    const lambda = head?.tokenType === token.Define && value ? listAt(value)?.items : undefined;
    return lambda?.[0]?.tokenType === token.Lambda ? { name, body: lambda.slice(2) } : undefined;
  },
};
