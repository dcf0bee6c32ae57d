/** The script of the page that `h5elqc --serve` shows. The server sends an event after each build. */
import { ProgramMap } from '../../debugger/inspect/program-map.js';
import { reportFailure } from '../../debugger/inspect/report.js';
import { decodeDebugFile } from '../../machine/formats/debug-file.js';
import { renderDiagnostic } from '../../source/render.js';
import { byId } from '../dom.js';
import { describeBadInput } from '../stage/perform.js';
import { type Explain, type PackedProgram, Player, unpackProgram } from './player.js';
import { unpack } from './unpack.js';

const player = new Player();
const problems = byId('problems', HTMLElement);

async function play(packed: PackedProgram & { readonly debug: string }): Promise<void> {
  const debugFile = await unpack(packed.debug);
  const explain: Explain = (ending, engine) => {
    if (ending.kind === 'bad-input') return `Error: ${describeBadInput(ending)}`;
    if (ending.kind !== 'trap' && ending.kind !== 'fault') return undefined;
    const map = new ProgramMap(decodeDebugFile(debugFile).value);
    const { diagnostic, backtrace } = reportFailure({ engine, map }, ending);
    return renderDiagnostic(diagnostic) + backtrace.map((line) => `  ${line}\n`).join('');
  };
  player.play(await unpackProgram(packed), explain);
}

const builds = new EventSource('builds');
// Unpacking takes time, and the versions must start in order.
let queue = Promise.resolve();
builds.addEventListener('program', ({ data }) => (queue = queue.then(() => play(JSON.parse(data)))));
builds.addEventListener('problems', ({ data }) => (problems.textContent = JSON.parse(data)));
builds.onerror = () => (problems.textContent = 'h5elqc --serve has stopped. This page will follow it when it is back.');
