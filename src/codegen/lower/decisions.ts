/** Predicates as comparisons. What is already known of a value's kind saves most of them. */
import type { Failure } from '../../core/core.js';
import { Kind, type Kinds, TRACED } from '../../core/kinds.js';
import { FIRST_SYMBOL, NIL, ObjectCell, RECORD_TAG, SYMBOL_LIMIT, UNBOUND } from '../../runtime/layout.js';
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

export function isSameProcedure(x: Operand, y: Operand, possible: Kinds): Decision {
  const isProcedure = hasKind(x, possible, Kind.PROCEDURE);
  if (typeof isProcedure === 'boolean') return isProcedure && comparison('equal', x, y);
  return [clause('equal', x, y, false, false), ...isProcedure];
}

const highestOf = (kinds: Kinds): Kinds => 1 << (31 - Math.clz32(kinds));
const lowestOf = (kinds: Kinds): Kinds => kinds & -kinds;

/** What lies just above the values of each kind that does not move. */
const ceilings = new Map<Kinds, number>([
  [Kind.SCALAR, NIL],
  [Kind.NIL, UNBOUND],
  [Kind.UNBOUND, FIRST_SYMBOL],
  [Kind.SYMBOL, SYMBOL_LIMIT],
]);

export function hasKind(value: Operand, possible: Kinds, wanted: Kinds): Decision {
  if (possible & Kind.WORD) possible = (possible & ~Kind.WORD) | Kind.SCALAR;
  if (!(possible & wanted) || !(possible & ~wanted)) return (possible & wanted) !== 0;
  const clauses: Clause[] = [];
  for (let inside; (inside = possible & wanted) && possible & ~wanted;) {
    const outside = possible & ~wanted;
    const single = [inside, outside].find((kinds) => kinds === Kind.NIL || kinds === Kind.UNBOUND);
    if (single)
      return [...clauses, clause('equal', value, immediate(single === Kind.NIL ? NIL : UNBOUND), single === inside)];
    const answer = (lowestOf(possible) & wanted) !== 0;
    const firstOther = lowestOf(answer ? outside : inside);
    // Procedures and records share a range, so they are told apart last, by their heads.
    const run = possible & (firstOther - 1) & ~(firstOther === Kind.RECORD ? Kind.PROCEDURE : 0);
    if (run) {
      const ceiling = ceilings.get(highestOf(run));
      clauses.push(clause('below', value, ceiling ? immediate(ceiling) : lowestPair, answer));
      possible &= ~run;
    } else if (possible & Kind.PAIR) {
      clauses.push(clause('below', value, lowestPair, (wanted & Kind.PAIR) !== 0, false));
      possible &= ~Kind.PAIR;
    } else {
      const head = (writer: Writer): Operand => writer.compute('fetch', value, immediate(ObjectCell.HEAD));
      return [
        ...clauses,
        { relation: 'below', operands: (writer) => [head(writer), immediate(RECORD_TAG)], when: true, answer },
      ];
    }
  }
  return clauses;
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
