/** Builds constant data from the CST of a quotation. */
import type { IToken } from 'chevrotain';
import type * as cst from '../../../../grammar/eloquent/cst.generated.js';
import type { Piece } from '../../lisp/pieces.js';
import { chosenNode, CstVisitor } from '../../lisp/visitor.js';
import type { Datum } from '../ast.js';
import { stringBytes } from './strings.js';

export const NIL: Datum = { kind: 'nil' };

export type DatumRule = 'datum' | 'datumList';

export class DatumVisitor extends CstVisitor<Datum> implements Pick<cst.ICstNodeVisitor<void, Datum>, DatumRule> {
  private readonly pieces = new Map<IToken, Datum>();

  addPiece({ token, tree }: Piece): void {
    this.pieces.set(token, this.visit(tree));
  }

  datum(children: cst.DatumCstChildren): Datum {
    if (children.Scalar) return scalarDatum(children.Scalar[0]);
    if (children.Text) return stringDatum(children.Text[0]);
    if (children.Nested) return this.pieces.get(children.Nested[0]) ?? NIL;
    const node = chosenNode(children);
    return node ? this.visit(node) : NIL;
  }

  nil(): Datum {
    return NIL;
  }

  datumList({ item, tail }: cst.DatumListCstChildren): Datum {
    const items = item.map((node) => this.visit(node));
    const rest = tail ? this.visit(tail[0]) : NIL;
    return rest.kind === 'list' ? { ...rest, items: items.concat(rest.items) } : { kind: 'list', items, tail: rest };
  }
}

export function scalarDatum({ image }: IToken): Datum {
  return { kind: 'scalar', value: parseInt(image, 16) };
}

export function stringDatum({ image }: IToken): Datum {
  const items = stringBytes(image).map((value): Datum => ({ kind: 'scalar', value }));
  return items.length === 0 ? NIL : { kind: 'list', items, tail: NIL };
}
