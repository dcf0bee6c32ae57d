/** The operators and built-in functions, on operands of any types. Each chooses its code by the types that reach it. */
import { type Atom, nil, number } from '../../../core/core.js';
import { type Arithmetic, type Comparison, takesStrings } from '../ast.js';
import type { BuiltinName } from '../bindings.js';
import { describe, isNumber, isSequence, matches, type Type } from '../types.js';
import type { Context } from './context.js';
import type { Conversions } from './conversions.js';
import type { Sequences } from './sequences.js';
import type { Text } from './text.js';
import { never, nullValue, type Value, valueOf, withoutNull } from './values.js';

/** A truth of Core goes through a dispatch as if it were an object: one atom, which nothing looks into. */
const asValue = (truth: Atom): Value => valueOf('str', truth);
const asTruth = ({ atoms }: Value): Atom => atoms[0] ?? nil;

export class Operations {
  constructor(
    private readonly context: Context,
    private readonly sequences: Sequences,
    private readonly text: Text,
    private readonly conversions: Conversions,
  ) {}

  arithmetic(operator: Arithmetic, left: Value, right: Value): Value {
    return this.paired(operator, left, right, (type, x, y) =>
      isNumber(type) ? this.context.numbers.arithmetic(operator, type, x, y) : this.text.join(x, y),
    );
  }

  compare(operator: Comparison, left: Value, right: Value): Atom {
    const truth = this.paired(operator, left, right, (type, x, y) =>
      asValue(isNumber(type) ? this.context.numbers.compare(operator, type, x, y) : this.text.areEqual(x, y)),
    );
    return asTruth(truth);
  }

  isTrue(value: Value): Atom {
    const { values, numbers } = this.context;
    if (!value.types.some(isNumber)) return nil;
    return asTruth(values.dispatch(value, (type, x) => asValue(isNumber(type) ? numbers.isTrue(type, x) : nil)));
  }

  is(value: Value, pattern: Type): Atom {
    const answer = (type: Type): Atom => (matches(type, pattern) ? number(1) : nil);
    const [first, ...others] = value.types.map(answer);
    if (others.every(({ kind }) => kind === first.kind)) return first ?? nil;
    return asTruth(this.context.values.dispatch(value, (type) => asValue(answer(type))));
  }

  /** Reads the element of a string or vector, or with `element`, stores that. */
  access(sequence: Value, index: Value, element?: Value): Value {
    return this.indexed(sequence, index, (type, own, at) =>
      this.sequences.access(type, own, at, element && this.conversions.toElement(element, type)),
    );
  }

  builtin(name: BuiltinName, [first, second]: readonly Value[]): Value {
    const { sequences, conversions, text } = this;
    switch (name) {
      case 'len':
        return this.onSequence(first, (_, own) => valueOf('int', sequences.lengthOf(own), 0));
      case 'push':
        return this.onSequence(first, (type, own) => {
          sequences.push(type, own, conversions.toElement(second, type));
          return valueOf(type, own);
        });
      case 'pop':
        return this.indexed(first, second, (type, own, at) => sequences.pop(type, own, at));
      case 'input':
        return text.input();
      case 'write':
        return text.write(first.types[0] === 'str' ? first : conversions.made(first));
      case 'newline':
        text.put('\n');
        return nullValue;
    }
  }

  private onSequence(operand: Value, arm: (type: Type, sequence: Atom) => Value): Value {
    const value = this.conversions.made(operand);
    return this.context.values.expect(value, isSequence, 'a vec or a str', (type, { atoms }) => arm(type, atoms[0]));
  }

  private indexed(sequence: Value, index: Value, arm: (type: Type, sequence: Atom, index: Value) => Value): Value {
    const at = this.context.values.narrow(index, 'int');
    return at.types.length === 0 ? never : this.onSequence(sequence, (type, own) => arm(type, own, at));
  }

  /** Writes `arm` for each type that both operands can have. */
  private paired(operator: Arithmetic | Comparison, left: Value, right: Value, arm: PairedArm): Value {
    const { values } = this.context;
    const takes = (type: Type): boolean => isNumber(type) || (type === 'str' && takesStrings(operator));
    const [only, other] = withoutNull(right.types).filter(takes);
    const isSettled = only !== undefined && other === undefined;
    const expected = isSettled ? describe(only) : takesStrings(operator) ? 'a number or a str' : 'a number';
    const accepts = isSettled ? (type: Type): boolean => type === only : takes;
    return values.expect(left, accepts, expected, (type, x) =>
      values.expect(
        right,
        (found) => found === type,
        describe(type),
        (_, y) => arm(type, x, y),
      ),
    );
  }
}

type PairedArm = (type: Type, left: Value, right: Value) => Value;
