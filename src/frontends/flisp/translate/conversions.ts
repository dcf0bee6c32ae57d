/** How a value gets a type: as a literal is made, by default, on a store, and by a cast. */
import type { Atom } from '../../../core/core.js';
import { describe, elementOf, isConvertible, isNumber, isSequence, isVector, matches, type Type } from '../types.js';
import type { Operand } from './code.js';
import type { Context } from './context.js';
import { type Sequences, tableOf } from './sequences.js';
import type { Text } from './text.js';
import { constantBits, constantNumber, nullValue, type Value, valueOf, wrongType } from './values.js';

/** A vector of fewer constants is set element by element, and needs no drive. */
const LEAST_TABLE = 3;

export class Conversions {
  constructor(
    private readonly context: Context,
    private readonly sequences: Sequences,
    private readonly text: Text,
  ) {}

  /** Makes a literal, afresh. One of numbers becomes the type that is `wanted`, if it can. */
  made(value: Value, wanted?: Type): Value {
    const { literal } = value;
    if (!literal) return value;
    if ('cells' in literal) return this.text.join(value);
    const { sequences } = this;
    const [own] = value.types;
    const type = wanted && isConvertible(own, wanted) ? wanted : own;
    const vector = sequences.create(type, Math.min(literal.length, 0x7fff));
    if (isNumber(elementOf(type)) && literal.length >= LEAST_TABLE) {
      const elements = literal.map((item) => this.toElement(item, type));
      const words = elements
        .map(constantBits)
        .flatMap((bits) => (bits === undefined ? [] : [bits & 0xffff, bits >>> 16]));
      const isConstant = words.length === 2 * elements.length;
      if (isConstant) sequences.fill(type, vector, 0, [tableOf('vector', words), 0, Math.min(words.length, 0xffff)]);
      else elements.forEach((element, index) => sequences.set(type, vector, index, element));
    } else {
      literal.forEach((item, index) => sequences.set(type, vector, index, this.toElement(item, type)));
    }
    return valueOf(type, vector);
  }

  /** An item of a vector literal, which must have the type of the first. */
  item(value: Value, type: Type): Value {
    return isNumber(type) ? this.context.values.narrow(value, type) : value.literal ? value : this.stored(value, type);
  }

  defaultOf(type: Type): Value {
    if (isNumber(type)) return constantNumber(type, 0);
    return isSequence(type) ? valueOf(type, this.sequences.create(type, 0)) : nullValue;
  }

  /** The first value of a vector that is declared with this operand: a size, or else the vector itself. */
  sizedOrStored(operand: Value, type: Type): Value {
    return this.context.values.dispatch(operand, (found, single) => {
      if (found === 'int') return this.filled(type, this.sequences.checkedSize(single));
      if (found === 'null' || isVector(found)) return this.stored(single, type);
      return this.context.values.fail(wrongType(`${describe(type)}, or an int for its size`));
    });
  }

  /** For a variable or parameter of this type. */
  stored(operand: Value, type: Type): Value {
    const { values, numbers } = this.context;
    const value = this.made(operand, type);
    const fits = (found: Type): boolean => found === 'null' || matches(found, type);
    if (value.types.every(fits)) return value;
    return values.dispatch(value, (found, single) => {
      if (isNumber(found) && isNumber(type)) return numbers.convert(single, found, type);
      return fits(found) ? single : values.fail(wrongType(describe(type)));
    });
  }

  /** For an element of this string or vector. Where that is a number, it has no way to be null. */
  toElement(operand: Value, sequence: Type): Value {
    const { code, values } = this.context;
    const type = elementOf(sequence);
    const value = type ? this.stored(operand, type) : this.made(operand);
    if (!isNumber(type)) return value;
    const element = values.narrow(value, type);
    if (sequence === 'str' && element.types.length > 0) {
      const [low, high] = element.atoms;
      const isByte = code.op('same?', code.op('word-or', code.op('word-and', low, 0xff00), high), 0);
      code.trapUnless(isByte, { trap: 'range', expected: 'a character from 0 to 255' });
    }
    return element;
  }

  cast(operand: Value, type: Type): Value {
    const { values, numbers } = this.context;
    const value = operand.types[0] === 'str' ? operand : this.made(operand);
    return values.dispatch(value, (found, single) => {
      if (type === 'str') return this.text.stringOf(found, single);
      if (isNumber(type) && isNumber(found)) return numbers.convert(single, found, type);
      if (isNumber(type) && found === 'str') return this.text.parse(single, type);
      return matches(found, type) ? single : nullValue;
    });
  }

  private filled(type: Type, size: Atom): Value {
    const { sequences } = this;
    const element = elementOf(type) ?? 'int';
    const vector = sequences.create(type, size);
    const set = (index: Operand): void => sequences.set(type, vector, index, this.defaultOf(element));
    if (!isNumber(elementOf(type))) this.context.code.count(size, set);
    return valueOf(type, vector);
  }
}
