import { Parser } from '../../../grammar/prevsl/parser.js';
import { skipped, tokens } from '../../../grammar/prevsl/tokens.js';
import { type Constant, nil } from '../../core/core.js';
import { hasOpenBracket } from '../lisp/brackets.js';
import { secondName, type SymbolicLanguage } from '../symbolic/language.js';
import type { Pool } from '../symbolic/pool.js';
import { Syntax } from '../symbolic/read.js';
import type { TopLevelForm } from './ast.js';
import { checkGotos, type Labels } from './gotos.js';
import { readSources } from './sources.js';
import { FormVisitor } from './visitor.js';

const syntax = new Syntax({ skipped, tokens, Parser }, (file, diagnostics) => new FormVisitor(file, diagnostics));

export const prevsl: SymbolicLanguage<TopLevelForm> = {
  name: 'prevsl',
  ending: '.vsl',
  keywords: [],
  hasEffects: true,
  createReader(driveCells) {
    const topLevel: Labels = { names: new Set() };
    return (file, diagnostics) => {
      const forms = syntax.read(file, diagnostics, driveCells);
      for (const form of forms ?? []) if (form.kind !== 'source') checkGotos(form, topLevel, diagnostics);
      return forms;
    };
  },
  isUnfinished: (text) => hasOpenBracket(syntax.tokensOf(text)),
  extensions: readSources,
  subjectOf: (form) => (form.kind === 'list' ? secondName(form) : undefined),
  constantOf,
};

/** By the time that a `source` form is reached its work is done, and it is `()`. */
function constantOf(form: TopLevelForm, pool: Pool): Constant {
  if (form.kind === 'source') return nil;
  if (form.kind === 'symbol') return pool.symbol(form.name, form.span);
  return pool.list(form.items.map((item) => constantOf(item, pool)));
}
