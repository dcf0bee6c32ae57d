/** Values as far as the assembler can work them out. What is left for the linker becomes the object's terms. */
import { calculate, type Operator } from '../../machine/arithmetic.js';
import type { Term } from '../../machine/formats/object.js';
import type { Site } from '../expand/lines.js';
import { Mistake } from '../mistakes.js';
import type { OpenSection } from './open-section.js';

export interface Address {
  readonly kind: 'address';
  readonly section: OpenSection;
  readonly offset: number;
}

export type Value = number | Address | { readonly kind: 'term'; readonly index: number };

export function isAddress(value: Value): value is Address {
  return typeof value !== 'number' && value.kind === 'address';
}

export class Terms {
  readonly all: Term[] = [];
  private readonly indices = new Map<Value, number>();

  add(term: Term): Value {
    return { kind: 'term', index: this.all.push(term) - 1 };
  }

  indexOf(value: Value): number {
    if (typeof value !== 'number' && value.kind === 'term') return value.index;
    let index = this.indices.get(value);
    if (index === undefined) {
      const term: Term = isAddress(value)
        ? { kind: 'address', section: value.section.index, offset: value.offset }
        : { kind: 'number', value };
      this.indices.set(value, (index = this.all.push(term) - 1));
    }
    return index;
  }

  /** `isGuarded` marks an operation that the linker may skip, so that only the linker can call it an error. */
  combine(operator: Operator, left: Value, right: Value, site: Site, isGuarded = false): Value {
    if (typeof left === 'number' && typeof right === 'number') {
      const result = calculate(operator, left, right);
      if (typeof result === 'number') return result;
      if (!isGuarded) throw new Mistake('bad-arithmetic', site, result);
    }
    if (operator === '+' && typeof left === 'number') return this.combine('+', right, left, site);
    if (isAddress(left) && typeof right === 'number' && (operator === '+' || operator === '-')) {
      return { ...left, offset: (left.offset + (operator === '+' ? right : -right)) | 0 };
    }
    if (isAddress(left) && isAddress(right) && left.section === right.section && relative.has(operator)) {
      return this.combine(operator, left.offset, right.offset, site);
    }
    return this.add({ kind: 'operation', operator, left: this.indexOf(left), right: this.indexOf(right) });
  }
}

/** The operators whose result for two addresses in one section does not depend on where it is placed. */
const relative: ReadonlySet<Operator> = new Set(['-', '==', '!=', '<', '<=', '>', '>=']);
