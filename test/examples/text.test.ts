import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { execute, levels, run } from '../compiler/support.js';
import { bytesOf, range } from '../library/support.js';
import { example } from './support.js';

function itPrints(name, input, expected) {
  it(name, () => {
    for (const level of levels) {
      const { ending, text } = execute(example(name, 'h5vm', level), { input: bytesOf(input) });
      expect([ending, text()]).to.deep.equal(['halt', expected]);
    }
  });
}

describe('The text examples', () => {
  itPrints('hello', '', 'Hello, world!\n');

  const primes = range(1000).filter((n) => n > 1 && range(n).every((divisor) => divisor < 2 || n % divisor));
  const table = primes.map((prime, at) => `${prime}${at % 12 === 11 ? '\n' : ' '}`).join('');
  itPrints('primes', '', `${table}168 primes below 1000\n`);

  const derivatives = ['(x + 3) = 1', 'x * y = y', 'x * x = 2 * x', '(3 * x * x + 5 * x) = (3 * 2 * x + 5)'];
  itPrints('simplify', '', derivatives.map((line) => `d/dx ${line}\n`).join(''));

  it('specified, which needs no extension', () => {
    const { output } = run(readFileSync('examples/specified.h5elq', 'utf8'), { strict: true });
    expect(output).to.deep.equal([1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233]);
  });

  const sums = {
    '1+2*3': '7',
    ' (1 + 2) * 300\r': '900',
    '100 - 10 - 1': '89',
    '1000 / 10 / 3 % 7': '5',
    '255 * 257': '65535',
    '7 * 0': '0',
    [`${'('.repeat(100)}4${')'.repeat(100)}`]: '4',
    '256 * 256': 'error: that is above 65535',
    '65535 + 1': 'error: that is above 65535',
    '65536': 'error: that is above 65535',
    '3 - 4': 'error: that is below 0',
    '7 / 0 + (': 'error: that divides by 0',
    '7 % (1 - 1)': 'error: that divides by 0',
    '(2': 'error: a ) is missing',
    '2 3': 'error: an operator is missing',
    '2 + x': 'error: a number is missing',
    '2': '2',
  };
  const answers = Object.values(sums).map((answer) => `> ${answer}\n`);
  itPrints('calculator', `\n \n${Object.keys(sums).join('\n')}`, `> > ${answers.join('')}> \n`);
});
