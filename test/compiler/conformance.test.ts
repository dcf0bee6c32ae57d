import { expect } from 'chai';
import { NodeHost } from '../../src/cli/node-host.js';
import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { casesIn, expectationsOf, levels, run } from './support.js';

describe('Eloquent conformance', () => {
  for (const { name, path, source } of ['eloquent', 'everyday'].flatMap((folder) =>
    casesIn(`test/conformance/${folder}`),
  )) {
    const { input, output, endings, errorLine } = expectationsOf(source);
    const options = { name: path, host: new NodeHost(), input };

    function expectResult(settings) {
      const result = run(source, { ...options, ...settings });
      const label = JSON.stringify(settings);
      expect(result.ending, label).to.be.oneOf(endings);
      expect(result.output, label).to.deep.equal(output);
      if (result.ending !== 'halt') expect(path, label).to.contain(result.report().diagnostic.place.file);
    }

    if (errorLine) {
      it(`${name} is rejected`, () => {
        const diagnostics = new Diagnostics();
        expect(compile(new SourceFile(path, source), options, diagnostics)).to.equal(undefined);
        const { file, start } = diagnostics.all.find(({ severity }) => severity === 'error').place;
        expect(file.position(start).line).to.equal(errorLine);
      });
      continue;
    }
    it(`${name} holds at every level on both targets`, () => {
      for (const target of ['h5vm', 'gear']) for (const level of levels) expectResult({ target, level });
    });
    if (name.startsWith('memory')) continue;
    it(`${name} holds when every allocation collects`, () => {
      for (const level of levels) expectResult({ level, collectsAlways: true });
    });
  }
});
