/** A machine's data as values of Core's evaluator, made as far as they are looked at, and the way back. */
import { entryOf } from '../../algorithms/maps.js';
import { immediate } from '../../core/constants.js';
import { nil, number, unbound } from '../../core/core.js';
import type { Value as CoreValue } from '../../core/evaluate.js';
import type { PrimitiveName } from '../../core/primitives.js';
import type { SymbolTable } from '../../core/symbols.js';
import { Access, accessMap } from '../../emulator/memory-map.js';
import { hex } from '../../machine/hex.js';
import { Register } from '../../machine/targets.js';
import { LARGEST_SCALAR, NIL, UNBOUND } from '../../runtime/layout.js';
import { CommandError } from '../command-error.js';
import { dialectOf } from '../inspect/dialects.js';
import { type Datum, type Shape, shapeOf, symbolWord } from '../inspect/shapes.js';
import type { Subject } from '../inspect/values.js';
import { formatValue, type Value } from './value.js';

export class Mirror {
  private readonly values = new Map<Datum, CoreValue>();
  private readonly data = new Map<CoreValue, Datum>();

  /** `symbols` are the expression's. The mutable cells that are read are added to `cells`. */
  constructor(
    private readonly subject: Subject,
    private readonly symbols: SymbolTable,
    private readonly cells?: number[],
  ) {}

  /** A cell, a count and an int of fLisp's become a scalar, or above FF `(high . low)`. */
  toCore(value: Value, name: string): CoreValue {
    if (value.kind === 'procedure') return this.reflect({ kind: 'procedure', text: formatValue(this.subject, value) });
    if (value.kind === 'lisp' && (value.datum === NIL || !dialectOf(this.subject.map).isFlisp))
      return this.reflect(value.datum);
    const whole = 'number' in value ? value.number : value.kind === 'number' && value.type === 'int' ? value.bits : -1;
    if (whole < 0 || whole > 0xffff)
      throw new CommandError(`${name} is ${formatValue(this.subject, value)}, which is no value of Eloquent's`);
    return whole <= LARGEST_SCALAR
      ? number(whole)
      : { kind: 'pair', car: number(whole >> 8), cdr: number(whole & 0xff) };
  }

  fromCore(root: CoreValue): Datum {
    // What an expression makes may be deep, or cyclic, so each part is filled in after its whole has been made.
    const pending: (() => void)[] = [];
    const datumOf = (value: CoreValue): Datum => entryOf(this.data, value, () => shallow(value));
    const itemsOf = (parts: readonly CoreValue[]): Datum[] => {
      const items: Datum[] = [];
      pending.push(() => parts.forEach((part) => items.push(datumOf(part))));
      return items;
    };
    const shallow = (value: CoreValue): Datum => {
      switch (value.kind) {
        case 'number':
        case 'nil':
        case 'unbound':
          return immediate(value)!;
        case 'symbol':
          return symbolWord(this.subject.map, value.name) ?? { kind: 'symbol', text: value.name };
        case 'pair': {
          const pair = { kind: 'pair' as const, car: NIL as Datum, cdr: NIL as Datum };
          pending.push(() => Object.assign(pair, { car: datumOf(value.car), cdr: datumOf(value.cdr) }));
          return pair;
        }
        case 'vector':
          return { kind: 'vector', items: itemsOf(value.items.cells) };
        case 'object': {
          const type = this.symbols.recordTypes.find(({ tag }) => tag === value.tag)?.name;
          const items = itemsOf(value.fields);
          return type === undefined ? { kind: 'vector', items } : { kind: 'record', type, items };
        }
        default:
          return { kind: 'procedure', text: '<procedure>' };
      }
    };
    const datum = datumOf(root);
    for (const fill of pending) fill();
    return datum;
  }

  /** Does those of the evaluator's primitives that concern the machine. */
  override(name: PrimitiveName, [first, second]: readonly CoreValue[]): CoreValue[] | undefined {
    if (name === 'check-address') return [];
    if (name === 'load' && first.kind === 'number') return [number(this.load(first.value) & 0xff)];
    const datum = first?.kind === 'object' ? this.data.get(first) : undefined;
    const shape = datum === undefined ? undefined : shapeOf(this.subject, datum);
    if (!shape || !('items' in shape)) return undefined;
    if (name === 'vector-length' || name === 'record-length') return [number(shape.items.length)];
    if (name === 'vector-set' || name === 'vector-fill' || name === 'record-set')
      throw new CommandError(`an expression cannot change the program's ${shape.kind}s`);
    if ((name !== 'vector-ref' && name !== 'record-ref') || second.kind !== 'number') return undefined;
    if (shape.firstCell !== undefined) this.cells?.push(shape.firstCell + second.value);
    return [this.reflect(shape.items[second.value])];
  }

  private load(cell: number): number {
    const { cells, target } = this.subject.engine;
    if (cell === Register.INPUT) throw new CommandError("an expression cannot read the machine's input or buttons");
    if (!(entryOf(accessMaps, target, () => accessMap(target))[cell] & Access.READ))
      throw new CommandError(`fault: read of the unmapped cell ${hex(cell, 4)}`);
    this.cells?.push(cell);
    return cells[cell];
  }

  private reflect(datum: Datum): CoreValue {
    if (typeof datum === 'number' && datum <= UNBOUND)
      return datum === NIL ? nil : datum === UNBOUND ? unbound : number(datum);
    return entryOf(this.values, datum, () => {
      const value = this.reflectShape(shapeOf(this.subject, datum));
      this.data.set(value, datum);
      return value;
    });
  }

  private reflectShape(shape: Shape): CoreValue {
    const reflect = (datum: Datum): CoreValue => this.reflect(datum);
    switch (shape.kind) {
      case 'pair':
        return {
          kind: 'pair',
          get car() {
            return reflect(shape.car);
          },
          get cdr() {
            return reflect(shape.cdr);
          },
        };
      case 'symbol':
        return this.symbols.symbol(shape.text);
      // Their parts are read by `override`.
      case 'vector':
        return { kind: 'object', fields: [] };
      case 'record':
        return {
          kind: 'object',
          fields: [],
          tag: this.symbols.recordTypes.find(({ name }) => name === shape.type)?.tag ?? NO_TAG,
        };
      default: {
        const refuse = (): never => {
          throw new CommandError(
            `an expression cannot call the program's own ${shape.text}`,
            'try it in h5elqc --repl',
          );
        };
        return {
          kind: 'procedure',
          get lambda() {
            return refuse();
          },
          get environment() {
            return refuse();
          },
        };
      }
    }
  }
}

/** For a record of a type that the expression does not name. */
const NO_TAG = 0;

const accessMaps = new Map<Subject['engine']['target'], Uint8Array>();
