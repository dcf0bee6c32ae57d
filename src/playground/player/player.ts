/** Plays a program in a page of its own. The machine runs in slices, so it needs no worker. */
import type { Engine } from '../../emulator/engine.js';
import type { Ending } from '../../emulator/run.js';
import { decodeDrive, decodeGraphics } from '../../machine/formats/image.js';
import { targets } from '../../machine/targets.js';
import { byId } from '../dom.js';
import { Performer, type Playable } from '../stage/perform.js';
import { Stage } from '../stage/stage.js';
import { messageOf } from '../words.js';
import { unpack } from './unpack.js';

/** A program as text: its target and I/O mode, and its files, each compressed and in base 64. */
export type PackedProgram = Partial<Record<keyof Playable, string>>;

/** Says what went wrong, if anything did. */
export type Explain = (ending: Ending, engine: Engine) => string | undefined;

export async function unpackProgram(packed: PackedProgram): Promise<Playable> {
  const target = packed.target === 'gear' ? 'gear' : 'h5vm';
  const drive = decodeDrive(await unpack(packed.drive), targets[target]).value;
  const graphics = decodeGraphics(await unpack(packed.graphics), targets[target]).value;
  if (!drive || !graphics) throw new Error('the program is damaged');
  return { target, io: packed.io === 'text' ? 'text' : 'hex', image: await unpack(packed.image), drive, graphics };
}

export class Player {
  private readonly stage = new Stage(byId('stage', HTMLElement), document.body);
  private readonly restartButton = byId('restart', HTMLButtonElement);
  private readonly status = byId('status', HTMLElement);
  private running: Promise<void> | undefined;

  constructor() {
    this.restartButton.before(this.stage.muteButton);
  }

  /** Ends the run in hand, and then starts this one. */
  play(program: Playable, explain: Explain): void {
    this.restartButton.onclick = () => this.play(program, explain);
    this.stage.stop();
    const run = (this.running = Promise.resolve(this.running).then(async () => {
      if (run !== this.running) return;
      await this.perform(program, explain).catch((error) => this.say(`Internal error: ${messageOf(error)}`, true));
    }));
  }

  say(text: string, hasFailed = false): void {
    this.status.textContent = text;
    this.status.classList.toggle('failed', hasFailed);
  }

  private async perform(program: Playable, explain: Explain): Promise<void> {
    const { stage } = this;
    this.say('');
    stage.begin(program, byId('name', HTMLElement).textContent);
    // On a phone, the focus would bring up the keyboard over the program's first words.
    if (program.target === 'h5vm' && matchMedia('(pointer: fine)').matches) stage.focus();
    else this.restartButton.blur();
    const performer = new Performer(program, (update) => stage.answer(update));
    const failure = explain(await performer.play(), performer.engine);
    this.say(failure ?? 'The program has ended.', failure !== undefined);
  }
}
