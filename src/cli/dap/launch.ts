/** From the arguments of a `launch` request to a program that is ready to run. */
import { dirname, resolve } from 'node:path';
import * as v from 'valibot';
import { CommandError } from '../../debugger/command-error.js';
import { ProgramMap } from '../../debugger/inspect/program-map.js';
import { type ButtonScript, parseButtonScript } from '../../emulator/button-script.js';
import type { DebugInfo } from '../../machine/formats/debug-info.js';
import { type TargetName, targetNames, targets } from '../../machine/targets.js';
import { loadSource } from '../../source/load.js';
import { renderDiagnostics } from '../../source/render.js';
import { UsageError } from '../arguments.js';
import { Context } from '../command.js';
import { compilerFor, joinSources } from '../compile/sources.js';
import type { Program } from '../run/launcher.js';
import { DiskSourceTree } from '../run/source-tree.js';
import { loadDebugInfo, loadDrive, loadGraphics, loadImage } from '../stored-files.js';
import { buildProgram } from '../toolchain/driver.js';

const path = v.pipe(v.string(), v.nonEmpty());

/** docs/editors.md describes them. */
const LaunchArguments = v.object({
  program: path,
  link: v.optional(v.array(path), []),
  includePaths: v.optional(v.array(path), []),
  cwd: v.optional(v.string(), ''),
  target: v.optional(v.picklist(targetNames)),
  input: v.optional(v.string()),
  buttons: v.optional(path),
  stopOnEntry: v.optional(v.boolean()),
  noDebug: v.optional(v.boolean()),
});

export type LaunchArguments = v.InferOutput<typeof LaunchArguments>;

export interface Launchable {
  readonly settings: LaunchArguments;
  readonly program: Program;
  readonly map: ProgramMap;
  readonly buttons: ButtonScript | undefined;
}

/** `report` gets the compiler's messages. Throws a `CommandError` if there is nothing to run. */
export function prepareLaunch(given: unknown, report: (text: string) => void): Launchable {
  const { success, output: settings, issues } = v.safeParse(LaunchArguments, given);
  if (!success)
    throw new CommandError(`the launch setting '${v.getDotPath(issues[0]) ?? 'program'}' is missing or wrong`);

  let context = new Context('h5run');
  let program = load(settings, settings.target, context);
  // The Gear's library implies the Gear.
  if (!settings.target && context.diagnostics.all.some(({ id }) => id === 'wrong-target'))
    program = load(settings, 'gear', (context = new Context('h5run')));
  const { host, diagnostics, inputs } = context;
  const script = settings.buttons && loadSource(host, resolve(settings.cwd, settings.buttons), undefined, diagnostics);
  const buttons = script ? parseButtonScript(script, diagnostics) : undefined;
  if (diagnostics.all.length > 0) report(renderDiagnostics(diagnostics.all, { program: context.program }));
  const error = diagnostics.all.find(({ severity }) => severity === 'error');
  if (!program || error) throw new CommandError(`cannot run ${settings.program}: ${error?.message}`);
  const map = new ProgramMap(program.debug, new DiskSourceTree(dirname(inputs[0]), [...host.filesRead.keys()]));
  return { settings, program, map, buttons };
}

function load(
  settings: LaunchArguments,
  asked: TargetName | undefined,
  context: Context,
): (Program & { readonly debug?: DebugInfo }) | undefined {
  const absolute = (each: string): string => resolve(settings.cwd, each);
  const [main] = (context.inputs = [settings.program, ...settings.link].map(absolute));
  if (/\.h5bin$/i.test(main)) {
    const image = loadImage(main, context);
    const debug = image && loadDebugInfo(main, image, context);
    const target = targets[asked ?? debug?.target ?? 'h5vm'];
    const [drive, graphics] = [loadDrive, loadGraphics].map((each) => each(main, undefined, target, context));
    return image && { target, image, drive, graphics, debug };
  }
  try {
    // Only -O0 keeps every variable and call.
    const options = { level: 0, target: asked, includePaths: settings.includePaths.map(absolute) } as const;
    const compiler = compilerFor(options, undefined, joinSources(undefined, context), context);
    const linked = buildProgram({ target: asked, I: options.includePaths }, context, { compiler });
    return linked && { ...linked, target: targets[linked.debug.target] };
  } catch (error) {
    throw error instanceof UsageError ? new CommandError(error.message, error.fix) : error;
  }
}
