/** Each fixture's diagnostics, word for word. `UPDATE=1` writes them afresh. */
import { expect } from 'chai';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { renderDiagnostic } from '../../src/source/render.js';
import { analyse } from './support.js';

const folder = new URL('../fixtures/eloquent/', import.meta.url);

const files = {
  'empty.h5elq': '',
  'folder/faulty.h5elq': '(add 1 100)\n',
  'picture.png': Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0, 0, 0, 0x0d, 0x49),
};

describe("Eloquent's messages", () => {
  for (const name of readdirSync(folder, { recursive: true }).filter((each) => each.endsWith('.h5elq'))) {
    it(name, () => {
      const options = { files, includePaths: ['common'], strict: name.includes('strict') };
      const { diagnostics } = analyse(readFileSync(new URL(name, folder), 'utf8'), options);
      const actual = diagnostics.all.map((diagnostic) => renderDiagnostic(diagnostic)).join('');
      const expected = new URL(name.replace(/h5elq$/, 'txt'), folder);
      if (process.env.UPDATE) writeFileSync(expected, actual);
      expect(actual).to.equal(readFileSync(expected, 'utf8')).and.not.be.empty;
    });
  }
});
