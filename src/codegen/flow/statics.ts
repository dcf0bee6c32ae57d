/** What a program has at fixed addresses. Each gets a name when it is lowered, and room only if code still uses it. */
import { entryOf } from '../../algorithms/maps.js';
import { immediate as wordOf } from '../../core/constants.js';
import type { Constant, ConstantImage, ConstantPair, ConstantVector, Table } from '../../core/core.js';
import { hex } from '../../machine/hex.js';
import { type Cell, immediate, type Label, type Operand, type Procedure, WORD } from './flow.js';
import type { Labels } from './labels.js';

export interface Global {
  /** Its name in the source, if the debugger should know it. */
  readonly source?: string;
  readonly cell: Cell;
  readonly address: Label;
}

/** The cell with an address that lies above every object, and above no pair. It may change, but never how a value compares with it. */
export const lowestPair: Cell = { kind: 'cell', name: 'rt.lowest', traced: false, limit: WORD };

/** The address of the cell that points to the newest pair. */
export const newestPair: Label = { kind: 'label', name: 'rt.pairs' };

/** The address of the cell for the list of what the trap `error` is about. */
export const irritants: Label = { kind: 'label', name: 'rt.irritants' };

export class Statics {
  readonly globals: Global[] = [];
  /** The records and vectors that lie outside the heap, each with its name in the source. */
  readonly objects: { readonly source: string; readonly label: Label; readonly cells: number }[] = [];
  readonly closures = new Map<Procedure, Label>();
  readonly constants = new Map<ConstantPair | ConstantVector | ConstantImage | Table, Label>();
  private readonly sessionCells = new Map<number, Label>();

  constructor(readonly labels: Labels) {}

  global(name: string, limit: number, traced: boolean, isNamed: boolean): Global {
    const symbol = this.labels.fresh(name);
    const cell: Cell = { kind: 'cell', name: symbol, limit, traced };
    const global: Global = { source: isNamed ? name : undefined, cell, address: { kind: 'label', name: symbol, cell } };
    this.globals.push(global);
    return global;
  }

  /** The address of a variable of an open program. */
  sessionCell(index: number): Label {
    return entryOf(this.sessionCells, index, () => ({ kind: 'label', name: `rt.globals+${hex(index)}` }));
  }

  object(source: string, cells: number): Label {
    const label: Label = { kind: 'label', name: this.labels.fresh(source) };
    this.objects.push({ source, label, cells });
    return label;
  }

  closure(procedure: Procedure): Label {
    return entryOf(this.closures, procedure, () => ({
      kind: 'label',
      name: this.labels.within(procedure.label, 'closure'),
      procedure,
    }));
  }

  constant(constant: Constant): Operand {
    if ('items' in constant) this.constant(constant.items);
    else if (constant.kind !== 'pair' && constant.kind !== 'table') return immediate(wordOf(constant)!);
    return entryOf(this.constants, constant, () => ({
      kind: 'label',
      name: this.labels.fresh(
        constant.kind === 'table' ? constant.name : constant.kind === 'pair' ? 'quoted' : constant.kind,
      ),
      halves: constant.kind === 'pair' ? halvesOf(constant) : undefined,
    }));
  }
}

function halvesOf({ car, cdr }: ConstantPair): Label['halves'] {
  return car.kind === 'number' && cdr.kind === 'number' ? [immediate(car.value), immediate(cdr.value)] : undefined;
}
