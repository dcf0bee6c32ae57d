/** Operations on numbers of one known type. What takes a few instructions is written in place. */
import { type Atom, nil, number } from '../../../core/core.js';
import { bitsOf, floatBits, numberOf } from '../../../runtime/flisp/numbers.js';
import type { Arithmetic, Comparison } from '../ast.js';
import type { NumberType } from '../types.js';
import { type Code, constantOf } from './code.js';
import { fold, needsDivisor } from './fold.js';
import { union } from './inference.js';
import { routines } from './routines.js';
import { constantBits, constantNumber, type Value, valueOf } from './values.js';

/** The low word, then the high one. */
type Words = readonly Atom[];

const SIGN = 0x8000;
const WORD_BITS = 16;
/** Added to the amount of a shift. */
const RIGHT = 0x10;

/** Up to here, shifts and sums take a third of the steps of the routine at most, and little more room than its call. */
const LARGEST_FACTOR = 12;

/** The greatest float that is false. */
const EPSILON = floatBits(2 ** -23);

/** For each comparison, the answers of `compareFloats` that make it true. */
const orders: Readonly<Record<Comparison, number>> = { '<': 1, '=': 2, '>': 4, '<=': 3, '>=': 6 };

export class Numbers {
  constructor(private readonly code: Code) {}

  arithmetic(operator: Arithmetic, type: NumberType, left: Value, right: Value): Value {
    const { code } = this;
    const [x, y] = [constantBits(left), constantBits(right)];
    const folded = x === undefined || y === undefined ? undefined : fold(operator, type, x, y);
    if (folded !== undefined) return constantNumber(type, folded);
    if (operator === '*' && x !== undefined) return this.arithmetic(operator, type, right, left);
    const operands = [...left.atoms, ...right.atoms];
    if (type === 'float') return valueOf(type, ...code.foreign(routines[operator].float, ...operands));
    if (operator === '+' || operator === '-') {
      return valueOf(type, ...code.all(operator === '+' ? 'long-add' : 'long-sub', ...operands));
    }
    const power = y === undefined ? undefined : powerOfTwo(operator === '%' ? y : numberOf(type, y));
    if (power !== undefined) return valueOf(type, ...this.byPowerOfTwo(operator, left.atoms, power));
    const factor = operator === '*' && type === 'int' && y !== undefined ? numberOf(type, y) : 0;
    if (factor > 0 && factor <= LARGEST_FACTOR) return valueOf(type, ...this.bySmallFactor(left.atoms, factor));
    if (needsDivisor(operator, type)) code.trapIf(this.isZero(right.atoms), { trap: 'zero-divisor' });
    return valueOf(type, ...code.foreign(routines[operator][type], ...operands));
  }

  compare(operator: Comparison, type: NumberType, { atoms: x }: Value, { atoms: y }: Value): Atom {
    const { code } = this;
    if (type === 'float') {
      const [order] = code.foreign(routines.compareFloats, ...x, ...y);
      return code.not(code.op('same?', code.op('word-and', order, orders[operator]), 0));
    }
    if (operator === '=') return code.both(code.op('same?', x[0], y[0]), () => code.op('same?', x[1], y[1]));
    const isLess = operator === '<' || operator === '>=' ? this.isLess(x, y) : this.isLess(y, x);
    return operator.endsWith('=') ? code.not(isLess) : isLess;
  }

  isTrue(type: NumberType, { atoms }: Value): Atom {
    const { code } = this;
    if (type !== 'float') return code.not(this.isZero(atoms));
    const magnitude = [atoms[0], code.op('word-and', atoms[1], SIGN - 1)];
    return this.isLess(constantNumber('int', EPSILON).atoms, magnitude);
  }

