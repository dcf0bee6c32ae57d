/** The script of the page that plays a program. The machine runs in slices, so it needs no worker. */
import type { Ending } from '../../emulator/run.js';
import { hex } from '../../machine/hex.js';
import { decodeDrive } from '../../machine/formats/image.js';
import { targets } from '../../machine/targets.js';
import { trapNamed, traps } from '../../machine/traps.js';
import { fromBase64 } from '../base64.js';
import { byId } from '../dom.js';
import { describeBadInput, Performer, type Playable } from '../stage/perform.js';
import { Stage } from '../stage/stage.js';
import { messageOf } from '../words.js';

const root = byId('stage', HTMLElement);
const status = byId('status', HTMLElement);
const stage = new Stage(root, document.body);

async function unpack(text = ''): Promise<Uint8Array> {
  const stream = new Blob([fromBase64(text)]).stream().pipeThrough(new DecompressionStream('deflate'));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

async function load({ dataset }: HTMLElement): Promise<Playable> {
  const target = dataset.target === 'gear' ? 'gear' : 'h5vm';
  const { value: drive, problem } = decodeDrive(await unpack(dataset.drive), targets[target]);
  if (!drive) throw new Error(problem);
  return { target, io: dataset.io === 'text' ? 'text' : 'hex', image: await unpack(dataset.image), drive };
}

/** The page holds no source, so a place is an instruction's address. */
function failureOf(ending: Ending): string | undefined {
  if (ending.kind === 'bad-input') return describeBadInput(ending);
  if (ending.kind === 'fault') return `fault at ${hex(ending.address, 4)}: ${ending.message}`;
  if (ending.kind !== 'trap') return undefined;
  const name = trapNamed(ending.value);
  const place = hex(ending.jump ?? ending.address, 4);
  return name ? `${name} trap at ${place}: ${traps[name].meaning}` : `trap ${hex(ending.value, 2)} at ${place}`;
}

function say(text: string, hasFailed = false): void {
  status.textContent = text;
  status.classList.toggle('failed', hasFailed);
}

async function play(program: Playable): Promise<never> {
  for (;;) {
    const restarted = new Promise<void>((resolve) => {
      byId('restart', HTMLButtonElement).onclick = () => resolve(stage.stop());
    });
    say('');
    stage.begin(program.target, program.io);
    // On a phone, the focus would bring up the keyboard over the program's first words.
    if (program.target === 'h5vm' && matchMedia('(pointer: fine)').matches) stage.focus();
    else byId('restart', HTMLButtonElement).blur();
    const failure = failureOf(await new Performer(program, (update) => stage.answer(update)).play());
    say(failure ? `Error: ${failure}` : 'The program has ended.', failure !== undefined);
    await restarted;
  }
}

load(root).then(
  (program) => play(program).catch((error) => say(`Internal error: ${messageOf(error)}`, true)),
  () => say('This page is damaged, or this browser is too old to play it.', true),
);
