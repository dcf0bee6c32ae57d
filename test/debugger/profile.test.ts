import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { ProgramMap } from '../../src/debugger/inspect/program-map.js';
import { foldedStacks } from '../../src/debugger/profile/call-tree.js';
import { Profiler } from '../../src/debugger/profile/profiler.js';
import { formatProfile } from '../../src/debugger/profile/tables.js';
import { createEngine } from '../../src/emulator/create-engine.js';
import { boot } from '../../src/emulator/engine.js';
import { Run } from '../../src/emulator/run.js';
import { targets } from '../../src/machine/targets.js';
import { compiled } from './support.js';

/** Checks that everything adds up. The input comes a number at a time, so that runs of code are cut short. */
async function profiled({ image, drive, debug }, { input = [], ...settings } = {}) {
  const host = { input: async () => Buffer.from(input.length > 0 ? `${input.shift()}\n` : ''), output() {} };
  const run = new Run((devices) => boot(createEngine(targets[debug.target], devices), image, drive), host, {
    io: 'hex',
  });
  const map = new ProgramMap(debug);
  const profiler = new Profiler({ engine: run.engine, map }, settings);
  await run.proceed([profiler]);
  const { steps } = run.engine;
  const profile = profiler.profile();
  const text = formatProfile(profile, map);
  const rows = (table, pattern) =>
    [...table.matchAll(pattern)].map(([, ...cells]) => [cells.pop(), ...cells.map(Number)]);
  const procedures = rows(text.split('\n\n').at(-2), /^ *(\d+) +[\d.]+% +(\d+) +[\d.]+% {2}(.*)$/gm);
  const lines = rows(text.split('\n\n').at(-1), /^ *(\d+) +[\d.]+% {2}(.*)$/gm);
  const stacks = [...foldedStacks(profile.calls).matchAll(/^(.+) (\d+)$/gm)].map(([, stack, count]) => [stack, +count]);
  expect(procedures.pop()).to.deep.equal(['all', steps, steps]);
  for (const table of [procedures, lines, stacks]) expect(table.reduce((sum, row) => sum + row[1], 0)).to.equal(steps);
  const column = (index) => Object.fromEntries(procedures.map((row) => [row[0], row[index]]));
  return { steps, text, own: column(1), total: column(2), lines, stacks: stacks.map(([stack]) => stack) };
}

describe('The profiler', () => {
  for (const level of [0, 2]) {
    it(`charges the library to the user's call, tail calls too, at -O${level}`, async () => {
      const linked = compiled(
        `(define wipe (lambda (n) (clear-screen n)))
         (define dot (lambda (n) (plot n n 1)))
         (define draw (lambda (n) (wipe n) (dot n)))
         (repeat 3 (lambda (i) (draw i) (if (same? i 1) % (wipe 2)) (next-frame)))`,
        level,
        undefined,
        { target: 'gear' },
      );
      const { own, total, lines, stacks, text, steps } = await profiled(linked);
      expect(Object.keys(own)[0]).to.equal('wipe');
      expect(own).to.have.keys('wipe', 'dot', 'draw', 'lambda in p.h5elq:4', 'top level');
      expect(own.wipe).to.be.within(4 * 8192, 4 * 8800);
      expect(total.draw - own.draw - own.dot).to.be.closeTo(0.75 * own.wipe, 10);
      expect(total['top level']).to.be.closeTo(steps, 10);
      expect(lines[0][0]).to.match(/^p.h5elq:1 /);
      expect(stacks).to.include('top level;lambda in p.h5elq:4;draw;wipe');
      const [, mean, dearest] = /^3 frames, with a mean of (\d+) steps. The dearest is frame 2, with (\d+)\./.exec(
        text,
      );
      expect(+mean).to.be.closeTo(steps / 3, 10);
      expect(+dearest).to.be.closeTo(own.wipe / 2, 100);

      const opened = await profiled(linked, { opensLibrary: true });
      expect(Object.keys(opened.own)[0]).to.equal('fill (runtime)');
      expect(opened.total.wipe).to.equal(total.wipe);
      expect(opened.stacks).to.include(
        'top level;repeat (library);lambda in p.h5elq:4;draw;wipe;clear-screen (library);fill (runtime)',
      );
    });

    it(`counts a step once in a total, however deep the recursion, at -O${level}`, async () => {
      const source = `(define ping (lambda (n) (if (zero? n) (add 1 (pong (sub n 1))) (peek 0))))
        (define pong (lambda (n) (if (zero? n) (add 2 (ping (sub n 1))) (peek 1))))
        (ping (peek (FF . FD)))`;
      const { own, total, stacks } = await profiled(compiled(source, level), { input: ['F0'] });
      expect(total.ping).to.equal(own.ping + own.pong);
      expect(total.pong).to.be.within(total.ping - 25, total.ping - 1);
      expect(stacks.length).to.be.at.most(5);
    });
  }

  for (const level of [0, 2]) {
    it(`charges a tail call that has become a part of its caller, at -O${level}`, async () => {
      const source = `(define (count n) (unless (zero? n) (poke 0 n) (count (sub n 1))))
        (define (begin-counting n) (poke 1 n) (count n))
        (begin-counting (add 20 (peek 2))) (poke 3 0) %`;
      expect((await profiled(compiled(source, level))).stacks).to.include('top level;begin-counting;count');
    });
  }

  it('tells apart lambdas without a name, and procedures with the same', async () => {
    const source = `(define first (lambda (items)
        (define go (lambda (n) (poke 0 n)))
        (for-each (lambda (x) (go x)) (map (lambda (x) (add x 1)) items))))
      (define second (lambda (items)
        (define go (lambda (n) (poke 1 n)))
        (for-each (lambda (x) (go x)) items)))
      (first '(1 2)) (second '(3))`;
    expect((await profiled(compiled(source, 0))).own).to.include.keys(
      ...['go in first:2', 'lambda in first:3:19', 'lambda in first:3:44', 'go in second:5', 'lambda in second:6'],
    );
  });

  it('follows closures, apply and assembly back to their caller', async () => {
    const source = `(#extern spin 0) (define leaf (lambda all (spin) 1))
      (define via (lambda (f) (apply f (list 1 2)) (f 1) 2))
      (via (if (zero? (peek 0)) car leaf)) (spin) 3`;
    const assembly = '.export spin\n.import elq_result, elq_return\nspin: set elq_result =0\njmp elq_return';
    const { stacks } = await profiled(compiled(source, 0, assembly));
    expect(stacks.filter((stack) => stack.endsWith('spin'))).to.deep.equal([
      'top level;spin',
      'top level;via;leaf;spin',
    ]);
  });

  it("shows the collector's share when asked", async () => {
    const linked = compiled(readFileSync('bench/sort.h5elq', 'utf8'), 2);
    const { own } = await profiled(linked, { input: ['8', 'C8'], opensLibrary: true });
    expect(own).to.include.keys('merge', 'split', 'collector (runtime)');
  });
});
