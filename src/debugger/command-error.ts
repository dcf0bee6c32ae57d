import { nearestName } from '../source/suggest.js';

/** A debugger command that cannot be carried out. The session goes on. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly fix?: string,
  ) {
    super(message);
  }
}

export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const near = nearestName(name, candidates);
  return near && `did you mean ${near}?`;
}

/** A count, a line, or the number of a frame or breakpoint. */
export function decimal(text: string, fallback?: number): number {
  if (text === '' && fallback !== undefined) return fallback;
  if (!/^\d{1,15}$/.test(text)) throw new CommandError(`expected a decimal number, not '${text}'`);
  return Number(text);
}
