/** From a checked program to Core. */
import { type Atom, type Program, type Site, unbound } from '../../../core/core.js';
import { hex } from '../../../machine/hex.js';
import { quote } from '../../../machine/quote.js';
import { isNumber, Note } from '../../../runtime/flisp/layout.js';
import type { Module } from '../ast.js';
import type { Resolution } from '../bindings.js';
import type { Draft } from './code.js';
import { Context } from './context.js';
import { Translator } from './expressions.js';
import { routines } from './routines.js';
import { partsOf, type Value, valueOf, withoutNull } from './values.js';

export function translate(
  module: Module,
  resolution: Resolution,
): { program: Program; notes: string[]; untranslated: Site[] } {
  const context = new Context();
  const { code, values, inference } = context;
  const translator = new Translator(context, resolution);
  const site = { span: module.span.file.span(0, 0), scope: { name: 'top level' } };
  let boxes: Draft = [];
  let forms: Draft = [];
  let result: Atom = unbound;

  // The procedures stand between the globals, which they use, and the forms, which may call them.
  const lambdas = inference.solve(() => {
    const globals = [...resolution.globals.values()];
    code.site = site;
    code.switchTo((boxes = []));
    for (const global of globals) translator.variables.createGlobal(global);
    code.switchTo((forms = []));
    for (const global of globals) if (global.isUsedEarly) translator.variables.reset(global);
    result = leave(translator.body(module.body, true), context);
  });
  code.site = site;
  const body = code.finish(
    [...boxes, ...(lambdas.length > 0 ? [{ kind: 'fix', lambdas } as const] : []), ...forms],
    [result],
  );
  const types = [...values.tags].map(([type, tag]) => `"${Note.TYPE}" ${hex(tag)} ${quote(type)}`);
  const results = translator.results.map(([name, given]) => {
    const { length } = partsOf(given);
    return `"${Note.RESULT}" ${quote(name)} ${quote(length > 1 ? withoutNull(given)[0] : '')} ${length}`;
  });
  const translated = new Set(lambdas.map((lambda) => lambda.site.span));
  const untranslated = [...resolution.functions].flatMap(([name, { form }]) =>
    translated.has(form.span) ? [] : [{ span: form.span, scope: { name } }],
  );
  return { program: { body, open: false }, notes: ['language "flisp"', ...types, ...results], untranslated };
}

/** The program's value as one atom. A number is left in cells of the runtime, and `unbound` says to look there. */
function leave(value: Value, { code, values }: Context): Atom {
  if (!value.types.some(isNumber)) return values.toObject(value);
  const left = values.dispatch(value, (type, single) => {
    if (isNumber(type)) code.foreign(routines.result, values.tagOf(type), ...single.atoms);
    return valueOf('str', isNumber(type) ? unbound : values.toObject(single));
  });
  return left.atoms[0];
}
