/** The debugger's engine on a launched program, with the editor's debug console for its input and output. */
import { Debuggee } from '../../debugger/control/debuggee.js';
import type { Launch } from '../../debugger/control/history.js';
import { createEngine } from '../../emulator/create-engine.js';
import { boot } from '../../emulator/engine.js';
import { Run, type RunHost } from '../../emulator/run.js';
import type { Launchable } from './launch.js';

/** Typed in the debug console, it ends the input. */
const END_OF_INPUT = '^D';

export class Machine {
  readonly debuggee: Debuggee;
  /** Set while the program waits for a line. To give it nothing interrupts the wait. */
  private supply: ((bytes: Uint8Array | undefined) => void) | undefined;
  /** The input of the launch settings, as far as it has not been given to the program. */
  private pending: string | undefined;

  constructor(
    readonly launchable: Launchable,
    private readonly print: (text: string, category: 'stdout' | 'console') => void,
  ) {
    const { settings, program, map, buttons } = launchable;
    const hasButtons = program.target.name === 'gear' && settings.input === undefined;
    const decoder = new TextDecoder();
    const host: RunHost = {
      input: () => this.input(),
      output: (bytes) => print(decoder.decode(bytes, { stream: true }), 'stdout'),
      breathe: () => new Promise((resolve) => setImmediate(resolve)),
      buttons: hasButtons ? (frame) => buttons?.(frame) ?? 0 : undefined,
    };
    const launch: Launch = (intercept) => {
      this.pending = settings.input;
      const { target, image, drive, graphics } = program;
      const run = new Run((devices) => boot(createEngine(target, intercept(devices)), image, drive, graphics), host, {
        io: map.debug.io,
      });
      return Object.assign(run, { conclude() {} });
    };
    this.debuggee = new Debuggee(map, { launch, hasButtons });
  }

  /** Gives whether the program was waiting for the line. */
  type(line: string): boolean {
    return this.answer(new TextEncoder().encode(line === END_OF_INPUT ? '' : `${line}\n`));
  }

  pause(): void {
    this.debuggee.pause();
    this.answer(undefined);
  }

  private answer(bytes: Uint8Array | undefined): boolean {
    const { supply } = this;
    this.supply = undefined;
    supply?.(bytes);
    return supply !== undefined;
  }

  private async input(): Promise<Uint8Array | undefined> {
    const { pending } = this;
    if (pending !== undefined) {
      this.pending = '';
      return new TextEncoder().encode(pending);
    }
    this.print(`The program wants input. Type a line here, or ${END_OF_INPUT} for the end.\n`, 'console');
    return new Promise((resolve) => (this.supply = resolve));
  }
}
