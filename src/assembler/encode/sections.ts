/** The sections as they grow. */
import type { Field, Space } from '../../machine/formats/object.js';
import { patch, type Problem } from '../../machine/patch.js';
import type { Site } from '../expand/lines.js';
import { limits } from '../limits.js';
import { Mistake, pastLimit } from '../mistakes.js';
import type { DebugRecord } from './debug.js';
import type { Evaluator } from './evaluator.js';
import { OpenSection } from './open-section.js';
import { type Formula, isValue } from './symbol-table.js';
import { isAddress, type Terms, type Value } from './values.js';

export function mistakeFor({ id, message, fix }: Problem, site: Site): Mistake {
  return new Mistake(id, site, message, { fix });
}

/** What the sections need of the unit that they are a part of. */
interface Surroundings {
  readonly terms: Terms;
  readonly debug: DebugRecord;
  readonly evaluator: Evaluator;
  later(task: () => void): void;
}

export class Sections {
  readonly byName = new Map<string, OpenSection>();
  private active: OpenSection | undefined;
  private stored = 0;
  private hasCode = false;

  constructor(private readonly unit: Surroundings) {}

  /** The section being assembled. Before any `.section`, that is the section `code`. */
  current(site: Site): OpenSection {
    return this.active ?? this.enter('code', 'code', site);
  }

  enter(name: string, space: Space, site: Site): OpenSection {
    this.active = this.byName.get(name) ?? new OpenSection(this.byName.size, name, space, site);
    this.byName.set(name, this.active);
    return this.active;
  }

  here(site: Site): Value {
    const section = this.current(site);
    section.hasAddressTaken = true;
    // What such a section holds is stretched to fill the room, so whatever follows it stands at the far end.
    if (section.flags.has('rest') && section.size > 0)
      return this.unit.terms.add({ kind: 'end', section: section.index });
    return { kind: 'address', section, offset: section.size };
  }

  /** Makes room for `count` more instructions or cells, and gives the offset of the first. */
  grow(section: OpenSection, count: number, site: Site): number {
    if (section.space !== 'ram') this.stored += count;
    if (Math.max(this.stored, section.size + count) > limits.objectSize) {
      throw pastLimit(site, 'the object is too large', limits.objectSize, 'instructions and cells');
    }
    if (section.space === 'code' && !this.hasCode) section.flags.add('first');
    this.hasCode ||= section.space === 'code';
    if (count > 0) this.unit.debug.mark(section, site);
    return (section.size += count) - count;
  }

  /** Puts a value in its place: now, when the source has been read, or by a patch for the linker. */
  fill(section: OpenSection, offset: number, field: Field, formula: Formula, site: Site): void {
    if (!isValue(formula)) {
      return this.unit.later(() => this.fill(section, offset, field, this.unit.evaluator.evaluate(formula), site));
    }
    const isSkip = field === 'branch' || field === 'distance';
    if (!isSkip && typeof formula !== 'number') {
      return void section.patches.push({ offset, field, term: this.unit.terms.indexOf(formula) });
    }
    if (isAddress(formula) && formula.section.space !== 'code') {
      throw new Mistake('bad-operand', site, `this label is in ${formula.section.space}, where no skip can go`);
    }
    const near = isAddress(formula) && formula.section === section ? formula.offset : undefined;
    const known = !isSkip && typeof formula === 'number' ? formula : near;
    const problem = known === undefined ? undefined : patch(section.words, offset, field, known);
    if (problem) throw mistakeFor(problem, site);
    if (known === undefined || field === 'pooled-first' || field === 'pooled-second') {
      section.patches.push({ offset, field, term: this.unit.terms.indexOf(formula) });
    }
  }
}
