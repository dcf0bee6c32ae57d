import { Parser } from '../../../grammar/hlisp/parser.js';
import { Quote, skipped, tokens } from '../../../grammar/hlisp/tokens.js';
import type { Constant } from '../../core/core.js';
import { bundledLibrary } from '../../library/library.js';
import { Diagnostics } from '../../source/diagnostics.js';
import { hasOpenBracket } from '../lisp/brackets.js';
import { type List, secondName, type SymbolicLanguage } from '../symbolic/language.js';
import type { Pool } from '../symbolic/pool.js';
import { Syntax } from '../symbolic/read.js';
import type { Datum } from './ast.js';
import { DatumVisitor } from './visitor.js';

const syntax = new Syntax({ skipped, tokens, Parser }, (file, diagnostics) => new DatumVisitor(file, diagnostics));

export const hlisp: SymbolicLanguage<Datum> = {
  name: 'hlisp',
  ending: '.hl',
  keywords: ['quote', 'if', 'label', 'lambda', 'macro'],
  hasEffects: false,
  createReader: (driveCells) => (file, diagnostics) => syntax.read(file, diagnostics, driveCells),
  isUnfinished(text) {
    const words = syntax.tokensOf(text);
    return hasOpenBracket(words) || words.at(-1)?.tokenType === Quote;
  },
  prelude: ({ strict }) =>
    strict ? [] : syntax.read(bundledLibrary.file('evaluators/hlisp/prelude.hl')!, new Diagnostics())!,
  subjectOf: (form) => (form.kind === 'list' ? secondName(form) : undefined),
  constantOf,
  lastingParts,
};

/** The outer lists of a definition are a third of a short one, and its closure holds just the parameters and body. */
function lastingParts(form: Datum): readonly Datum[] {
  const isHeaded = (datum: Datum, ...names: string[]): datum is List<Datum> =>
    datum.kind === 'list' && datum.items[0]?.kind === 'symbol' && names.includes(datum.items[0].name);
  if (!isHeaded(form, 'label', 'defun', 'defmacro')) return [form];
  return form.items.flatMap((item) => (isHeaded(item, 'lambda', 'macro') ? item.items : item));
}

function constantOf(datum: Datum, pool: Pool): Constant {
  switch (datum.kind) {
    case 'symbol':
      return pool.symbol(datum.name, datum.span);
    case 'list':
      return pool.list(datum.items.map((item) => constantOf(item, pool)));
    case 'quotation': {
      let quoted = constantOf(datum.datum, pool);
      for (let count = 0; count < datum.quotes; count++) quoted = pool.list([pool.symbol('quote'), quoted]);
      return quoted;
    }
  }
}
