import { machineScript } from 'embedded:scripts';
import { byId, element } from '../dom.js';
import type { Update } from '../stage/perform.js';
import { Stage } from '../stage/stage.js';
import { counted } from '../words.js';
import type { Program } from '../workers/build.js';
import type { Job, Outcome, Report } from '../workers/machine.js';
import { addressOf } from './script-address.js';

/** The pane in which a program runs. Each run has a worker of its own. */
export class Runner {
  private readonly stage = new Stage(byId('stage', HTMLElement));
  private readonly state = byId('state', HTMLElement);
  private readonly steps = byId('steps', HTMLElement);
  private readonly verdict = byId('verdict', HTMLElement);
  private readonly stopper = byId('stop', HTMLButtonElement);
  private worker: Worker | undefined;
  /** Whether the stage shows a run, which a build must not take away. */
  private hasRun = false;

  constructor() {
    this.steps.after(this.stage.muteButton);
  }

  /** Ends any run without a word, and empties the pane. */
  reset(state = 'Ready'): void {
    this.end(state);
    this.stage.clear();
    this.steps.textContent = '';
    this.verdict.replaceChildren();
    this.hasRun = false;
  }

  awaitBuild(): void {
    this.reset('Compiling');
    this.stopper.disabled = false;
  }

  suit({ debug }: Program): void {
    if (!this.hasRun) this.stage.suit(debug.target);
  }

  /** `mayTakeFocus` says whether the user is not typing elsewhere. */
  start(job: Job, mayTakeFocus: () => boolean, finish: (outcome: Outcome) => void): void {
    const { target, io } = job.program.debug;
    this.awaitBuild();
    this.hasRun = true;
    this.stage.begin({ target, io, image: job.program.image }, job.name);
    if (target === 'gear' && mayTakeFocus()) this.stage.focus();

    const worker = (this.worker = new Worker(addressOf(machineScript)));
    worker.onmessage = async ({ data }: MessageEvent<Report>) => {
      if (worker !== this.worker) return;
      if ('outcome' in data) {
        this.conclude(data.outcome);
        return finish(data.outcome);
      }
      this.showProgress(data.update);
      if (data.update.waitsFor === 'input' && mayTakeFocus()) this.stage.focus();
      worker.postMessage(await this.stage.answer(data.update));
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.end(`Internal error: ${event.message ?? 'this browser cannot run the machine'}`);
    };
    worker.postMessage(job);
  }

  stop(): void {
    if (this.worker) this.stage.stop();
    else if (!this.stopper.disabled) this.end('Stopped');
  }

  private showProgress({ waitsFor, steps }: Update): void {
    const state = waitsFor === 'input' ? 'Waiting for input' : 'Running';
    // A screen reader would announce it each time.
    if (this.state.textContent !== state) this.state.textContent = state;
    this.steps.textContent = counted(steps, 'step');
  }

  private conclude({ hasHalted, steps, value, problem, backtrace = [] }: Outcome): void {
    this.end(problem ? 'Failed' : hasHalted ? 'Finished' : 'Stopped');
    this.steps.textContent = counted(steps, 'step');
    if (value !== undefined) this.verdict.append(`=> ${value}`);
    if (!problem) return;
    const heading = `${problem.where ? `${problem.where}: ` : ''}${problem.message}`;
    const lines = [...problem.details, ...backtrace].map((line) => `\n  ${line}`);
    this.verdict.append(element('strong', { className: 'error' }, heading), ...lines);
  }

  private end(state: string): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.stage.stop();
    this.state.textContent = state;
    if (document.activeElement === this.stopper) byId('run', HTMLButtonElement).focus();
    this.stopper.disabled = true;
  }
}
