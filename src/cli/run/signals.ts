/** Holds off the signals that end a process, while there is a terminal to restore or a file to finish. */

const ENDING_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];

export class SignalGuard {
  private pending: NodeJS.Signals | undefined;

  constructor(private readonly interrupt: () => void) {}

  hold(): void {
    for (const signal of ENDING_SIGNALS) process.on(signal, this.receive);
  }

  readonly receive = (signal?: NodeJS.Signals): void => {
    this.pending ??= signal;
    this.interrupt();
  };

  /** If a signal came, the process now dies of it, which is what tells a shell or Make to stop too. */
  release(): void {
    for (const signal of ENDING_SIGNALS) process.off(signal, this.receive);
    if (!this.pending) return;
    process.kill(process.pid, this.pending);
    process.exit(128 + process.getBuiltinModule('node:os').constants.signals[this.pending]);
  }
}
