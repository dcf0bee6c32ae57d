/** How the assembler reports: a mistake is thrown, ends its statement, and is shown with the chain that led to it. */
import { type Advice, type Diagnostic, type Diagnostics, type Note, replacing } from '../source/diagnostics.js';
import { callersOf, type Frame, type Site, spanOf } from './expand/lines.js';
import { grouped, limits } from './limits.js';

/** No `Error`, since nobody needs its stack and a source may make thousands. */
export class Mistake {
  constructor(
    readonly id: string,
    readonly site: Site,
    readonly message: string,
    readonly advice: Advice = {},
  ) {}
}

/** A mistake after which reading on would be endless, or would only report its consequences. */
export class FatalMistake extends Mistake {}

/** Thrown for what follows from a mistake that has been reported. */
export class Consequence {}

export function pastLimit(site: Site, what: string, limit: number, unit: string, fix?: string): FatalMistake {
  return new FatalMistake('limit', site, `${what}: the limit is ${grouped(limit)} ${unit}`, { fix });
}

/** How many links of a chain are shown at each of its ends. */
const CHAIN_ENDS = 4;
const LONGEST_QUOTE = 200;

function describe({ kind, name }: Frame): string {
  return kind === 'file' ? 'included from here' : kind === 'macro' ? `in macro ${name}, used here` : `in this ${name}`;
}

function chainOf({ line }: Site): Note[] {
  const notes: Note[] = [...callersOf(line)].map(({ frame, caller }) => ({
    message: describe(frame),
    place: spanOf(caller),
  }));
  const hidden = notes.length - 2 * CHAIN_ENDS;
  if (hidden > 1) notes.splice(CHAIN_ENDS, hidden, { message: `and through ${hidden} more` });
  const text = line.text.trim();
  const isAsWritten = !line.from || line.origin.file.line(line.origin.number).includes(text);
  return isAsWritten || text.length > LONGEST_QUOTE ? notes : [{ message: `the line expands to: ${text}` }, ...notes];
}

/** Points at another place, such as a first definition, and at what led there. */
export function noteAt(site: Site, message: string): Note[] {
  const outermost = [...callersOf(site.line)].slice(-1);
  return [
    { message, place: spanOf(site) },
    ...outermost.map(({ frame, caller }) => ({ message: describe(frame), place: spanOf(caller) })),
  ];
}

/** Suggests `near` for the name at `site`. The fix is exact unless a substitution has made the line. */
export function suggesting(near: string, site: Site): Advice {
  return replacing(spanOf(site), site.line.from ? undefined : near, `did you mean ${near}?`);
}

export class Reporter {
  errorCount = 0;
  private readonly entries = new Map<string, { readonly diagnostic: Diagnostic; readonly order: number }>();

  /** Reports what `action` throws, unless it is fatal. */
  attempt(action: () => void): void {
    try {
      action();
    } catch (thrown) {
      if (thrown instanceof Consequence) return;
      if (thrown instanceof FatalMistake || !(thrown instanceof Mistake)) throw thrown;
      this.error(thrown);
    }
  }

  error(mistake: Mistake): void {
    this.add('error', mistake);
    if (++this.errorCount === limits.errors && !(mistake instanceof FatalMistake)) {
      throw pastLimit(mistake.site, 'there are too many errors to go on', limits.errors, 'errors');
    }
  }

  warning(mistake: Mistake): void {
    this.add('warning', mistake);
  }

  /** Hands everything over in the order of the main file, but for what stopped the work, which comes first. */
  flush(diagnostics: Diagnostics): void {
    const entries = [...this.entries.values()].sort((a, b) => a.order - b.order);
    for (const { diagnostic } of entries) diagnostics.add(diagnostic);
  }

  /** A line that is wrong in each of its expansions is shown once. */
  private add(severity: Diagnostic['severity'], mistake: Mistake): void {
    const { id, site, message, advice } = mistake;
    const place = spanOf(site);
    const key = `${place.file.name}:${place.start}:${message}`;
    if (this.entries.has(key) || this.entries.size > 2 * limits.errors) return;
    const notes = [...chainOf(site), ...(advice.notes ?? [])];
    const outermost = [...callersOf(site.line)].at(-1)?.caller ?? site;
    const order = mistake instanceof FatalMistake ? 0 : outermost.line.origin.number;
    this.entries.set(key, { diagnostic: { ...advice, severity, id, place, message, notes }, order });
  }
}