  /** Null where the other type has no room for it. */
  convert(value: Value, from: NumberType, to: NumberType): Value {
    const { code } = this;
    const bits = constantBits(value);
    if (from === to) return value;
    if (bits !== undefined) return constantNumber(to, bitsOf(to, numberOf(from, bits)));
    const [low, high] = value.atoms;
    if (to === 'float')
      return valueOf(to, ...code.foreign(routines.toFloat, low, high, from === 'fix' ? WORD_BITS : 0));
    if (from === 'float') return this.ifValid(to, code.foreign(routines.fromFloat[to], low, high));
    if (to === 'fix') {
      const fits = code.op('same?', code.all('long-add', low, high, SIGN, 0)[1], 0);
      return { types: union([to], ['null']), atoms: [number(0), low, fits] };
    }
    const negative = (): Words => {
      const [, whole] = code.all('long-add', low, high, 0xffff, 0);
      return [whole, code.op('word-sub', 0, code.op('word-shift', whole, RIGHT + WORD_BITS - 1))];
    };
    return valueOf(to, ...code.branch(code.op('less?', high, SIGN), () => [high, 0], negative));
  }

  /** From the results of a routine that can fail. */
  ifValid(type: NumberType, [low, high, valid]: Words): Value {
    const { code } = this;
    return { types: union([type], ['null']), atoms: [low, high, code.select(code.op('same?', valid, 0), nil, 1)] };
  }

  private isZero([low, high]: Words): Atom {
    return this.code.op('same?', this.code.op('word-or', low, high), 0);
  }

  /** Signed. */
  private isLess([xLow, xHigh]: Words, [yLow, yHigh]: Words): Atom {
    const { code } = this;
    const byHighs = (): Atom => {
      if (constantOf(yHigh) === 0) return code.op('less?', SIGN - 1, xHigh);
      if (constantOf(xHigh) === 0) return code.op('less?', yHigh, SIGN);
      return code.op('less?', code.op('word-xor', xHigh, SIGN), code.op('word-xor', yHigh, SIGN));
    };
    if (constantOf(yHigh) === 0 && constantOf(yLow) === 0) return byHighs();
    return code.branch(
      code.op('same?', xHigh, yHigh),
      () => [code.op('less?', xLow, yLow)],
      () => [byHighs()],
    )[0];
  }

  /** By Horner's rule, with a shift for each run of zeros. */
  private bySmallFactor(x: Words, factor: number): Words {
    if (factor === 1) return x;
    if (factor & 1) return this.code.all('long-add', ...this.bySmallFactor(x, factor - 1), ...x);
    const power = powerOfTwo(factor & -factor)!;
    return this.byPowerOfTwo('*', this.bySmallFactor(x, factor >> power), power);
  }

  private byPowerOfTwo(operator: '*' | '/' | '%', [low, high]: Words, power: number): Words {
    const { code } = this;
    const mask = 2 ** power - 1;
    const shift = (word: Atom, amount: number): Atom => code.op('word-shift', word, amount);
    if (operator === '*') {
      if (power === 1) return code.all('long-add', low, high, low, high);
      return [shift(low, power), code.op('word-or', shift(high, power), shift(low, RIGHT + WORD_BITS - power))];
    }
    const onMagnitude = ([xLow, xHigh]: Words): Words =>
      operator === '%'
        ? [code.op('word-and', xLow, mask), number(0)]
        : [
            code.op('word-or', shift(xLow, RIGHT + power), shift(xHigh, WORD_BITS - power)),
            shift(xHigh, RIGHT + power),
          ];
    const negated = (words: Words): Words => code.all('long-sub', 0, 0, ...words);
    const isPositive = code.op('less?', high, SIGN);
    return code.branch(
      isPositive,
      () => onMagnitude([low, high]),
      () => negated(onMagnitude(negated([low, high]))),
    );
  }
}

/** Only one by which a word can be shifted both ways. */
function powerOfTwo(value: number): number | undefined {
  const power = 31 - Math.clz32(value);
  return value === 2 ** power && power > 0 && power < WORD_BITS ? power : undefined;
}
