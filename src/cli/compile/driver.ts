/** What `h5elqc` does with its command line: build, print a form, run, or hold a session. */
import { targets } from '../../machine/targets.js';
import { spelling, UsageError } from '../arguments.js';
import { type Context, ExitCode } from '../command.js';
import { inputPath } from '../node-host.js';
import { writeOutputs } from '../outputs.js';
import type { Restartable } from '../run/driver.js';
import { type RunOptions, runOptions } from '../run/options.js';
import { buildFiles, buildProgram, type Compiler } from '../toolchain/driver.js';
import { kindOf } from '../toolchain/inputs.js';
import type { BuildOptions } from '../toolchain/options.js';
import { compileOptionsOf, type LanguageOptions } from './options.js';
import { compilerFor, EXPRESSION, joinSources } from './sources.js';

type Options = LanguageOptions & BuildOptions & RunOptions;

export async function compileAsAsked(options: Options, context: Context): Promise<ExitCode | void> {
  checkUsage(options, context.inputs);
  if (options.playground) return (await import('../web/serve.js')).servePlayground(options.port, context);
  const settings = compileOptionsOf(options);
  if (options.repl) return (await import('../repl/repl.js')).repl(settings, options, context);

  const compilerIn = (round: Context): Compiler => {
    if (options.e !== undefined) round.inputs = [EXPRESSION, ...round.inputs];
    const joined = options.S || options.c ? undefined : joinSources(settings.language, round);
    return compilerFor(settings, options.e, joined, round);
  };
  if (options.serve) {
    const { serveLive } = await import('../web/live.js');
    return serveLive(options.port, context, (round) => buildProgram(options, round, { compiler: compilerIn(round) }));
  }
  if (!options.watch) return compileOnce(compilerIn(context), options, context);
  const { watch } = await import('../watch/watch.js');
  return watch(context, (round, restartable) => compileOnce(compilerIn(round), options, round, restartable));
}

async function compileOnce(
  compiler: Compiler,
  options: Options,
  context: Context,
  restartable?: Restartable,
): Promise<ExitCode | void> {
  if (options.emit) return printForm(compiler, options, context);
  if (!runs(options)) return buildFiles(options, context, { compiler });

  const program = buildProgram(options, context, { compiler });
  if (!program) return ExitCode.INPUT_ERROR;
  const { runProgram } = await import('../run/driver.js');
  const display = options.e === undefined ? 'message' : 'output';
  return runProgram({ ...program, target: targets[program.debug.target] }, options, context, display, restartable);
}

/** With an option that asks for a file, `-e` only supplies the source. */
function runs({ run, repl, e, S, c, o, format, emit }: Options): boolean {
  return !!(run || repl) || (e !== undefined && !S && !c && o === undefined && !format && !emit);
}

function checkUsage(options: Options, inputs: readonly string[]): void {
  const given = (names: readonly string[]): string[] =>
    Object.entries(options).flatMap(([name, value]) =>
      names.includes(name) && value !== undefined ? spelling(name) : [],
    );
  const clash = (flags: readonly string[]): void => {
    if (flags.length > 1) throw new UsageError(`${flags[0]} cannot go with ${flags[1]}`);
  };
  const { playground, port, ...others } = options;
  if (playground)
    clash(['--playground', ...inputs, ...given(Object.keys(others).filter((name) => /^[a-z]/i.test(name)))]);
  else if (port !== undefined && !options.serve)
    throw new UsageError('--port is for serving', 'add --serve or --playground');
  const [watching] = given(['serve', 'watch']);
  if (watching) clash([watching, ...given(['repl', 'debug', 'script', 'print-makefile'])]);
  if (watching && inputs.includes('-')) throw new UsageError(`${watching} cannot read standard input again`);
  if (options.serve) {
    clash([
      '--serve',
      ...given(['S', 'c', 'emit', 'run', 'o', 'format', 'MD', 'MF', 'ML', ...Object.keys(runOptions)]),
    ]);
  }
  clash(given(['S', 'c', 'emit', 'run', 'repl']));
  clash(given(['e', 'repl']));
  if (options.emit) clash(['--emit', ...given(['format', 'map', 'listing', 'MD', 'MF', 'ML'])]);
  if (options.repl) clash(['--repl', ...given(['map', 'listing', 'Werror'])]);
  const [mode] = given(['run', 'repl', 'e']);
  const [forRunning] = given(Object.keys(runOptions).filter((name) => name !== 'stats'));
  if (options.stats) clash(['--stats', ...given(['S', 'c', 'emit'])]);
  if (runs(options)) clash([mode, ...given(['o', 'format', 'MD', 'MF', 'ML'])]);
  else if (forRunning) throw new UsageError(`${forRunning} is for running a program`, 'add --run');
}

function printForm(compiler: Compiler, { o = '-', Werror }: Options, { inputs, host, diagnostics }: Context): void {
  if (inputs.length !== 1) throw new UsageError(inputs.length === 0 ? 'no input files' : '--emit takes one input');
  const path = inputPath(inputs[0]);
  if (kindOf(path, { compiler }, host) !== 'source')
    throw new UsageError(`--emit takes a Lisp source, and ${path} is none`);
  const contents = compiler.compile(path, host);
  if (Werror) diagnostics.promoteWarnings();
  if (diagnostics.errorCount === 0) writeOutputs([{ path: o, contents }], host, diagnostics);
}
