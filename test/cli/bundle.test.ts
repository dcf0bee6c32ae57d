import { expect } from 'chai';
import { resolve } from 'node:path';
import { GENERATED_MARK } from '../../src/cli/toolchain/driver.js';
import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { casesIn } from '../compiler/support.js';
import { useProject } from './support.js';

describe('the bundled commands', () => {
  const project = useProject();

  it('write the same assembly as their source', () => {
    const all = [...casesIn('bench'), ...casesIn('bench', '.fl')];
    // Of the whole programs one will do, since they take a second each.
    for (const { name, path, source } of all.filter(({ name }) => !/^programs.(?!snake)/.test(name))) {
      const target = source.includes('--target gear') ? 'gear' : 'h5vm';
      const expected = compile(new SourceFile(path, source), { target }, new Diagnostics());
      expect(project.output(`h5elqc -S --target ${target} '${resolve(path)}' -o -`), name).to.equal(
        `${GENERATED_MARK}\n${expected}`,
      );
    }
  });
});
