import { runCommand } from '../command.js';
import { buildFiles } from '../toolchain/driver.js';
import { commonOptions, linkOptions, sourceOptions } from '../toolchain/options.js';

void runCommand({
  name: 'h5asm',
  usage: '[options] FILE...',
  summary: 'Assembles H5VM assembly, and links it, with any objects, into an image beside the first FILE.',
  examples: [
    ['h5asm prog.h5asm', 'Write prog.h5bin, prog.h5dbg and, if it has data, prog.h5drive'],
    ['h5asm --target gear -D LIVES=3 game.h5asm sprites.h5asm -o game.h5bin', 'Build two files for the Sheewol Gear'],
    ['h5asm -c -MD -MP -I include lib.h5asm', 'Write lib.h5obj, and lib.d for Make'],
    ['h5asm prog.h5asm --listing - --map prog.map', 'See where everything went'],
    ['h5asm prog.h5asm --format flat -o -', "Print flat assembly, for Halfive's own programs"],
  ],
  options: { ...commonOptions, ...sourceOptions, ...linkOptions },
  run: (options, context) => buildFiles(options, context),
});
