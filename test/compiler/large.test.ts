import { expect } from 'chai';
import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { io, run } from './support.js';

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const nest = (depth, before, middle, after) => before.repeat(depth) + middle + after.repeat(depth);

describe('a program that is deep or long', () => {
  const deep = {
    'nested cons': [`(out (car (cdr ${nest(1190, '(cons 7 ', '%', ')')})))`, 7],
    'nested if': [nest(1190, '(if (zero? (in)) 0 ', '(out 7)', ')'), 7],
    'nested lambda': [`${nest(1190, '(lambda (x) ', 'x', ')')} (out 7)`, 7],
    'nested calls of lambdas': [nest(590, '((lambda (x) ', '(out x)', ') 7)'), 7],
    'quoted data': [`(out (cdr (cons '${nest(1190, '(', '1', ')')} 7)))`, 7],
  };
  for (const [name, [source, value]] of Object.entries(deep)) {
    it(`compiles with ${name}`, () => {
      for (const level of [0, 2]) expect(run(io + source, { level }).output).to.deep.equal([value]);
    });
  }

  it('compiles with 10,000 top-level forms', () => {
    const { output } = run(io + lines(10_000, () => '(set (FF . FC) 7)'), { verifies: false });
    expect(output).to.deep.equal(Array(10_000).fill(7));
  });

  it('compiles with a chain of 5,000 procedures', () => {
    const chain = lines(5000, (index) => `(define f${index} (lambda (x) (f${index + 1} (add x 1))))`);
    expect(run(`${io} ${chain} (define f5000 out) (f0 (in))`, { verifies: false }).output).to.deep.equal([5000 & 0xff]);
  });

  it('keeps a few calls of a chain that holds a value across each, and merges the rest', () => {
    const link = (index) => `(define f${index} (lambda (x) (add (f${index + 1} (xor x (in))) x)))`;
    const input = Array.from({ length: 401 }, (_, index) => (index * index) & 0xff);
    const expected = input.map((_, end) => input.slice(0, end + 1).reduce((a, b) => a ^ b)).reduce((a, b) => a + b);
    const { output, assembly } = run(`${io} ${lines(400, link)} (define f400 (lambda (x) x)) (out (f0 (in)))`, {
      input,
    });
    expect(output).to.deep.equal([expected & 0xff]);
    expect(assembly.match(/^ +call /gm)).to.have.length.within(1, 400 / 24);
  });

  it('gives assembly that is too large to link', () => {
    const source = io + lines(6000, () => '(out (in))');
    expect(compile(new SourceFile('a', source), { level: 1 }, new Diagnostics()).match(/set _OU/g)).to.have.length(
      6000,
    );
  });
});
