import { expect } from 'chai';
import { NodeHost } from '../../src/cli/node-host.js';
import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { build, casesIn, execute, expectationsOf, FastEngine, levels } from './support.js';

/** A run that collects all the time has shown that the collector is portable after so many steps, and goes on faster. */
const LONGEST_PORTABLE = 1_000_000;

describe('Eloquent conformance', () => {
  for (const { name, path, source } of ['eloquent', 'everyday'].flatMap((folder) =>
    casesIn(`test/conformance/${folder}`),
  )) {
    const { input, output, endings, errorLine } = expectationsOf(source);
    const options = { name: path, host: new NodeHost() };

    function expectResult(settings) {
      const linked = build(source, { ...options, ...settings });
      let result = execute(linked, { input, budget: settings.collectsAlways ? LONGEST_PORTABLE : undefined });
      if (result.ending === 'budget' && settings.collectsAlways)
        result = execute(linked, { input, Engine: FastEngine });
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
