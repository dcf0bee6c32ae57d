/** Each fixture's diagnostics, word for word. `UPDATE=1` writes them afresh. */
import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { renderDiagnostic } from '../../src/source/render.js';
import { casesIn } from '../compiler/support.js';
import { diagnose } from './support.js';

describe("fLisp's messages", () => {
  for (const { name, path, source } of casesIn('test/fixtures/flisp', '.fl')) {
    it(name, () => {
      const diagnostics = diagnose(source, { name, files: { 'faulty.fl': '(+ 1)\n' } });
      const actual = diagnostics.map((diagnostic) => renderDiagnostic(diagnostic)).join('');
      const expected = path.replace(/fl$/, 'txt');
      if (process.env.UPDATE) writeFileSync(expected, actual);
      expect(actual).to.equal(readFileSync(expected, 'utf8')).and.not.be.empty;
    });
  }
});
