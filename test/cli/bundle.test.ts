import { expect } from 'chai';
import { transformSync } from 'esbuild';
import { resolve } from 'node:path';
import { compile } from '../../src/pipeline/compile.js';
import { GENERATED_MARK } from '../../src/cli/toolchain/driver.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { indexerFor } from '../../tools/index-arrays.js';
import { casesIn } from '../compiler/support.js';
import { useProject } from './support.js';

describe('the bundled commands', () => {
  const project = useProject();

  it('write the same assembly as their source', () => {
    for (const { name, path, source } of [...casesIn('bench'), ...casesIn('bench', '.fl')]) {
      const expected = compile(new SourceFile(path, source), {}, new Diagnostics());
      expect(project.output(`h5elqc -S '${resolve(path)}' -o -`), name).to.equal(`${GENERATED_MARK}\n${expected}`);
    }
  });

  it('index arrays, and nothing else, to the same effect as iterating', () => {
    project.write({
      'loops.ts': `const seen: unknown[] = [];
        const work = [1];
        for (const item of work) if (item < 3) work.push(item + 1);
        const later: (() => number)[] = [];
        rows: for (const [first, , third = 9] of [[1, 2], [0, 0, 0], [4, 5, 6]]) {
          for (const each of [first]) if (each === 0) continue rows;
          later.push(() => first + third);
        }
        for (const character of 'a😀') seen.push(character);
        for (const [key, value] of new Map([[7, 8]])) seen.push(key, value);
        const [member] = new Set([5]);
        const [head, ...tail] = work;
        const [a, b] = [seen.push('a'), seen.push('b')];
        return [work, later.map((each) => each()), seen, member, head, tail, a, b];`,
    });
    const path = project.path('loops.ts');
    const { code } = transformSync(indexerFor([path])(path), { loader: 'ts' });
    expect(code.match(/ of \S+/g)).to.have.length(2);
    expect(new Function(code)()).to.deep.equal([[1, 2, 3], [10, 10], ['a', '😀', 7, 8, 'a', 'b'], 5, 1, [2, 3], 5, 6]);
  });
});
