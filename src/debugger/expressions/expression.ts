import type { Activation } from '../inspect/frames.js';
import type { Subject } from '../inspect/values.js';
import type { Value } from './value.js';

/** A stopped machine, with how many of the Gear's frames have ended. */
export interface Moment extends Subject {
  readonly framesEnded: number;
}

export interface Expression {
  readonly text: string;
  /** With `locals`, it has a value only in the activation in which it was looked up. With `cells`, it needs no variable. */
  readonly depends: 'cells' | 'globals' | 'locals';
  /** Set if its value can change though no cell does. */
  readonly isVolatile?: boolean;
  /** Adds the cells that it reads to `cells`. */
  read(moment: Moment, activation: Activation, cells?: number[]): Value;
  /** Given if it can be assigned. It may give a warning. */
  readonly write?: (subject: Subject, activation: Activation, value: Value) => string | undefined;
}
