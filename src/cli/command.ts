/** What all the commands share: their command line, `--help`, `--version`, messages and exit codes. */
import type { InferredOptionTypes, Options } from 'yargs';
import manifest from '../../package.json' with { type: 'json' };
import { Diagnostics } from '../source/diagnostics.js';
import { renderDiagnostics } from '../source/render.js';
import { respell, UsageError } from './arguments.js';
import { formatHelp } from './help.js';
import { NodeHost } from './node-host.js';
import {
  ClosedPipe,
  Descriptor,
  StreamError,
  wantsColour,
  writeStandardError,
  writeStandardOutput,
} from './streams.js';
import { describeError, errorCode } from './system-errors.js';

export const ExitCode = { SUCCESS: 0, INPUT_ERROR: 1, USAGE: 2, RUN_ERROR: 3 } as const;
export type ExitCode = (typeof ExitCode)[keyof typeof ExitCode];

/**
 * yargs's descriptions of options, by name. A name of one letter, or with a capital, takes one dash, as `-MD` does.
 * Values are best declared as strings, and read with `decimalOption`. Of an option given twice the last holds, unless
 * it is an `array`.
 */
export type OptionTable = Readonly<Record<string, Options>>;
export type OptionValues<Table extends OptionTable> = InferredOptionTypes<Table>;

export interface Command<Table extends OptionTable> {
  readonly name: string;
  /** What follows the name in the usage line. */
  readonly usage: string;
  readonly summary: string;
  /** A command line, and what it does. */
  readonly examples: readonly (readonly [string, string])[];
  readonly options: Table;
  /** May throw `UsageError`. Without a code of its own, the command fails just if it reported an error. */
  run(options: OptionValues<Table>, context: Context): ExitCode | void | Promise<ExitCode | void>;
}

/** One run of a command. */
export class Context {
  readonly diagnostics = new Diagnostics();
  /** The arguments that are not options, as they were typed. */
  inputs: readonly string[] = [];
  private printed = 0;

  constructor(
    readonly program: string,
    readonly host = new NodeHost(),
  ) {}

  /** Prints the diagnostics that are new. The end of the command does so too. */
  flush(): void {
    const fresh = this.diagnostics.all.slice(this.printed);
    if (fresh.length === 0) return;
    this.printed = this.diagnostics.all.length;
    writeStandardError(renderDiagnostics(fresh, { program: this.program, colour: wantsColour(Descriptor.ERROR) }));
  }
}

export async function runCommand<const Table extends OptionTable>(command: Command<Table>): Promise<void> {
  const context = new Context(command.name);
  const { diagnostics } = context;
  let code: ExitCode | void = undefined;
  try {
    code = await dispatch(command, process.argv.slice(2), context);
  } catch (error) {
    if (error instanceof UsageError) {
      diagnostics.error('usage', undefined, error.message, { fix: error.fix ?? `see ${command.name} --help` });
      code = ExitCode.USAGE;
    } else if (error instanceof StreamError) {
      diagnostics.error('stream', undefined, error.message);
    } else if (!(error instanceof ClosedPipe)) {
      const detail = process.env.H5ELQ_STACK && error instanceof Error ? error.stack : describeError(error);
      diagnostics.error('internal', undefined, `internal error: ${detail}`, {
        fix: 'this is a fault in h5elq; please report it, with the input',
      });
    }
  }
  context.flush();
  process.exitCode = code ?? (diagnostics.errorCount > 0 ? ExitCode.INPUT_ERROR : ExitCode.SUCCESS);
}

async function dispatch<Table extends OptionTable>(
  command: Command<Table>,
  commandLine: readonly string[],
  context: Context,
): Promise<ExitCode | void> {
  const table: OptionTable = {
    ...command.options,
    help: { alias: 'h', type: 'boolean', describe: 'Print this help' },
    version: { type: 'boolean', describe: 'Print the version' },
  };
  const { options, inputs } = respell(commandLine, table);
  if (options.includes('--version')) return writeStandardOutput(`${command.name} ${manifest.version}\n`);

  // yargs asks for the current folder as soon as it is loaded.
  if (!checkCurrentFolder(context.diagnostics)) return;
  const { default: yargs } = await import('yargs');
  const parser = yargs().locale('en').help(false).version(false);
  if (options.includes('--help')) return writeStandardOutput(await formatHelp(parser, { ...command, options: table }));
  parser
    .parserConfiguration({ 'boolean-negation': false, 'camel-case-expansion': false, 'parse-numbers': false })
    .options(table)
    .fail((message, error) => {
      throw error instanceof UsageError ? error : new UsageError(message);
    });

  context.inputs = inputs;
  // yargs cannot follow a generic table through `options`, but these are the values of that very table.
  return command.run(parser.parseSync(options) as OptionValues<Table>, context);
}

function checkCurrentFolder(diagnostics: Diagnostics): boolean {
  try {
    process.cwd();
    return true;
  } catch (error) {
    const reason = errorCode(error) === 'ENOENT' ? 'it has been deleted' : describeError(error);
    diagnostics.error('no-current-folder', undefined, `cannot use the current folder: ${reason}`, {
      fix: 'change to another with cd',
    });
    return false;
  }
}
