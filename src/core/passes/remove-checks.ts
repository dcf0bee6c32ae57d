/**
 * Takes Core and what value analysis found in it. Gives the same without the checks that cannot fail, and with the
 * tests whose answer is known replaced by it.
 *
 *     x = load FFFD; check scalar x; test pair x   →   x = load FFFD; %
 */
import type { Facts } from '../analyses/values.js';
import { primitive } from '../builder.js';
import { boolean, type Expression, nil, type Program, values } from '../core.js';
import { Kind, UNIQUE } from '../kinds.js';
import { rewrite } from '../walk.js';

export function removeChecks(program: Program, facts: Facts): Program {
  const answers = new Map<Expression, Expression>();
  for (const question of facts.questions) {
    const answer = settle(question, facts);
    if (answer) answers.set(question, answer);
  }
  if (answers.size === 0) return program;
  const expression = (part: Expression, original: Expression): Expression => {
    const answer = answers.get(original);
    if (!answer) return part;
    return part.kind === 'if' && answer.kind === 'if' ? { ...part, operands: answer.operands } : answer;
  };
  return { ...program, body: rewrite(program.body, { expression }) };
}

function settle(expression: Expression, facts: Facts): Expression | undefined {
  if ('tag' in expression && expression.tag !== undefined) {
    const hasTag = facts.hasTag(expression);
    if (hasTag === false && expression.kind === 'test') return values(expression.site, nil);
    // Where all the records that get here are of this type, it is enough that the operand is a record.
    return hasTag ? (settleByKinds(expression, facts) ?? { ...expression, tag: undefined }) : undefined;
  }
  return settleByKinds(expression, facts);
}

function settleByKinds(expression: Expression, facts: Facts): Expression | undefined {
  const { site } = expression;
  switch (expression.kind) {
    case 'check':
      return facts.operandKinds(expression) & ~expression.kinds ? undefined : values(site);
    case 'test': {
      const kinds = facts.operandKinds(expression);
      const undecided = kinds & expression.kinds && kinds & ~expression.kinds;
      return undecided ? undefined : values(site, boolean((kinds & expression.kinds) !== 0));
    }
    case 'if': {
      if (expression.operands[0].kind !== 'variable') return undefined;
      const kinds = facts.operandKinds(expression);
      return kinds & Kind.NIL && kinds !== Kind.NIL
        ? undefined
        : { ...expression, operands: [boolean(kinds !== Kind.NIL)] };
    }
    case 'primitive': {
      if (expression.name !== 'eq?') return undefined;
      const [left, right] = [facts.operandKinds(expression, 0), facts.operandKinds(expression, 1)];
      if (!(left & right & UNIQUE)) return values(site, nil);
      const eitherIsUnique = !(left & ~UNIQUE) || !(right & ~UNIQUE);
      return eitherIsUnique ? primitive(site, 'same?', ...expression.operands) : undefined;
    }
    default:
      return undefined;
  }
}
