import { FIRST_SYMBOL, LARGEST_SCALAR, NIL, UNBOUND } from '../runtime/layout.js';
import { type Atom, type Constant, nil } from './core.js';
import { Kind, type Kinds } from './kinds.js';

export function kindOf(constant: Constant): Kinds {
  switch (constant.kind) {
    case 'number':
      return constant.value <= LARGEST_SCALAR ? Kind.SCALAR : Kind.WORD;
    case 'nil':
      return Kind.NIL;
    case 'unbound':
      return Kind.UNBOUND;
    case 'symbol':
      return Kind.SYMBOL;
    case 'pair':
      return Kind.PAIR;
    case 'vector':
      return Kind.CONSTANT_VECTOR;
    case 'image':
      return Kind.RECORD;
    case 'table':
      return Kind.WORD;
  }
}

/** The word that stands for an atom, if that is known before linking. */
export function immediate(atom: Atom): number | undefined {
  switch (atom.kind) {
    case 'number':
      return atom.value;
    case 'nil':
      return NIL;
    case 'unbound':
      return UNBOUND;
    case 'symbol':
      return FIRST_SYMBOL + atom.index;
    default:
      return undefined;
  }
}

export function constantList(items: readonly Constant[], tail: Constant = nil): Constant {
  return items.reduceRight((cdr, car) => ({ kind: 'pair', car, cdr }), tail);
}
