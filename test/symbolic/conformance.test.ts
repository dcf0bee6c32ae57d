import { readFileSync } from 'node:fs';
import { PortableInterpreter } from '../../src/emulator/portable.js';
import { openRepl, SLOW } from './support.js';

const transcripts = { hlisp: ['session', 'rulings'], prevsl: ['examples', 'rulings'] };

const portable = (...parts) => new PortableInterpreter(...parts);

/** The first of these also has every checker of the compiler on. */
const builds = {
  'at -O2': { verifies: true },
  'at -O1 on the Gear': { level: 1, target: 'gear' },
  'at -O0': { level: 0 },
  'collecting at every allocation': { collectsAlways: true, createEngine: undefined },
};

for (const [language, names] of Object.entries(transcripts)) {
  describe(`the transcripts of ${language}`, function () {
    this.timeout(SLOW);
    for (const [title, options] of Object.entries(builds)) {
      it(`hold ${title}`, async () => {
        const repl = await openRepl(language, { createEngine: portable, ...options });
        for (const name of names) {
          const restore = repl.checkpoint();
          await repl.replay(readFileSync(`test/conformance/${language}-${name}.txt`, 'utf8'));
          restore();
        }
      });
    }
  });
}
