/** `--watch`: does a command's work again whenever a file that it read changes. */
import { harmless } from '../../source/excerpt.js';
import { Context } from '../command.js';
import type { Restartable } from '../run/driver.js';
import { standardInput } from '../run/input.js';
import { writeStandardError } from '../streams.js';
import { WatchedHost } from './watched-host.js';

/** One build, and one run if that is asked for. It gets a fresh context each time, and may give an exit code. */
export type Round = (context: Context, restartable: Restartable) => Promise<unknown> | unknown;

/** Goes on until a signal ends the process, or the player quits. All rounds share the process, which stays warm. */
export async function watch({ program, inputs }: Context, round: Round): Promise<void> {
  const say = (text: string): void => writeStandardError(`${program}: ${harmless(text)}\n`);
  const input = sharedInput();
  const folder = process.cwd();
  for (;;) {
    enter(folder);
    const host = new WatchedHost(folder);
    const context = new Context(program, host);
    context.inputs = inputs;
    const [outdated, quitting] = [new AbortController(), new AbortController()];
    const change = host.nextChange(quitting.signal).finally(() => outdated.abort());
    let code: unknown;
    try {
      code = await round(context, { outdated: outdated.signal, quit: () => quitting.abort(), input });
    } catch (error) {
      quitting.abort();
      throw error;
    } finally {
      context.flush();
    }
    if (!outdated.signal.aborted && !quitting.signal.aborted) {
      say(
        `${code || context.diagnostics.errorCount > 0 ? 'failed' : 'done'}; watching for changes until you press Ctrl-C`,
      );
    }
    const path = await change;
    if (path === undefined || quitting.signal.aborted) return;
    say(`${path} has changed`);
  }
}

/** The current folder may have been replaced by another of its name, as by a checkout. */
function enter(folder: string): void {
  try {
    process.chdir(folder);
  } catch {
    // The build reports the files that are missing.
  }
}

/** A read cannot be called off, so one that a run has left waiting is handed to the next. */
function sharedInput(): Restartable['input'] {
  const read = standardInput();
  let waiting: Promise<Uint8Array> | undefined;
  return () => (waiting ??= read().finally(() => (waiting = undefined)));
}
