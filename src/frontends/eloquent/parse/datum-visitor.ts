/** Builds constant data from the CST of a quotation or a vector. */
import type { CstNode, IToken } from 'chevrotain';
import type * as cst from '../../../../grammar/eloquent/cst.generated.js';
import { Based } from '../../../../grammar/eloquent/tokens.js';
import { CstVisitor } from '../../lisp/visitor.js';
import type { Datum } from '../ast.js';
import { stringBytes } from './strings.js';
import type { Token } from './token.js';

export const NIL: Datum = { kind: 'nil' };

export type DatumRule = 'datum' | 'simpleDatum' | 'datumList' | 'vectorItems';

export class DatumVisitor extends CstVisitor<Datum> implements Pick<cst.ICstNodeVisitor<void, Datum>, DatumRule> {
  private readonly lists = new Map<IToken, Datum>();

  /** `trees` has each list before those inside it. Going through them backwards needs no recursion. */
  constructor(trees: ReadonlyMap<IToken, CstNode>) {
    super();
    for (const [list, tree] of [...trees].reverse()) {
      if (tree.name === 'datumList' || tree.name === 'vectorItems') this.lists.set(list, this.visit(tree));
    }
  }

  datum({ simpleDatum, Text, vector, datumList = [] }: cst.DatumCstChildren): Datum {
    return Text ? stringDatum(Text[0]) : this.visit((simpleDatum ?? vector ?? datumList)[0]);
  }

  simpleDatum({ Scalar, symbol }: cst.SimpleDatumCstChildren): Datum {
    if (Scalar) return numberDatum(Scalar[0]);
    return symbol ? { kind: 'symbol', name: symbol[0].image } : NIL;
  }

  datumList({ Nested, item = [], tail }: cst.DatumListCstChildren): Datum {
    if (Nested) return this.lists.get(Nested[0])!;
    const items = item.map((node) => this.visit(node));
    const rest = tail ? this.visit(tail[0]) : NIL;
    if (rest.kind !== 'list') return { kind: 'list', items, tail: rest };
    return { kind: 'list', items: items.concat(rest.items), tail: rest.tail };
  }

  vector({ vectorItems }: cst.VectorCstChildren): Datum {
    return vectorItems ? this.visit(vectorItems[0]) : { kind: 'vector', items: [] };
  }

  vectorItems({ Nested, datum = [] }: cst.VectorItemsCstChildren): Datum {
    return Nested ? this.lists.get(Nested[0])! : { kind: 'vector', items: datum.map((node) => this.visit(node)) };
  }
}

const scalar = (value: number): Datum => ({ kind: 'scalar', value });

/** Above FF a number is `(high . low)`, except that a bare one in a bundled file is a word. */
export function numberDatum(word: IToken): Datum {
  const { value = 0, file, tokenType } = word as Token;
  if (value <= 0xff || (file.bundled && tokenType !== Based)) return scalar(value);
  return { kind: 'list', items: [scalar(value >> 8)], tail: scalar(value & 0xff) };
}

export function stringDatum({ image }: IToken): Datum {
  const items = stringBytes(image).map(scalar);
  return items.length === 0 ? NIL : { kind: 'list', items, tail: NIL, isText: true };
}
