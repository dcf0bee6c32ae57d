/**
 * Whole-program type inference, done by the translation itself.
 *
 * What a variable, a parameter, a result or the elements of a vector type can hold is a `Slot`, which starts empty and
 * only grows. A procedure is translated for the slots as they stand, and again whenever one that it has read grows.
 * Only its last translation is kept, so the code and the types that it rests on cannot disagree.
 */
import { entryOf } from '../../../algorithms/maps.js';
import { type Lambda, type Variable, variable } from '../../../core/core.js';
import type { Type } from '../types.js';

/** Sorted, without repeats. It is empty for what never gets a value. */
export type Types = readonly Type[];

export function union(a: Types, b: Types): Types {
  return b.every((type) => a.includes(type)) ? a : [...new Set([...a, ...b])].sort();
}

type Task = () => void;

export class Slot {
  readonly readers = new Set<Task>();

  constructor(public types: Types = []) {}
}

export class Inference {
  private readonly pending = new Set<Task>();
  private readonly names = new Map<string, Variable>();
  private readonly lambdas = new Map<Variable, Lambda>();
  private current: Task = () => {};

  read(slot: Slot): Types {
    slot.readers.add(this.current);
    return slot.types;
  }

  /** Gives all that the slot holds now. */
  widen(slot: Slot, types: Types): Types {
    const wider = union(slot.types, types);
    if (wider !== slot.types) for (const reader of slot.readers) this.pending.add(reader);
    slot.types = wider;
    return this.read(slot);
  }

  /** Names the procedure with this key, and sees that it is built. */
  procedure(key: string, name: string, build: (variable: Variable) => Lambda): Variable {
    return entryOf(this.names, key, () => {
      const made = variable(name, 'top-level');
      this.pending.add(() => this.lambdas.set(made, build(made)));
      return made;
    });
  }

  /** The main program tends to be long and to read many slots, so it waits until the procedures are at rest. */
  solve(main: Task): Lambda[] {
    const { pending } = this;
    for (pending.add(main); pending.delete(main);) {
      (this.current = main)();
      for (const task of pending) if (task !== main && pending.delete(task)) (this.current = task)();
    }
    return [...this.lambdas.values()];
  }
}
