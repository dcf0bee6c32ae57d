/** Each fixture's diagnostics, word for word. `NAME.2.h5asm` goes with `NAME.h5asm`. `UPDATE=1` rewrites them. */
import { expect } from 'chai';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { renderDiagnostic } from '../../src/source/render.js';
import { tryBuild } from './support.js';

describe("the assembler's and the linker's messages", () => {
  for (const group of readdirSync('test/fixtures/assembly')) {
    const folder = `test/fixtures/assembly/${group}`;
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.includes('.'));
    const files = Object.fromEntries(names.map((name) => [name, readFileSync(`${folder}/${name}`)]));

    for (const name of names.flatMap((each) => /^([\w-]+)\.h5asm$/.exec(each)?.[1] ?? [])) {
      it(name, () => {
        const inputs = [`${name}.h5asm`, `${name}.2.h5asm`].filter((input) => input in files);
        const { diagnostics, program } = tryBuild(files, { inputs });
        const actual = diagnostics.map((diagnostic) => renderDiagnostic(diagnostic)).join('');
        if (process.env.UPDATE) writeFileSync(`${folder}/${name}.txt`, actual);
        expect(actual).to.equal(readFileSync(`${folder}/${name}.txt`, 'utf8'));
        expect(program).to.equal(undefined);
      });
    }
  }
});
