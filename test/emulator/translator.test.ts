import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { Translator } from '../../src/emulator/fast/translator.js';
import { Interpreter } from '../../src/emulator/interpreter.js';
import { fuzzEngines } from '../../tools/fuzz/engines.js';
import { assembled, machineWith, unchecked } from './support.js';

/**
 * Runs on both engines with their default tuning, expects the same of each, and gives the share that was translated.
 */
function translatedShare(image, options = {}, budget = 1e6) {
  const [fast, plain] = [Translator, Interpreter].map((Engine) => {
    const { engine, output } = machineWith(image, { ...options, create: (...parts) => new Engine(...parts) });
    const tally = options.keepsTally ? engine.startTally() : [];
    let stop;
    do stop = engine.run(budget - engine.steps);
    while (stop.kind === 'frame');
    const state = { stop, steps: engine.steps, counter: engine.counter, output: output.join(), tally: tally.join() };
    return { engine, state: { ...state, cells: engine.cells.join() } };
  });
  expect(fast.state).to.deep.equal(plain.state);
  return fast.engine.translatedSteps / fast.engine.steps;
}

describe('the WebAssembly engine', function () {
  this.timeout(120000);

  it('does just what the interpreter does on random images', () => {
    expect(fuzzEngines(45, 1)).to.be.above(30000);
  });

  const twins = { fib: [0x18], tak: [0x32, 0x2c, 0x26], crc: [7, 0x40], sieve: [0x60], pattern: [0x10], queens: [8] };
  for (const [name, input] of Object.entries(twins)) {
    it(`translates most of ${name}, with a tally too`, () => {
      const { image } = assembled(readFileSync(`bench/twins/${name}.h5asm`, 'utf8'));
      expect(translatedShare(image, { input }, 2e6)).to.be.above(0.85);
      expect(translatedShare(image, { input, keepsTally: true }, 300001)).to.be.above(0.75);
    });
  }

  const loops = {
    'writes a flag through a pointer': 'set 0 =FFFF; add 1 =1; set *0 1; skmz =2; add 2 FFFF; jmp 1',
    'writes its own counter through a pointer': 'set 0 =1; add 1 =3; add *0 2; add 2 1; jmp 1',
    'prints through a pointer': 'set 0 =FFFC; add 1 =1; set *0 1; jmp 1',
    'reads input': 'add 0 FFFD; add 1 =1; jmp 0',
    'calls by reading the counter': 'set 0 FFFB; add 0 =3; jmp 5; add 1 =1; jmp 0; add 2 1; jmp *0',
    'jumps into the middle of a block':
      'add 0 =1; and 0 =3; set 1 0; add 1 =5; jmp *1; add 2 =1; add 3 2; xor 4 3; jmp 0',
  };
  for (const [what, text] of Object.entries(loops)) {
    it(`keeps up with a loop that ${what}`, () => {
      expect(translatedShare(unchecked(text))).to.be.above(0.85);
    });
  }

  it('places a fault that comes only after translation', () => {
    const image = unchecked('add 0 =1; and 0 =3F; skpz =1; jmp 0; add 1 =1; set 2 1; add 2 =3000; set *2 1; jmp 0');
    expect(translatedShare(image, {}, 2e6)).to.be.above(0.85);
    expect(machineWith(image).engine.run(Infinity)).to.include({
      address: 7,
      message: 'write to the read-only cell 4000',
    });
  });

  it('translates again when a program moves on to other code', () => {
    const countdown = (at) => `add 0 =1; skpz =1; jmp ${at}`;
    expect(translatedShare(unchecked([0, 3, 6, 9].map(countdown).join(';')))).to.be.above(0.7);
  });

  it('runs code that is added to a stopped machine', () => {
    const { engine, output } = machineWith(unchecked('add 1 =3; add 0 =1; skpz =1; jmp 0; add 1 =7'));
    expect(engine.run(Infinity)).to.deep.equal({ kind: 'halt', address: 5 });
    engine.loadCode(unchecked('set FFFC 1; add 2 =1; cmp 2 =3; skpz =1; jmp 0'), 5);
    expect(engine.run(Infinity)).to.deep.equal({ kind: 'halt', address: 10 });
    expect(output).to.deep.equal([7, 14, 21]);
  });
});
