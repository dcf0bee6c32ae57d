import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { boot } from '../../src/emulator/engine.js';
import { Translator } from '../../src/emulator/fast/translator.js';
import { Interpreter } from '../../src/emulator/interpreter.js';
import { PortableInterpreter } from '../../src/emulator/portable.js';
import { Register, targets } from '../../src/machine/targets.js';

const vectors = readFileSync('test/conformance/h5vm-vectors.jsonl', 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

const engines = {
  interpreter: (target, devices) => new Interpreter(target, devices),
  'portable interpreter': (target, devices) => new PortableInterpreter(target, devices),
  'eager translator': (target, devices) =>
    new Translator(target, devices, { regionSize: 64, warmUp: 0, patience: 0.4, slice: 100 }),
};

describe('the recorded machine vectors', () => {
  for (const [name, create] of Object.entries(engines)) {
    for (const target of Object.values(targets)) {
      it(`run to their recorded state in the ${name} on ${target.name}`, () => {
        expect(vectors).to.have.length(100);
        for (const { source, image, ...recorded } of vectors) {
          const output = [];
          const machine = boot(
            create(target, { read: () => 0, write: (value) => output.push(value) }),
            Buffer.from(image, 'hex'),
          );
          expect(machine.run(1e6), source).to.include({ kind: 'halt' });
          const { cells, steps } = machine;
          const state = {
            steps,
            output,
            cells: [...cells.subarray(0, 24)],
            zero: cells[Register.ZERO],
            carry: cells[Register.CARRY],
          };
          expect(state, source).to.deep.equal(recorded);
        }
      });
    }
  }
});
