import { expect } from 'chai';
import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import * as api from '../../dist/index.js';
import { useProject } from '../cli/support.js';

const { assemble, build, compile, link, run } = api;

const built = (source, options = {}) => {
  const { program, diagnostics } = build(source, options);
  expect(program, diagnostics.map(({ text }) => text).join('')).to.exist;
  return program;
};
const assembled = (source, options = {}) => link([assemble(source, options).object]).program;
const messages = ({ diagnostics }) => diagnostics.map(({ message }) => message);

describe('The API', () => {
  it('exports five functions, and declares no internal type', () => {
    expect(Object.keys(api)).to.have.members(['assemble', 'build', 'compile', 'link', 'run']);
    const files = readdirSync('dist/types/src', { recursive: true }).filter((name) => name.endsWith('.ts'));
    expect(files).to.have.members(['index.d.ts', 'api/build.d.ts', 'api/run.d.ts', 'api/types.d.ts']);
  });

  describe('and the commands', () => {
    const project = useProject();

    it('give the same bytes, in one step and in three', () => {
      const source = '(write-line "two\\tcolumns") (map (lambda (n) (add n 1)) (iota 3))';
      project.write({ 'main.h5elq': source });
      project.output('h5elqc -O1 --target gear main.h5elq');
      const [image, drive, debug] = ['bin', 'drive', 'dbg'].map(
        (kind) => new Uint8Array(project.bytes(`main.h5${kind}`)),
      );
      const options = { level: 1, target: 'gear' };
      expect(built(source, options)).to.deep.equal({ image, drive, debug });
      expect(assembled(compile(source, options).text)).to.deep.equal({ image, drive, debug });
    });
  });

  it('runs a program to its output, value and steps', async () => {
    const program = built('(define n (set (FF . FD) (FF . FD))) (set (FF . FC) (add n 1)) (cons n %)');
    const { steps, outputBytes, ...rest } = await run(program, { input: '29' });
    expect(rest).to.deep.equal({ ending: 'halt', value: '(29)', output: '2A\n', diagnostics: [] });
    expect([...outputBytes]).to.deep.equal([0x32, 0x41, 0x0a]);
    expect(await run(program, { maxSteps: steps })).to.include({ ending: 'halt' });
    expect(await run(program, { maxSteps: steps - 1 })).to.include({ ending: 'step-limit', steps: steps - 1 });
    expect(await run(program, { io: 'text', input: new Uint8Array([0x40]) })).to.include({ output: 'A' });
    expect(await run({ image: program.image }))
      .to.include({ ending: 'halt', output: '01\n' })
      .and.not.to.have.property('value');
  });

  it('names a trap and its place, and keeps the output before it', async () => {
    const result = await run(built('(write-line "a")\n(car (read-byte))', { name: 'lib/x.h5elq' }));
    expect(result).to.include({ ending: 'trap', trap: 'type', output: 'a\n' });
    expect(result.diagnostics[0]).to.include({ severity: 'error', file: 'x.h5elq', line: 2, column: 1 });
    expect(await run({ ...built('(write-line "a")'), drive: undefined })).to.include({ trap: 'wrong-drive' });
    expect(await run(assembled('call =1 =C000'))).to.include({ ending: 'fault' });
  });

  it('ends an endless loop', async () => {
    expect(await run(built('((lambda % (self)))'))).to.include({ ending: 'step-limit', steps: 100_000_000 });
  });

  it('plays frames with buttons, and gives the screen', async () => {
    const program = assembled('set 0 =8000\nloop: set 1 _IN\nset *0 1\nadd 0 =1\nset FFFA =1\njmp loop', {
      target: 'gear',
    });
    const { ending, screen } = await run(program, { frames: 4, buttons: [3, 0, 5] });
    expect([ending, screen.length, ...screen.subarray(0, 4)]).to.deep.equal(['frame-limit', 4096, 3, 0, 5, 0]);
  });

  it('takes the other languages, by option or by name', async () => {
    for (const name of ['derivative.hl', 'family-tree.vsl']) {
      const result = await run(built(readFileSync(`examples/${name}`), { name }));
      expect(result).to.include({ ending: 'halt' }).and.not.to.have.property('value');
    }
    expect(await run(built('(* 6 7)', { language: 'flisp' }))).to.include({ value: '42' });
    expect((await run(built("(cons 'a '(b))", { language: 'hlisp' }))).output).to.equal('(a b)\n');
  });

  it('includes files from an object or a map, in any encoding and under any name', async () => {
    const entries = [
      ['constructor', '\uFEFF(#include "two.h5elq")'],
      ['lib/two.h5elq', Buffer.from('\uFEFF(define two 2)', 'utf16le')],
    ];
    for (const files of [new Map(entries), Object.fromEntries(entries)]) {
      const program = built('\uFEFF(#include "constructor")\r\ntwo', { files, includePaths: ['lib'] });
      expect(await run(program)).to.include({ value: '02' });
    }
  });

  it('passes its options on', async () => {
    expect(compile('(add 1 2)', { emit: 'core' }).text.trim()).to.equal('3');
    expect(build('1 ; remark', { strict: true }).ok).to.equal(false);
    expect(await run(built('(poke 0 1)', { userRam: { first: 0x100, last: 0x1ff } }))).to.include({ ending: 'trap' });
    const program = assembled('.if N < 0\nset _OU =N\n.endif\nhalt', { defines: { N: -18 } });
    expect((await run(program)).output).to.equal('FFEE\n');
  });

  it('gives diagnostics as plain data, with warnings beside a result', () => {
    expect(build('1\n  (foo)')).to.deep.equal({
      ok: false,
      diagnostics: [
        {
          severity: 'error',
          id: 'undefined-name',
          message: "'foo' is not defined",
          file: 'main.h5elq',
          line: 2,
          column: 4,
          text: "main.h5elq:2:4: error: 'foo' is not defined\n  (foo)\n   ^~~\n",
        },
      ],
    });
    const { ok, diagnostics } = build('(car 1)');
    expect([ok, diagnostics.map(({ severity }) => severity)]).to.deep.equal([true, ['warning']]);
  });

  it('says what is wrong with an argument', async () => {
    const { image, debug } = built('(set (FF . FD) (FF . FD))');
    for (const [result, message] of [
      [build(7), 'cannot use source: it has to be a string or a Uint8Array'],
      [build('1', null), 'cannot use options: it is no object'],
      [build('1', { optimise: 2 }), 'cannot use options.optimise: there is no such option'],
      [build('1', { level: 3 }), 'cannot use options.level: '],
      [build('1', { userRam: { first: 2, last: 1 } }), 'cannot use options.userRam: it ends before it starts'],
      [build('(#include "x")'), 'cannot read x: there is no such file'],
      [assemble('halt', { defines: { 'a b': 1 } }), 'cannot use options.defines: '],
      [link([]), 'cannot use objects: there has to be one'],
      [link([{ name: 'a', bytes: image }]), 'cannot use a: it is not an object file'],
      [await run(undefined), 'cannot use program: '],
      [await run({ image: image.subarray(1) }), 'cannot use the image: it is cut short'],
      [await run({ image, drive: new Uint8Array(1) }), 'cannot use the drive: it is cut short'],
      [await run({ image }, { maxSteps: -1 }), 'cannot use options.maxSteps: '],
      [await run({ image }, { input: 'no' }), "the input 'no' is not a hexadecimal number"],
    ]) {
      expect(result.ok ?? result.ending, message).to.be.oneOf([false, 'error']);
      expect(messages(result).join()).to.include(message);
    }
    const stale = await run({ image, debug: debug.subarray(0, 50) });
    expect([stale.ending, ...messages(stale)]).to.deep.equal([
      'halt',
      'ignoring the debug file: it is cut short or damaged',
    ]);
  });

  it('throws on nothing', async () => {
    const anything = fc.anything({ withTypedArray: true, withMap: true, withBigInt: true, withNullPrototype: true });
    const keys = ['name', 'files', 'includePaths', 'defines', 'userRam', 'target', 'input', 'buttons', 'frames'];
    const options = fc.oneof(anything, fc.dictionary(fc.constantFrom(...keys), anything, { maxKeys: 1 }));
    const first = fc.oneof(anything, fc.constantFrom('1', 'halt', { image: new Uint8Array(5) }));
    const property = fc.asyncProperty(fc.constantFrom(...Object.values(api)), first, options, async (call, a, b) => {
      expect((await call(a, b)).diagnostics).to.be.an('array');
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('The licence notices', () => {
  it('name what each bundle holds', () => {
    for (const [path, name] of [
      ['dist/licences.txt', 'chevrotain'],
      ['dist/lib/licences.txt', 'yargs'],
      ['dist/lib/licences.txt', 'omggif'],
      ['dist/playground/licences.txt', '@codemirror/view'],
    ]) {
      expect(readFileSync(path, 'utf8')).to.include(`== ${name} ==`);
    }
  });
});
