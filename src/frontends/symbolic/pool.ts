/** A program's symbols and lists as constants. Nothing can tell equal lists apart, so each exists once. */
import { entryOf } from '../../algorithms/maps.js';
import { type Constant, type ConstantPair, nil } from '../../core/core.js';
import { SymbolTable } from '../../core/symbols.js';

export class Pool extends SymbolTable {
  /** By car, and then by cdr. */
  private readonly pairs = new Map<Constant, Map<Constant, ConstantPair>>();

  list(items: readonly Constant[]): Constant {
    return items.reduceRight((cdr, car) => {
      const withCar = entryOf(this.pairs, car, () => new Map());
      return entryOf(withCar, cdr, () => ({ kind: 'pair', car, cdr }));
    }, nil);
  }
}
