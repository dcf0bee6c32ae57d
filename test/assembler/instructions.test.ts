import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { boot } from '../../src/emulator/engine.js';
import { Interpreter } from '../../src/emulator/interpreter.js';
import { targets } from '../../src/machine/targets.js';
import { build, flat, lines, tryBuild } from './support.js';

const bytes = (source, options = {}) => Buffer.from(build(source, options).image).toString('hex');

function run(source, input = []) {
  const { image, drive } = build(source);
  const output = [];
  const devices = { read: () => input.shift() ?? 0, write: (value) => output.push(value) };
  const machine = boot(new Interpreter(targets.h5vm, devices), image, drive);
  expect(machine.run(1e7)).to.include({ kind: 'halt' });
  return { output, steps: machine.steps };
}

describe('assembling instructions', () => {
  for (const target of Object.keys(targets)) {
    it(`gives the recorded bytes for all 100 vectors on ${target}`, () => {
      const vectors = readFileSync('test/conformance/h5vm-vectors.jsonl', 'utf8').trim().split('\n');
      expect(vectors).to.have.length(100);
      for (const { source, image } of vectors.map((line) => JSON.parse(line))) {
        expect(bytes(source, { target }), source).to.equal(image);
      }
    });
  }

  it("gives the benchmarks' twins their stated sizes", () => {
    const sizes = { fib: 24, tak: 46, crc: 25, sieve: 33, pattern: 25, queens: 38 };
    for (const [name, size] of Object.entries(sizes)) {
      expect(build(readFileSync(`bench/twins/${name}.h5asm`, 'utf8')).image, name).to.have.length(size * 5);
    }
    expect(run(readFileSync('bench/twins/fib.h5asm', 'utf8'), [10]).output).to.deep.equal([55]);
  });

  it('encodes each mode', () => {
    expect(bytes('add 1 =1F')).to.equal('150001001f');
    expect(bytes('cmp =1 =2')).to.equal('3b00010002');
    expect(bytes('set *1 2')).to.equal('a400010002');
    expect(bytes('set 1 *2')).to.equal('9400010002');
    expect(bytes('set *1 *2')).to.equal('b400010002');
    expect(bytes('func 1')).to.equal('0c00010000');
  });

  it('takes either case, and commas', () => {
    expect(flat('ADD c0de, =Face\nHalt', { target: 'gear' })).to.equal('add C0DE =FACE; halt');
  });

  it('stores a negative number in two’s complement', () => {
    expect(flat('add 0 =-1\nadd 0 =-8000')).to.equal('add 0 =FFFF; add 0 =8000');
  });

  it('turns jz into the skip that lands on its label', () => {
    const source = lines('top: halt', 'jz top', 'jz next', 'next: jz end', 'jz top', 'halt', 'end:');
    expect(flat(source)).to.equal('halt; skmz =0; skpz =0; skpz =2; skmz =3; halt');
  });

  it('lets jz go to another section, or to a number', () => {
    const source = lines('halt', 'top: jz far', 'jz 0', 'halt', '.section other, code', 'far: jz top', 'halt');
    expect(flat(source)).to.equal('halt; skpz =2; skmz =1; halt; skmz =2; halt');
  });

  it('keeps a constant beside a pointer in the drive, after the data and once for each value', () => {
    const source = lines('set 0 =text', 'set *0 =30', 'cmp =30 *0', 'add *0 =text', '.data', 'text: .word 7, 8');
    expect(flat(source)).to.equal('set 0 =4000; set *0 4002; cmp 4002 *0; add *0 4003');
    expect([...build(source).drive]).to.deep.equal([7, 8, 0x30, 0x4000]);
    expect(flat('set *0 =30', { target: 'gear' })).to.equal('set *0 6000');
    expect(run(lines('set 0 =_OU', 'set *0 =30', 'halt'))).to.deep.equal({ output: [0x30], steps: 3 });
  });

  it('needs no drive for the stack of frame, which is a number however it is marked', () => {
    expect(bytes('frame *1 =C000')).to.equal('bf0001c000');
    expect(build('frame *1 =C000').drive).to.be.empty;
  });

  it('takes any fields from .inst', () => {
    expect(bytes('here: .inst 4, 0, 1234, here+1\n.inst 0, 4, FFFD, 0')).to.equal('401234000104fffd0000');
  });

  it('allows a set of a read-only cell to itself, which does nothing', () => {
    expect(flat('set _IN _IN')).to.equal('set FFFD FFFD');
  });

  it('judges a write by the target', () => {
    const ids = (source, target) => tryBuild(source, { target }).diagnostics.map(({ id }) => id);
    expect(ids('set 8000 =1', 'gear')).to.deep.equal([]);
    expect(ids('set 8000 =1', 'h5vm')).to.deep.equal(['read-only-write']);
    expect(ids('set 8000 =1', undefined)).to.deep.equal(['read-only-write']);
    expect(ids('set 8000 =1\n.target gear', undefined)).to.deep.equal([]);
    expect(ids('frame 9000 =C000', 'gear')).to.deep.equal(['read-only-write']);
    expect(ids('cmp 9000 =1\nset *9000 0', 'gear')).to.deep.equal([]);
  });

  it('leaves the faults in a compiler’s output to the run', () => {
    expect(flat('set 4000 =1\n.loc 0\nset 0 F000')).to.equal('set 4000 =1; set 0 F000');
  });

  it('makes an empty image of an empty source', () => {
    expect(build('; nothing\n').image).to.be.empty;
  });
});
