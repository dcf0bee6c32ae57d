import { targetNames, targets } from '../../machine/targets.js';
import { disassemble, guessTarget } from '../../pipeline/disassembly.js';
import { UsageError } from '../arguments.js';
import { runCommand } from '../command.js';
import { inputPath } from '../node-host.js';
import { writeOutputs } from '../outputs.js';
import { loadDebugInfo, loadDrive, loadGraphics, loadImage } from '../stored-files.js';

void runCommand({
  name: 'h5dis',
  usage: '[options] IMAGE',
  summary: 'Prints an H5VM image, with its drive and graphics ROM, as assembly that assembles back to the same bytes.',
  examples: [
    ['h5dis prog.h5bin', 'Read a program, with the labels of prog.h5dbg if that is there'],
    ['h5dis prog.h5bin -o copy.h5asm && h5asm copy.h5asm', 'Get back a source to change'],
  ],
  options: {
    o: { alias: 'output', type: 'string', describe: 'Write to FILE rather than to standard output' },
    target: {
      type: 'string',
      choices: targetNames,
      describe: "The memory map; by default the debug file's, or a guess",
    },
    drive: { type: 'string', describe: "Take the drive from FILE, in place of the program's own" },
    'graphics-rom': { type: 'string', describe: 'Take the graphics ROM from FILE, likewise' },
    'no-debug': { type: 'boolean', describe: 'Ignore the debug file' },
  },
  run(options, context) {
    const { inputs } = context;
    if (inputs.length === 0) throw new UsageError('no image to disassemble');
    if (inputs.length > 1) throw new UsageError(`only one image can be disassembled, but ${inputs.length} are named`);
    const path = inputPath(inputs[0]);
    const image = loadImage(path, context);
    if (!image) return;
    const debug = options['no-debug'] ? undefined : loadDebugInfo(path, image, context);
    const named = options.target ?? debug?.target;
    const target = named ? targets[named] : guessTarget(image);
    const drive = loadDrive(path, options.drive, target, context);
    const graphics = loadGraphics(path, options['graphics-rom'], target, context);
    if (!drive || !graphics) return;
    const contents = disassemble(image, { target, drive, graphics, debug });
    writeOutputs([{ path: options.o ?? '-', contents }], context.host, context.diagnostics);
  },
});
