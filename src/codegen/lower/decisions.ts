/** Predicates as comparisons. What is already known of a value's kind saves most of them. */
import type { Failure, Type } from '../../core/core.js';
import { ANY_VECTOR, Kind, type Kinds, OBJECT, TRACED, UNIQUE } from '../../core/kinds.js';
import {
  CONSTANT_VECTOR_HEAD,
  FIRST_SYMBOL,
  NIL,
  ObjectCell,
  RECORD_TAG,
  SYMBOL_LIMIT,
  UNBOUND,
  VECTOR_HEAD,
} from '../../runtime/layout.js';
import type { Writer } from '../flow/edit.js';
import {
  type Block,
  BYTE,
  immediate,
  type Operand,
  type Register,
  register,
  type Relation,
  WORD,
} from '../flow/flow.js';
import { lowestPair } from '../flow/statics.js';

/** If the truth of the relation is `when`, the answer is `answer`. The operands are computed only if it is reached. */
interface Clause {
  readonly relation: Relation;
  readonly operands: (writer: Writer) => readonly [Operand, Operand];
  readonly when: boolean;
  readonly answer: boolean;
}

/** If no clause decides, the answer is the opposite of the last one's. */
export type Decision = boolean | readonly Clause[];

function clause(relation: Relation, x: Operand, y: Operand, answer: boolean, when = true): Clause {
  return { relation, operands: () => [x, y], when, answer };
}

export function comparison(relation: Relation, x: Operand, y: Operand, truth = true): Decision {
  return [clause(relation, x, y, truth)];
}

const highestOf = (kinds: Kinds): Kinds => 1 << (31 - Math.clz32(kinds));
const lowestOf = (kinds: Kinds): Kinds => kinds & -kinds;

/** What lies just above the values of each kind that has no address. A program's own symbols may end sooner. */
const ceilings = new Map<Kinds, number>([
  [Kind.SCALAR, NIL],
  [Kind.NIL, UNBOUND],
  [Kind.UNBOUND, FIRST_SYMBOL],
  [Kind.SYMBOL, SYMBOL_LIMIT],
]);

const vectorHeads = new Map<Kinds, number>([
  [Kind.VECTOR, VECTOR_HEAD],
  [Kind.CONSTANT_VECTOR, CONSTANT_VECTOR_HEAD],
]);

/** The tests on one value, which is known to be of the `possible` kinds. */
export class Classifier {
  private readonly possible: Kinds;

  constructor(
    private readonly value: Operand,
    possible: Kinds,
    private readonly symbolLimit = SYMBOL_LIMIT,
  ) {
    this.possible = possible & Kind.WORD ? (possible & ~Kind.WORD) | Kind.SCALAR : possible;
  }

  isEq(other: Operand): Decision {
    const isUnique = this.hasType({ kinds: UNIQUE });
    if (typeof isUnique === 'boolean') return isUnique && comparison('equal', this.value, other);
    return [clause('equal', this.value, other, false, false), ...isUnique];
  }

  hasType({ kinds: wanted, tag }: Type): Decision {
    let { possible } = this;
    if (!(possible & wanted)) return false;
    if (tag !== undefined) return [...this.unlessObject(), this.head('equal', RECORD_TAG | tag, true)];
    if (!(possible & ~wanted)) return true;
    const clauses: Clause[] = [];
    while (possible & wanted && possible & ~wanted) {
      const [next, decided] = this.nextClause(possible & wanted, possible & ~wanted);
      clauses.push(next);
      possible &= ~decided;
    }
    return clauses;
  }

