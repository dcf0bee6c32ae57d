/** The API's emulator. */
import { dialectOf, printProgramValue } from '../debugger/inspect/dialects.js';
import { ProgramMap } from '../debugger/inspect/program-map.js';
import { reportFailure } from '../debugger/inspect/report.js';
import type { Subject } from '../debugger/inspect/values.js';
import { createEngine } from '../emulator/create-engine.js';
import { boot } from '../emulator/engine.js';
import { screenPixels } from '../emulator/gear.js';
import { type Ending, Run, type RunHost } from '../emulator/run.js';
import { SLOTS } from '../machine/devices.js';
import { decodeDebugFile } from '../machine/formats/debug-file.js';
import { decodeDrive, decodeGraphics, decodeImage } from '../machine/formats/image.js';
import { decodeSaveFile, encodeSaveFile } from '../machine/formats/save-file.js';
import { targets } from '../machine/targets.js';
import { trapNamed } from '../machine/traps.js';
import { Diagnostics } from '../source/diagnostics.js';
import { checked, signatures } from './arguments.js';
import { contentsOf, published } from './diagnostics.js';
import type { Program, RunOptions, RunResult } from './types.js';

const DEFAULT_MAX_STEPS = 100_000_000;

/** Runs a program as `h5run --headless` does. It lets the event loop turn while it works. */
export async function run(program: Program, options: RunOptions = {}): Promise<RunResult> {
  const diagnostics = new Diagnostics();
  const given = checked(signatures.run, { program, options }, diagnostics);
  const outcome = given && (await execute(program, options, diagnostics));
  const { outputBytes = new Uint8Array() } = outcome ?? {};
  const output = new TextDecoder('utf-8', { ignoreBOM: true }).decode(outputBytes);
  return { ending: 'error', steps: 0, ...outcome, output, outputBytes, diagnostics: published(diagnostics) };
}

async function execute(
  program: Program,
  options: RunOptions,
  diagnostics: Diagnostics,
): Promise<Partial<RunResult> | undefined> {
  const image = contentsOf(decodeImage(program.image), 'the image', diagnostics);
  if (!image) return undefined;
  const { value: debug, problem } = (program.debug && decodeDebugFile(program.debug, image)) ?? {};
  if (problem) diagnostics.warning('bad-debug-file', undefined, `ignoring the debug file: ${problem}`);
  const { io = debug?.io ?? 'hex', input = '', maxSteps = DEFAULT_MAX_STEPS, frames, buttons = [] } = options;
  const target = targets[options.target ?? debug?.target ?? 'h5vm'];
  const drive = contentsOf(decodeDrive(program.drive ?? new Uint8Array(), target), 'the drive', diagnostics);
  const graphics = contentsOf(
    decodeGraphics(program.graphics ?? new Uint8Array(), target),
    'the graphics ROM',
    diagnostics,
  );
  const slots = options.save?.length
    ? contentsOf(decodeSaveFile(options.save), 'the save', diagnostics)
    : new Uint16Array(SLOTS);
  if (!drive || !graphics || !slots) return undefined;

  const isGear = target.name === 'gear';
  const hasButtons = isGear && options.io === undefined && options.input === undefined;
  const unread = [typeof input === 'string' ? new TextEncoder().encode(input) : input];
  const chunks: Uint8Array[] = [];
  const sound: Int16Array[] = [];
  const host: RunHost = {
    input: async () => unread.pop() ?? new Uint8Array(),
    output: (bytes) => void chunks.push(bytes.slice()),
    breathe: () => new Promise((resolve) => setTimeout(resolve)),
    buttons: hasButtons ? (frame) => buttons[frame] ?? 0 : undefined,
    sound: options.recordSound ? (samples) => void sound.push(samples) : undefined,
    saves: (changes) => {
      for (const [slot, value] of changes) slots[slot] = value;
      return slots;
    },
  };
  const settings = { io, maxSteps, maxFrames: frames };
  const machine = new Run((devices) => boot(createEngine(target, devices), image, drive, graphics), host, settings);
  const { engine } = machine;
  const ending = await machine.proceed();
  return {
    ...explain(ending, { engine, map: new ProgramMap(debug) }, diagnostics),
    outputBytes: new Uint8Array(await new Blob(chunks as BlobPart[]).arrayBuffer()),
    steps: engine.steps,
    ...(isGear && { screen: screenPixels(engine.cells).slice() }),
    ...(options.save && { save: encodeSaveFile(slots).slice() }),
    ...(options.recordSound && { sound: new Int16Array(await new Blob(sound as BlobPart[]).arrayBuffer()) }),
  };
}

function explain(ending: Ending, subject: Subject, diagnostics: Diagnostics): Partial<RunResult> {
  switch (ending.kind) {
    case 'halt': {
      const hasValue = subject.map.isCompiled && !dialectOf(subject.map).printsOwnValues;
      return { ending: 'halt', ...(hasValue && { value: printProgramValue(subject, ending.address) }) };
    }
    case 'trap':
    case 'fault':
    case 'step-limit': {
      diagnostics.add(reportFailure(subject, ending).diagnostic);
      const trap = ending.kind === 'trap' && trapNamed(ending.value);
      return { ending: ending.kind, ...(trap && { trap }) };
    }
    case 'bad-input': {
      const { line, column, word } = ending;
      const message = `the input '${word}' is not a hexadecimal number from 0 to FFFF`;
      diagnostics.error('bad-input', { file: '<input>', line, column }, message);
      return { ending: 'error' };
    }
    default:
      // Nothing here pauses or interrupts a run.
      return { ending: 'frame-limit' };
  }
}
