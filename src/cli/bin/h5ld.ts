import { runCommand } from '../command.js';
import { buildFiles } from '../toolchain/driver.js';
import { commonOptions, linkOptions } from '../toolchain/options.js';

void runCommand({
  name: 'h5ld',
  usage: '[options] OBJECT...',
  summary: 'Links objects into an H5VM image, keeping just the sections that the program refers to.',
  examples: [
    ['h5ld main.h5obj lib.h5obj -o prog.h5bin', 'Write prog.h5bin, prog.h5dbg and, if it has data, prog.h5drive'],
    ['h5ld main.h5obj lib.h5obj --map -', 'See what takes the room, and why it was kept'],
  ],
  options: { ...commonOptions, ...linkOptions },
  run: (options, context) => buildFiles(options, context, { assembles: false }),
});
