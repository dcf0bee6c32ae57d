import { targetNames, targets } from '../../machine/targets.js';
import { UsageError } from '../arguments.js';
import { ExitCode, runCommand } from '../command.js';
import { inputPath } from '../node-host.js';
import { runProgram } from '../run/driver.js';
import { runOptions } from '../run/options.js';
import { loadDrive, loadGraphics, loadImage, openDebugInfo } from '../stored-files.js';

void runCommand({
  name: 'h5run',
  usage: '[options] IMAGE',
  summary: 'Runs an H5VM image, with the drive, the graphics ROM and the debug file that lie beside it.',
  examples: [
    ['echo 1F 2A | h5run --stats sum.h5bin', 'Give a program two numbers, and count its steps'],
    ['h5run snake.h5bin', 'Play a game on the terminal'],
    ['h5run snake.h5bin --headless --buttons moves', 'Test it with a script of buttons'],
    ['h5run --debug prog.h5bin', 'Set breakpoints, step and print variables'],
    ['h5run --profile prog.h5bin', 'See where the steps go'],
  ],
  options: {
    target: { type: 'string', choices: targetNames, describe: "The memory map; by default the debug file's, or h5vm" },
    dap: { type: 'boolean', describe: 'Be the debug adapter of an editor, on standard input and output' },
    ...runOptions,
  },
  run(options, context) {
    const { inputs } = context;
    if (options.dap) {
      if (inputs.length > 0) throw new UsageError('--dap takes no image: the editor names the program');
      return import('../dap/adapter.js').then(({ serveDebugAdapter }) => serveDebugAdapter());
    }
    if (inputs.length === 0) throw new UsageError('no image to run');
    if (inputs.length > 1) throw new UsageError(`only one image can be run, but ${inputs.length} are named`);
    const path = inputPath(inputs[0]);
    const image = loadImage(path, context);
    if (!image) return ExitCode.INPUT_ERROR;
    const debug = openDebugInfo(path, image, context);
    const target = targets[options.target ?? debug?.target ?? 'h5vm'];
    if (debug && debug.target !== target.name) {
      context.diagnostics.warning(
        'other-target',
        undefined,
        `${path} was built for ${debug.target}, not ${target.name}`,
      );
    }
    const drive = options.drive === undefined ? loadDrive(path, undefined, target, context) : [];
    const graphics = options['graphics-rom'] === undefined ? loadGraphics(path, undefined, target, context) : [];
    if (!drive || !graphics) return ExitCode.INPUT_ERROR;
    return runProgram({ target, image, drive, graphics, debug }, options, context);
  },
});
