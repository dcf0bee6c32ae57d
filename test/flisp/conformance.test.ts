import { expect } from 'chai';
import { NodeHost } from '../../src/cli/node-host.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { loadSource } from '../../src/source/load.js';
import { casesIn, levels, run } from '../compiler/support.js';
import { bytesOf, diagnose } from './support.js';

describe('fLisp conformance', () => {
  for (const { name, path, source } of casesIn('test/conformance/flisp', '.fl')) {
    const textOf = (key) =>
      [...source.matchAll(new RegExp(`^# ${key}: ?(.*)`, 'gm'))].map(([, line]) => line).join('\n');
    const errorLine = source.split('\n').findIndex((line) => /# (compile|runtime)-error/.test(line)) + 1;
    const options = { name: path, host: new NodeHost(), input: bytesOf(textOf('input')) };

    if (source.includes('# compile-error')) {
      it(`${name} is rejected`, () => {
        const found = diagnose(source, options).map(({ severity, place }) => [
          severity,
          place.file.position(place.start).line,
        ]);
        expect(found).to.deep.equal([['error', errorLine]]);
      });
      continue;
    }
    it(`${name} holds at every level, also when every allocation collects`, () => {
      const settings = levels.flatMap((level) => [{ level }, { level, collectsAlways: true }]);
      // Read through the host, the file has an identity, by which an import of itself is known.
      const file = loadSource(options.host, path, undefined, new Diagnostics());
      for (const setting of [...settings, ...(name.startsWith('numbers') ? [{ target: 'gear' }] : [])]) {
        const result = run(file, { ...options, ...setting });
        const label = JSON.stringify(setting);
        expect(result.text(), label).to.equal(textOf('output'));
        expect(result.ending, label).to.equal(/# runtime-error: (.*)/.exec(source)?.[1] ?? 'halt');
        if (errorLine)
          expect(result.report().diagnostic.place, label).to.include({ line: errorLine, file: name.split('/')[1] });
      }
    });
  }
});
