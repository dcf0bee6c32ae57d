/** The objects of one link, and how messages name places in them. */
import type { DebugLocation } from '../machine/formats/debug-info.js';
import type { ObjectFile, Section } from '../machine/formats/object.js';
import type { Problem } from '../machine/patch.js';
import type { Diagnostic, Note, Place } from '../source/diagnostics.js';

export class Module {
  readonly pieces: readonly Piece[];

  constructor(
    readonly object: ObjectFile,
    /** The number of this module's first term. The terms of all modules are numbered in one sequence. */
    readonly firstTerm: number,
  ) {
    this.pieces = object.sections.map((section) => new Piece(this, section));
  }

  /** The recorded location, or failing that the object's name. */
  place(location: DebugLocation | undefined): Place {
    if (!location) return this.object.name;
    const { file, line, column } = location;
    const { name, lines } = this.object.files[file];
    return { file: this.object.paths?.[file] ?? name, line, column, text: lines.get(line) };
  }

  /** What led to a location: the uses of macros, and the object if it is not the source itself. */
  trail(location: DebugLocation | undefined): Note[] {
    const { scopes, generated, paths, name } = this.object;
    const notes: Note[] = [];
    for (let index = location?.scope; index !== undefined && !generated && notes.length < LONGEST_TRAIL;) {
      const { name: macro, inlinedAt } = scopes[index];
      if (inlinedAt) notes.push({ message: `in macro ${macro}, used here`, place: this.place(inlinedAt) });
      index = inlinedAt?.scope;
    }
    return location && !paths && !generated ? [...notes, { message: `in the object ${name}` }] : notes;
  }

  diagnostic(severity: Diagnostic['severity'], location: DebugLocation | undefined, problem: Problem): Diagnostic {
    return {
      ...problem,
      severity,
      place: this.place(location),
      notes: [...this.trail(location), ...(problem.notes ?? [])],
    };
  }
}

const LONGEST_TRAIL = 8;

/** Why a section is in the program. */
export type Reason =
  { readonly kind: 'entry' | 'keep' } | { readonly kind: 'reference'; readonly from: Piece; readonly term: number };

/** A section on its way into the program. */
export class Piece {
  /** Why the section is kept. Absent while nothing needs it. */
  reason?: Reason;
  address = 0;
  /** The size once placed, which exceeds the section's own if it takes the rest of RAM. */
  size: number;
  /** The section's contents, with the patches applied. */
  words: readonly number[] = [];

  constructor(
    readonly module: Module,
    readonly section: Section,
  ) {
    this.size = section.size;
  }

  get end(): number {
    return this.address + this.size;
  }

  locationAt(offset: number): DebugLocation | undefined {
    const { lines } = this.section;
    let low = -1;
    for (let high = lines.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (lines[middle].address <= offset) low = middle;
      else high = middle - 1;
    }
    return lines[low]?.location;
  }

  /** Points at where the section begins. */
  note(message: string): Note {
    return { message, place: this.module.place(this.section.location) };
  }
}

export function modulesOf(objects: readonly ObjectFile[]): Module[] {
  let terms = 0;
  return objects.map((object) => new Module(object, (terms += object.terms.length) - object.terms.length));
}
