import { runCommand } from '../command.js';
import { compileAsAsked } from '../compile/driver.js';
import { languageOptions } from '../compile/options.js';
import { runOptions } from '../run/options.js';
import { commonOptions, compileOptions, linkOptions, sourceOptions } from '../toolchain/options.js';

void runCommand({
  name: 'h5elqc',
  usage: '[options] FILE...',
  summary: 'Compiles a Lisp program, and links it, with any assembly and objects, into an image beside the first FILE.',
  examples: [
    ['h5elqc prog.h5elq', 'Write prog.h5bin, prog.h5dbg and, if it has data, prog.h5drive'],
    ['h5elqc --run --stats prog.h5elq', 'Run it without writing a file, and count its steps'],
    ["h5elqc -e '(cons 1 2)'", 'Print a value'],
    ['h5elqc -S -O1 prog.h5elq -o -', 'Read the assembly, with the calls left in'],
    ['h5elqc --target gear game.h5elq sprites.h5asm', 'Build a game with a part in assembly'],
    ['h5elqc --repl', 'Try things out'],
    ['h5elqc --target gear --format html game.h5elq', 'Write game.html, which plays in any browser'],
    ['h5elqc --target gear --serve game.h5elq', 'Play it in a browser, and again whenever you save'],
    ['h5elqc --playground', 'Write and run programs in a browser'],
  ],
  options: { ...commonOptions, ...compileOptions, ...sourceOptions, ...languageOptions, ...linkOptions, ...runOptions },
  run: compileAsAsked,
});
