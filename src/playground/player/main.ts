/** The script of the page that `--format html` writes. */
import type { Ending } from '../../emulator/run.js';
import { hex } from '../../machine/hex.js';
import { trapNamed, traps } from '../../machine/traps.js';
import { byId } from '../dom.js';
import { describeBadInput } from '../stage/perform.js';
import { Player, unpackProgram } from './player.js';
import { DAMAGED } from './unpack.js';

/** The page holds no source, so a place is an instruction's address. */
function explain(ending: Ending): string | undefined {
  if (ending.kind === 'bad-input') return `Error: ${describeBadInput(ending)}`;
  if (ending.kind === 'fault') return `Error: fault at ${hex(ending.address, 4)}: ${ending.message}`;
  if (ending.kind !== 'trap') return undefined;
  const name = trapNamed(ending.value);
  const place = hex(ending.jump ?? ending.address, 4);
  return `Error: ${name ? `${name} trap at ${place}: ${traps[name].meaning}` : `trap ${hex(ending.value, 2)} at ${place}`}`;
}

const player = new Player();
unpackProgram(byId('stage', HTMLElement).dataset).then(
  (program) => player.play(program, explain),
  () => player.say(DAMAGED, true),
);
