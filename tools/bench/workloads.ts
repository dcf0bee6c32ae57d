/** Builds and runs the programs of bench/programs, each on the input or the buttons that inputs/ has for it. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { parseButtonScript } from '../../src/emulator/button-script.js';
import { createEngine } from '../../src/emulator/create-engine.js';
import { boot } from '../../src/emulator/engine.js';
import { screenPixels } from '../../src/emulator/gear.js';
import type { Linked } from '../../src/linker/link.js';
import { targets } from '../../src/machine/targets.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { compile, type Level } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

export interface Workload {
  readonly file: string;
  /** Set for a game: how many frames are played. */
  readonly frames?: number;
}

/** Its source, or the input that has this ending. */
function fileOf({ file }: Workload, ending?: string): SourceFile {
  const path = ending ? `bench/programs/inputs/${file.replace(/\.\w+$/, ending)}` : `bench/programs/${file}`;
  return new SourceFile(path, existsSync(path) ? readFileSync(path, 'utf8') : '');
}

export function buildProgram(workload: Workload, level: Level): Linked {
  const diagnostics = new Diagnostics();
  const text = compile(fileOf(workload), { level, target: workload.frames ? 'gear' : 'h5vm' }, diagnostics);
  const linked = text && assembleAndLink([new SourceFile('a.h5asm', text)], {}, diagnostics);
  if (!linked) throw new Error(renderDiagnostics(diagnostics.all));
  return linked;
}

/** The digest is of the output, and of every frame. */
export function runProgram(
  workload: Workload,
  linked: Linked,
  create = createEngine,
): { steps: number; digest: string } {
  const hash = createHash('sha256');
  const input = [...Buffer.from(fileOf(workload, '.txt').text)];
  const buttons = parseButtonScript(fileOf(workload, '.buttons'), new Diagnostics())!;
  let frame = 0;
  const devices = {
    read: () => (workload.frames ? buttons(frame) : (input.shift() ?? 0)),
    write: (value: number) => void hash.update(Uint8Array.of(value)),
  };
  const engine = boot(create(targets[linked.debug.target], devices), linked.image, linked.drive);
  let stop = engine.run(Infinity);
  for (; stop.kind === 'frame' && ++frame < workload.frames!; stop = engine.run(Infinity))
    hash.update(screenPixels(engine.cells));
  return { steps: engine.steps, digest: hash.update(stop.kind).digest('hex').slice(0, 16) };
}
