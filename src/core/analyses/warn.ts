/** Warnings about what value analysis proves will go wrong if it is reached. */
import { traps } from '../../machine/traps.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { Span } from '../../source/source-file.js';
import { accepts, type Expression, type Failure, wrongArity } from '../core.js';
import { describeKinds, Kind, UNIQUE } from '../kinds.js';
import type { Facts } from './values.js';

interface Warning {
  readonly id: string;
  readonly message: string;
  readonly fix?: string;
}

export function warnOfMistakes(facts: Facts, diagnostics: Diagnostics): void {
  const warnings = new Map<Span, Warning>();
  for (const question of facts.questions) {
    const warning = warningFor(question, facts);
    if (!warning) continue;
    const { span } = question.site;
    if (!span.file.bundled && !warnings.has(span)) warnings.set(span, warning);
  }
  const inOrder = [...warnings].sort(([a], [b]) =>
    a.file === b.file ? a.start - b.start : a.file.name < b.file.name ? -1 : 1,
  );
  for (const [span, { id, message, fix }] of inOrder) diagnostics.warning(id, span, message, { fix });
}

function mustTrap({ trap, expected }: Failure, found?: string): Warning {
  const cause = expected ? `it needs ${expected}` : traps[trap].meaning;
  const message = `this traps (${trap}) if it is reached: ${cause}${found ? `, and gets ${found}` : ''}`;
  return { id: 'must-trap', message };
}

function warningFor(expression: Expression, facts: Facts): Warning | undefined {
  switch (expression.kind) {
    case 'check': {
      const kinds = facts.operandKinds(expression);
      if (expression.failure.trap === 'error') return undefined;
      if (expression.tag !== undefined && kinds === Kind.RECORD && facts.hasTag(expression) === false)
        return mustTrap(expression.failure, 'a record of another type');
      if (!kinds || kinds & expression.kinds) return undefined;
      const mayBeWide = kinds === Kind.PAIR && expression.kinds === Kind.SCALAR;
      const fix = mayBeWide ? 'a number above FF is a pair, which add16 and its kin take' : undefined;
      return { ...mustTrap(expression.failure, describeKinds(kinds)), fix };
    }
    case 'trap':
      return expression.failure.trap === 'arity' ? mustTrap(expression.failure) : undefined;
    case 'call': {
      const { lambdas, others } = facts.targets(expression);
      const count = expression.operands.length - 1;
      if (others || lambdas.length === 0 || lambdas.some((lambda) => accepts(lambda, count))) return undefined;
      return mustTrap(wrongArity(lambdas[0]), String(count));
    }
    case 'primitive': {
      if (expression.name !== 'eq?') return undefined;
      const operands = [facts.operandKinds(expression, 0), facts.operandKinds(expression, 1)];
      const hopeless = operands.find((kinds) => kinds && !(kinds & UNIQUE));
      if (!hopeless) return undefined;
      const message = `'eq?' is true only of procedures, symbols, vectors and records, so with ${describeKinds(hopeless)} it is always %`;
      return { id: 'eq-of-non-procedure', message, fix: "to compare other values, use 'same?'" };
    }
    default:
      return undefined;
  }
}
