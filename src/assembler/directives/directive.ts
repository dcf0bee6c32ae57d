import type { Unit } from '../unit.js';
import type { Operands } from './operands.js';

export type Directive = (unit: Unit, operands: Operands) => void;

/** Directives by name, dot included. */
export type DirectiveTable = Readonly<Record<string, Directive>>;
