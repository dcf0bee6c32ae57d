/**
 * Takes Core and what flow analysis found in it. Gives the same without the checks that cannot fail, and with the
 * tests whose answer is known replaced by it.
 *
 *     x = load FFFD; check scalar x; test pair x   →   x = load FFFD; %
 */
import type { Facts } from '../analyse-flow.js';
import { primitive } from '../builder.js';
import { boolean, type Expression, nil, type Program, values } from '../core.js';
import { Kind } from '../kinds.js';
import { rewrite } from '../walk.js';

export function removeChecks(program: Program, facts: Facts): Program {
  return { ...program, body: rewrite(program.body, (expression, original) => settle(expression, original, facts)) };
}

function settle(expression: Expression, original: Expression, facts: Facts): Expression {
  const { site } = expression;
  switch (expression.kind) {
    case 'check':
      return facts.operandKinds(original) & ~expression.kinds ? expression : values(site);
    case 'test': {
      const kinds = facts.operandKinds(original);
      const undecided = kinds & expression.kinds && kinds & ~expression.kinds;
      return undecided ? expression : values(site, boolean((kinds & expression.kinds) !== 0));
    }
    case 'if': {
      const kinds = facts.operandKinds(original);
      return kinds & Kind.NIL && kinds !== Kind.NIL
        ? expression
        : { ...expression, operands: [boolean(kinds !== Kind.NIL)] };
    }
    case 'primitive': {
      if (expression.name !== 'eq?') return expression;
      const [left, right] = [facts.operandKinds(original, 0), facts.operandKinds(original, 1)];
      if (!(left & right & Kind.PROCEDURE)) return values(site, nil);
      const eitherIsProcedure = left === Kind.PROCEDURE || right === Kind.PROCEDURE;
      return eitherIsProcedure ? primitive(site, 'same?', ...expression.operands) : expression;
    }
    default:
      return expression;
  }
}
