/** Translates a language's evaluator, which is written in Eloquent, with the user's extensions inside it. */
import { type Atom, type Constant, number, type Program, values } from '../../core/core.js';
import { findScript, pause } from '../../core/routines.js';
import { bundledLibrary } from '../../library/library.js';
import { targets } from '../../machine/targets.js';
import { Mailbox } from '../../runtime/evaluators/mailbox.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import { analyseEloquent } from '../eloquent/analyse.js';
import { type Parsed, unparsed } from '../eloquent/parse/parsed.js';
import type { Builtin } from '../eloquent/translate/builtins.js';
import { builtins } from '../eloquent/translate/builtins-all.js';
import { ofRoutine } from '../eloquent/translate/builtins-internal.js';
import { Literals } from '../eloquent/translate/literals.js';
import { translate } from '../eloquent/translate/translate.js';
import type { FrontEndOptions } from '../front-end.js';
import { compiledEvaluators } from './compiled-evaluators.js';
import type { Extension } from './language.js';
import type { Pool } from './pool.js';

/** What the names that an extension may call start with. */
const OFFERED = 'vsl-';

/**
 * Numbers the evaluator's symbols in the pool, and gives a way to get its Core. One without extensions is translated only
 * if that is asked for, which a build that has its assembly does not.
 */
export function prepareEvaluator(
  folder: string,
  extensions: readonly Extension[],
  pool: Pool,
  options: FrontEndOptions,
  diagnostics: Diagnostics,
): (() => Program) | undefined {
  const translated = (): Program | undefined => translateEvaluator(folder, extensions, pool, options, diagnostics);
  const key = `${folder} symbols`;
  const names = extensions.length === 0 ? compiledEvaluators().get(key) : undefined;
  let program = names ? undefined : translated();
  if (names) for (const name of JSON.parse(names)) pool.symbol(name);
  else if (!program) return undefined;
  else if (extensions.length === 0) compiledEvaluators().set(key, JSON.stringify(pool.names));
  return () => (program ??= translated()!);
}

function translateEvaluator(
  folder: string,
  extensions: readonly Extension[],
  pool: Pool,
  options: FrontEndOptions,
  diagnostics: Diagnostics,
): Program | undefined {
  const own = [...constants(pool, options), ofRoutine('find-script', findScript), ofRoutine('pause', pause)];
  const settings = { ...options, strict: false, builtins: new Map([...builtins, ...own]) };
  const inserted = extensions.map(({ forms, span }): Parsed => ({ kind: 'begin', forms: forms.map(unparsed), span }));
  const main = bundledLibrary.file(`evaluators/${folder}/main.h5elq`)!;
  const analysed = analyseEloquent(main, { ...settings, inserted, offered: OFFERED }, diagnostics);
  const literals = new Literals(pool, Mailbox.NAMES);
  return analysed && translate(analysed.program, analysed.resolution, { literals, known: settings.builtins });
}

/** The builtins by which an evaluator names what only the front end knows. Their operands are literal strings. */
function constants(pool: Pool, { target }: FrontEndOptions): [string, Builtin][] {
  const cells = new Map(Object.entries(Mailbox));
  const meanings: Record<string, (...texts: string[]) => Constant> = {
    symbol: (name) => pool.symbol(name),
    symbols: (names) => pool.list(names.split(' ').map((name) => pool.symbol(name))),
    mailbox: (name) => number(cells.get(name)!),
    drive: () => number(targets[target].drive.first),
  };
  return Object.entries(meanings).map(([name, meaning]) => [
    `%${name}`,
    {
      arity: meaning.length,
      extension: false,
      expand: (_, site, operands) => values(site, meaning(...operands.map(textOf))),
    },
  ]);
}

function textOf(string: Atom): string {
  let text = '';
  for (let rest = string; rest.kind === 'pair' && rest.car.kind === 'number'; rest = rest.cdr) {
    text += String.fromCharCode(rest.car.value);
  }
  return text;
}
