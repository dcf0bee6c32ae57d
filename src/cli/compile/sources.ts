/** Which of the inputs of `h5elqc` make up the program, and in which language. */
import { compile, type CompileOptions } from '../../pipeline/compile.js';
import { type LanguageName, languageNames, languageOf, languages } from '../../pipeline/languages.js';
import { type Diagnostic, Diagnostics } from '../../source/diagnostics.js';
import { loadSource } from '../../source/load.js';
import { SourceFile } from '../../source/source-file.js';
import { UsageError } from '../arguments.js';
import type { Context } from '../command.js';
import { inputPath } from '../node-host.js';
import { type Compiler, kindOf } from '../toolchain/inputs.js';
import { mayBeSource } from './options.js';

/** The name of the program that `-e` gives. */
export const EXPRESSION = '<expression>';

/** The sources of one program, in order. */
export interface Joined {
  readonly language: LanguageName;
  readonly paths: readonly string[];
}

/** Finds the sources that make one program together, if there are several, and leaves just the first as an input. */
export function joinSources(asked: LanguageName | undefined, context: Context): Joined | undefined {
  const { host } = context;
  const steps = { compiler: { accepts: mayBeSource, compile: () => undefined } };
  // A file that cannot be read is left for the build to report.
  const isSource = (path: string): boolean =>
    path === EXPRESSION || (kindOf(path, steps, host) === 'source' && host.read(path).kind === 'file');
  const inputs = context.inputs.map(inputPath);
  const sources = inputs.filter(isSource);
  if (sources.length < 2) return undefined;

  const named = sources.find((path) => languageOf(path));
  const language = asked ?? languageOf(named ?? '') ?? 'eloquent';
  const foreign = asked ? undefined : sources.find((path) => (languageOf(path) ?? language) !== language);
  if (foreign) throw twoPrograms(named, foreign, 'they are in different languages, so build each on its own');
  if (!languages[language].translateAll) {
    const form = language === 'flisp' ? 'fLisp with (import name)' : 'Eloquent with (#include "file")';
    throw twoPrograms(sources[0], sources[1], `bring the others in from the first, in ${form}`);
  }
  context.inputs = inputs.filter((path, index) => !isSource(path) || index === inputs.indexOf(sources[0]));
  // An expression uses what the files define.
  return { language, paths: sources[0] === EXPRESSION ? [...sources.slice(1), EXPRESSION] : sources };
}

function twoPrograms(first: string | undefined, second: string, fix: string): UsageError {
  return new UsageError(`${first} and ${second} are both programs, and an image holds one`, fix);
}

export function compilerFor(
  settings: CompileOptions,
  expression: string | undefined,
  joined: Joined | undefined,
  { diagnostics }: Context,
): Compiler {
  return {
    accepts: mayBeSource,
    compile(path, host) {
      const { paths, language } = joined?.paths.includes(path)
        ? joined
        : { paths: [path], language: settings.language };
      const files = paths.map((each) =>
        each === EXPRESSION && expression !== undefined
          ? new SourceFile(each, expression)
          : loadSource(host, each, undefined, diagnostics),
      );
      if (!files.every((file) => file !== undefined)) return undefined;
      const found = new Diagnostics();
      const text = compile(files[0], { ...settings, language, host, laterFiles: files.slice(1) }, found);
      const isAssumed = !language && !languageOf(path) && path !== EXPRESSION;
      for (const each of isAssumed ? withAssumedLanguage(found.all, path) : found.all) diagnostics.add(each);
      return text;
    },
  };
}

/** Adds to the first error that the file at `path` was read as Eloquent for want of a known ending. */
export function withAssumedLanguage(diagnostics: readonly Diagnostic[], path: string): Diagnostic[] {
  const first = diagnostics.find(({ severity }) => severity === 'error');
  const others = languageNames.filter((name) => name !== 'eloquent').join('|');
  const message = `${path} was read as Eloquent, since its name does not tell; for another language add --lang ${others}`;
  return diagnostics.map((each) => (each === first ? { ...each, notes: [...(each.notes ?? []), { message }] } : each));
}
