/** Variables: a box for each part of what they can hold. */
import { entryOf } from '../../../algorithms/maps.js';
import { type Variable as Box, variable as makeBox } from '../../../core/core.js';
import type { Variable } from '../bindings.js';
import { isNumber, patternOf, type Type } from '../types.js';
import type { Context } from './context.js';
import type { Conversions } from './conversions.js';
import { Slot, union } from './inference.js';
import { never, nullValue, type Part, partsOf, type Value, withoutNull } from './values.js';

interface Storage {
  readonly holds: Slot;
  /** For an untyped variable, the types that its first value can have fixed, and null if it may have had none. */
  readonly fixes: Slot;
  /** `fixed` has the tag of the one that has been. It is only read where there is a choice. */
  readonly boxes: Readonly<Record<Part | 'fixed', Box>>;
}

export class Variables {
  private readonly storages = new Map<Variable, Storage>();

  constructor(
    private readonly context: Context,
    private readonly conversions: Conversions,
  ) {}

  /** Makes the boxes. The value is of the variable's type already. */
  create(variable: Variable, value: Value): void {
    const { code, values, inference } = this.context;
    const { holds, boxes } = this.storageOf(variable);
    const types = inference.widen(holds, value.types);
    const atoms = values.represent(value, types);
    partsOf(types).forEach((part, at) => code.box(boxes[part], atoms[at]));
    if (variable.type) return;
    code.box(boxes.fixed, 0);
    this.fix(variable, value);
  }

  /** A global has its boxes from the start, with nothing in them yet. */
  createGlobal(variable: Variable): void {
    this.create(variable, never);
  }

  /** Gives a global its default, for the uses that come before its `var`. */
  reset(variable: Variable): void {
    this.declare(variable, variable.type ? this.conversions.defaultOf(variable.type) : nullValue);
  }

  /** Runs a `var` or a `let`. */
  declare(variable: Variable, value: Value): void {
    if (variable.role !== 'var') return this.create(variable, value);
    this.store(variable, value);
    if (!variable.type) this.fix(variable, value);
  }

  read(variable: Variable): Value {
    const { code, inference } = this.context;
    const { holds, boxes } = this.storageOf(variable);
    const types = inference.read(holds);
    return { types, atoms: partsOf(types).map((part) => code.op('unbox', boxes[part])) };
  }

  /** Writes `arm` for each type that the variable can have been given. It gets none if the variable may lack one. */
  byType(variable: Variable, arm: (type: Type | undefined) => Value): Value {
    if (variable.type) return arm(variable.type);
    const { code, values, inference } = this.context;
    const { fixes, boxes } = this.storageOf(variable);
    return values.cases(
      inference.read(fixes),
      (type) => code.op('same?', code.op('unbox', boxes.fixed), values.tagOf(type)),
      (type) => arm(type === 'null' ? undefined : type),
    );
  }

  /** Whether an untyped variable only ever gets one type of number, so that `byType` would have nothing to tell. */
  isPlainNumber(variable: Variable, value: Value): boolean {
    const [first, second] = withoutNull(
      union(this.context.inference.read(this.storageOf(variable).fixes), value.types),
    );
    return !variable.type && isNumber(first) && !second && !value.types.includes('null');
  }

  /** `type` is the variable's. If it has none, the value gives it one. */
  assign(variable: Variable, type: Type | undefined, operand: Value): Value {
    const value = type ? this.conversions.stored(operand, type) : this.conversions.made(operand);
    this.store(variable, value);
    if (!type) this.fix(variable, value);
    return value;
  }

  private store(variable: Variable, value: Value): void {
    const { code, values, inference } = this.context;
    const { holds, boxes } = this.storageOf(variable);
    const types = inference.widen(holds, value.types);
    const atoms = values.represent(value, types);
    // In `(i (+ i 1))` the addition has just found that i is not null.
    const staysPresent = !value.types.includes('null') && code.hasChecked(boxes.present);
    partsOf(types).forEach(
      (part, at) => (part === 'present' && staysPresent) || code.op('set-box', boxes[part], atoms[at]),
    );
  }

  private fix(variable: Variable, value: Value): void {
    const { code, values, inference } = this.context;
    const { fixes, boxes } = this.storageOf(variable);
    if (inference.widen(fixes, value.types.map(patternOf)).length < 2) return;
    values.dispatch(value, (type) => {
      code.op('set-box', boxes.fixed, values.tagOf(patternOf(type)));
      return nullValue;
    });
  }

  private storageOf(variable: Variable): Storage {
    return entryOf(this.storages, variable, () => {
      const origin = variable.role === 'var' ? 'top-level' : 'local';
      const box = (suffix: string): Box => makeBox(variable.name.text + suffix, origin);
      const [high, present, fixed] = ['.high', '.present', '.type'].map(box);
      const holds = new Slot();
      // The debugger learns the type of a number from this name, and that is known only once inference has ended.
      const low: Box = {
        ...box(''),
        get name() {
          return `${variable.name.text}.${withoutNull(holds.types)[0]}`;
        },
      };
      return { holds, fixes: new Slot(), boxes: { low, high, present, fixed, object: box('') } };
    });
  }
}