  /** A clause, and the kinds that it decides. Objects share a range, so they are told apart last, by their heads. */
  private nextClause(inside: Kinds, outside: Kinds): [Clause, Kinds] {
    const { value } = this;
    const possible = inside | outside;
    const single = [inside, outside].find((kinds) => kinds === Kind.NIL || kinds === Kind.UNBOUND);
    if (single)
      return [clause('equal', value, immediate(single === Kind.NIL ? NIL : UNBOUND), single === inside), single];
    const answer = (lowestOf(possible) & inside) !== 0;
    const firstOther = lowestOf(answer ? outside : inside);
    const run = possible & (firstOther - 1) & ~(firstOther & OBJECT ? OBJECT : 0);
    if (run) return [clause('below', value, this.ceilingOf(run), answer), run];
    if (possible & Kind.PAIR) return [clause('below', value, lowestPair, (inside & Kind.PAIR) !== 0, false), Kind.PAIR];
    const alone = [inside, outside].find((kinds) => kinds === Kind.PROCEDURE || vectorHeads.has(kinds));
    const kind = alone ?? lowestOf(possible & ANY_VECTOR);
    const head = vectorHeads.get(kind);
    return [this.head(head ? 'equal' : 'below', head ?? RECORD_TAG, (inside & kind) !== 0), kind];
  }

  private unlessObject(): Clause[] {
    const { value, possible } = this;
    const small = possible & (Kind.PROCEDURE - 1);
    const clauses = possible & Kind.PAIR ? [clause('below', value, lowestPair, false, false)] : [];
    if (small === Kind.NIL) return [clause('equal', value, immediate(NIL), false), ...clauses];
    return small ? [clause('below', value, this.ceilingOf(small), false), ...clauses] : clauses;
  }

  private ceilingOf(kinds: Kinds): Operand {
    const ceiling = highestOf(kinds) === Kind.SYMBOL ? this.symbolLimit : ceilings.get(highestOf(kinds));
    return ceiling ? immediate(ceiling) : lowestPair;
  }

  private head(relation: Relation, bound: number, answer: boolean): Clause {
    const head = (writer: Writer): Operand => writer.compute('fetch', this.value, immediate(ObjectCell.HEAD));
    return { relation, operands: (writer) => [head(writer), immediate(bound)], when: true, answer };
  }
}

/** Ends the current block, and gives new ones for the true and the false answer. */
export function branchOn(writer: Writer, clauses: readonly Clause[]): readonly [Block, Block] {
  const ends = [writer.block('then'), writer.block('else')] as const;
  const endFor = (answer: boolean): Block => ends[answer ? 0 : 1];
  for (const { relation, operands, when, answer } of clauses) {
    const compared = operands(writer);
    const [decided, next] =
      clauses.length === 1 ? [endFor(answer), endFor(!answer)] : [writer.block('then'), writer.block('else')];
    writer.finish({ op: 'branch', relation, yes: when ? decided : next, no: when ? next : decided }, compared);
    if (clauses.length === 1) return ends;
    writer.current = decided;
    writer.jump(endFor(answer));
    writer.current = next;
  }
  writer.jump(endFor(!clauses[clauses.length - 1].answer));
  return ends;
}

/** Goes on only if the answer is true. */
export function insistOn(writer: Writer, decision: Decision, failure: Failure): void {
  if (decision === true) return;
  if (decision !== false && decision.slice(0, -1).every(({ answer }) => !answer)) {
    for (const { relation, operands, when, answer } of decision)
      writer.guard(relation, ...operands(writer), when !== answer, failure);
    return;
  }
  const [passed, failed] = decision ? branchOn(writer, decision) : [writer.block('unreached'), writer.current];
  writer.current = failed;
  writer.finish({ op: 'trap', failure });
  writer.current = passed;
}

export function limitOfKinds(kinds: Kinds): number {
  return kinds ? (ceilings.get(highestOf(kinds)) ?? WORD + 1) - 1 : BYTE;
}

export function registerFor(name: string, kinds: Kinds): Register {
  if (kinds & Kind.WORD && kinds & TRACED) throw new Error(`${name} may be both a word and a value that moves`);
  return register(name, limitOfKinds(kinds), (kinds & TRACED) !== 0);
}
