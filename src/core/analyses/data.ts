/** What value analysis knows of quoted data, records and vectors. */
import { entryOf } from '../../algorithms/maps.js';
import { immediate, kindOf } from '../constants.js';
import type { Constant, Primitive } from '../core.js';
import { ANY_KIND, Kind } from '../kinds.js';
import { type AbstractObject, type AbstractPair, type ConstraintGraph, ValueSet } from './constraint-graph.js';

/** The pairs of one level of a constant count as one, so that a long list costs no more than a short one. */
export function constantSet(graph: ConstraintGraph, constant: Constant): ValueSet {
  const root = new ValueSet();
  const pairs: AbstractPair[] = [];
  const vectors: AbstractObject[] = [];
  let image: AbstractObject | undefined;
  const pending = [{ constant, set: root, level: 0 }];
  for (const { constant, set, level } of pending) {
    if (constant.kind === 'pair') {
      const pair = (pairs[level] ??= { kind: Kind.PAIR, car: new ValueSet(), cdr: new ValueSet() });
      graph.add(set, pair);
      pending.push({ constant: constant.car, set: pair.car, level: level + 1 });
      pending.push({ constant: constant.cdr, set: pair.cdr, level });
    } else if (constant.kind === 'vector') {
      const vector = (vectors[level] ??= { kind: Kind.CONSTANT_VECTOR, fields: [new ValueSet()] });
      graph.add(set, vector);
      for (const item of constant.items.cells)
        pending.push({ constant: item, set: vector.fields[0], level: level + 1 });
    } else if (constant.kind === 'image') {
      graph.add(set, (image ??= { kind: Kind.RECORD, tag: constant.tag, fields: [] }));
    } else {
      graph.addKinds(set, kindOf(constant));
    }
  }
  return root;
}

/** A field holds, at all times, all that is ever stored in it. So the order of reads and writes does not matter. */
export class Objects {
  private readonly records = new Map<number, AbstractObject>();

  constructor(private readonly graph: ConstraintGraph) {}

  /** Adds the constraints of a primitive, if it is one on records or vectors. */
  apply({ name, operands: atoms }: Primitive, operands: readonly ValueSet[], result: ValueSet): void {
    const { graph } = this;
    const last = operands[operands.length - 1];
    switch (name) {
      case 'make-record': {
        const [tag, given] = [immediate(atoms[0])!, operands.slice(1)];
        const fresh = (): AbstractObject => ({ kind: Kind.RECORD, tag, fields: given.map(() => new ValueSet()) });
        const record = entryOf(this.records, tag, fresh);
        given.forEach((field, index) => graph.connect(field, record.fields[index]));
        return graph.add(result, record);
      }
      case 'vector':
      case 'make-vector': {
        const items = new ValueSet();
        for (const item of name === 'vector' ? operands : [last]) graph.connect(item, items);
        return graph.add(result, { kind: Kind.VECTOR, fields: [items] });
      }
      case 'record-ref':
      case 'vector-ref':
        return this.eachField(operands[0], immediate(atoms[1]), (field) =>
          graph.connect(field, result, ANY_KIND & ~Kind.UNBOUND),
        );
      case 'record-set':
      case 'vector-set':
      case 'vector-fill':
        return this.eachField(operands[0], immediate(atoms[1]), (field) => graph.connect(last, field));
      default:
    }
  }

  /** Those of the values that may be records with this tag. */
  with(tag: number, values: ValueSet): ValueSet {
    return this.recordsIn(values, (other = tag) => other === tag);
  }

  /** Those that may be anything else. */
  without(tag: number, values: ValueSet): ValueSet {
    const rest = this.recordsIn(values, (other) => other !== tag);
    this.graph.connect(values, rest, ANY_KIND & ~Kind.RECORD);
    return rest;
  }

  private recordsIn(values: ValueSet, isWanted: (tag: number | undefined) => boolean): ValueSet {
    const set = new ValueSet();
    this.graph.watch(
      values,
      (source) => source.kind === Kind.RECORD && isWanted(source.tag) && this.graph.add(set, source),
    );
    return set;
  }

  private eachField(objects: ValueSet, index: number | undefined, visit: (field: ValueSet) => void): void {
    this.graph.watch(objects, (source) => {
      if (!('fields' in source)) return;
      const isExact = source.tag !== undefined && index !== undefined;
      (isExact ? source.fields.slice(index, index + 1) : source.fields).forEach(visit);
    });
  }
}
