/** Runs random images, invalid ones included, on the translator and on the interpreter, and compares all that shows. */
import fc from 'fast-check';
import { boot, type Devices, type Engine } from '../../src/emulator/engine.js';
import { Translator, type Tuning } from '../../src/emulator/fast/translator.js';
import { Interpreter } from '../../src/emulator/interpreter.js';
import { formatInstruction } from '../../src/machine/disassemble.js';
import { hex } from '../../src/machine/hex.js';
import * as machine from '../../src/machine/instructions.js';
import { Register, type Target, targets } from '../../src/machine/targets.js';

type Random = (bound: number) => number;

/** Marsaglia's xorshift. A case is one seed, since shrinking an image moves its jumps and loses the fault. */
function randomFrom(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 8) % bound;
  };
}

const oddCells = [0x3fff, 0x4000, 0x6000, 0x8000, 0xc000, 0xc001, 0xd000, 0xf000, 0xfff0, 0xfffa, 0xfffb];
const operations = ['set', 'set', 'set', 'add', 'sub', 'and', 'or', 'xor', 'shift', 'cmp', 'cmp'] as const;
const registers = [Register.OUTPUT, Register.INPUT, Register.CARRY, Register.ZERO];

function make(mnemonic: machine.Mnemonic, type: number, first: number, second = 0): machine.Instruction {
  return { mnemonic, type, first, second };
}

function randomProgram(random: Random): machine.Instruction[] {
  const length = 4 + random(random(4) === 0 ? 150 : 40);
  const pick = <Value>(values: readonly Value[]): Value => values[random(values.length)];
  const wildness = pick([10, 40, 400]);
  const cell = (): number => (random(wildness) === 0 ? pick(oddCells) : random(5) === 0 ? pick(registers) : random(14));
  const constant = (): number => pick([cell(), cell(), random(length), random(0x24), random(0x10000), 0, 1]);
  const { FIRST_SPECIAL: FIRST, SECOND_SPECIAL: SECOND, POINTERS } = machine.TypeBit;
  const stack = (): number => (random(8) > 0 ? 0xc000 : pick([0, 1, 0x100, 0xc002, 0x4000, 0xff00]));

  const program = Array.from({ length }, (_, address): machine.Instruction => {
    if (random(wildness * 2) === 0) return make(pick(machine.mnemonics), random(16), constant(), constant());
    if (address === length - 1 && random(4) > 0) return make('jmp', 0, random(length));
    const operation = pick(operations);
    const pointers = POINTERS | pick([FIRST, SECOND, FIRST | SECOND]);
    return pick([
      make(operation, 0, cell(), cell()),
      make(operation, 0, cell(), cell()),
      make(operation, SECOND, cell(), constant()),
      make(operation, SECOND, random(3), constant()),
      make(operation, pointers, random(4), random(4)),
      make(operation, pointers, cell(), cell()),
      make('set', SECOND, random(4), cell()),
      pick([
        make('skpz', FIRST, 1 + random(3)),
        make('jmp', 0, address + 1 + random(3)),
        make('add', SECOND, 4, 0x5555),
      ]),
      make(pick(['and', 'xor', 'set'] as const), 0, pick([Register.ZERO, 5]), pick([4, 4, Register.COUNTER])),
      pick([make('set', 0, Register.ZERO, Register.CARRY), make('cmp', FIRST, constant(), cell())]),
      pick([make('skpz', FIRST, random(length - address)), make('skmz', FIRST, random(address + 1))]),
      pick([make('skpz', FIRST, random(3)), make('jmp', 0, random(length)), make('jmp', POINTERS | FIRST, cell())]),
      make(pick(['func', 'call', 'call', 'ret', 'frame'] as const), pick([0, FIRST | SECOND]), random(3), stack()),
    ]);
  });

  // Chance would seldom give a loop round a choice that goes both ways, with an arm for each.
  if (length > 12 && random(3) === 0) {
    const at = random(length - 12);
    const plain = (): machine.Instruction => make(pick(operations), pick([0, SECOND]), cell(), cell());
    const test = [
      make('add', SECOND, 13, 0x5555),
      make('set', 0, Register.ZERO, Register.CARRY),
      make('skpz', FIRST, 3),
    ];
    const arms = [plain(), plain(), make('jmp', 0, at + 8), plain(), plain()];
    program.splice(at, 8, ...test, ...arms);
    program[at + 8 + random(4)] = pick([make('jmp', 0, at), make('skmz', FIRST, 7)]);
  }
  return program;
}

/** Marks in the log of a device, among the values that were written. */
const READ = -1;
const RESUMED = -2;

/** Runs one case, and gives how many of its steps were translated. Throws at the first difference. */
export function compareEngines(seed: number): number {
  const random = randomFrom(seed);
  const target: Target = random(3) === 0 ? targets.gear : targets.h5vm;
  const program = randomProgram(random);
  const image = new Uint8Array(program.length * machine.INSTRUCTION_BYTES);
  program.forEach((instruction, address) => machine.encodeInstruction(image, address, instruction));
  const tuning: Tuning = {
    regionSize: [4, 16, 64][random(3)],
    warmUp: random(2),
    patience: [0.02, 0.3, 2][random(3)],
    slice: 1 + random(90),
  };

  const logs: number[][] = [[], []];
  const devices = (log: number[]): Devices => {
    let taken = 0;
    let isWaiting = false;
    return {
      write: (value) => log.push(value),
      read: () => {
        if (log.at(-1) === RESUMED) isWaiting = false;
        else if (isWaiting || taken % 7 === 3) return void (isWaiting = true);
        log.push(READ);
        return (taken++ * 5) % 23;
      },
    };
  };
  const translator = new Translator(target, devices(logs[0]), tuning);
  const engines: Engine[] = [translator, new Interpreter(target, devices(logs[1]))];
  // The second half of the code arrives late in some cases, as an entry does in the REPL.
  const early = random(4) === 0 ? program.length >> 1 : program.length;
  const split = early * machine.INSTRUCTION_BYTES;
  for (const engine of engines) boot(engine, image.subarray(0, split), [1, 2, 3]);
  const tallies = random(4) === 0 ? engines.map((engine) => engine.startTally().subarray(0, program.length)) : [];

  for (let round = 0; round < 60; round++) {
    if (round === 10 && split < image.length)
      for (const engine of engines) engine.loadCode(image.subarray(split), early);
    const budget = random(500);
    const [actual, expected] = engines.map((engine, index) => {
      const stop = engine.run(budget);
      if (stop.kind === 'input') logs[index].push(RESUMED);
      const { counter, steps, cells } = engine;
      return {
        stop,
        counter,
        steps,
        log: logs[index],
        tally: tallies[index]?.join(),
        cells: Buffer.from(cells.buffer, 0, cells.byteLength),
      };
    });
    if (
      JSON.stringify({ ...actual, cells: 0 }) !== JSON.stringify({ ...expected, cells: 0 }) ||
      !actual.cells.equals(expected.cells)
    ) {
      const listing = program.map(
        (instruction, address) => `${hex(address, 2)} ${formatInstruction(instruction, address)}`,
      );
      const cell = engines[0].cells.findIndex((value, at) => value !== engines[1].cells[at]);
      const states = [actual, expected].map((state, index) =>
        JSON.stringify({ ...state, log: state.log.slice(-8), cells: engines[index].cells[cell] }),
      );
      throw new Error(
        [`the engines differ on ${target.name}, first in cell ${hex(cell)}:`, ...states, ...listing].join('\n'),
      );
    }
    if (['halt', 'trap', 'fault'].includes(actual.stop.kind)) {
      // Most random programs fault early. Going on elsewhere, as a host may, gets much more out of each.
      const [counter, cell] = [random(program.length), random(4)];
      for (const engine of engines) Object.assign(engine, { counter }).cells[cell] = counter;
    }
  }
  return translator.translatedSteps;
}

/** Checks `runs` cases, and gives how many steps ran as translated code. */
export function fuzzEngines(runs: number, seed?: number): number {
  let translatedSteps = 0;
  const property = fc.property(
    fc.noBias(fc.noShrink(fc.nat())),
    (each) => void (translatedSteps += compareEngines(each)),
  );
  fc.assert(property, { numRuns: runs, seed, includeErrorInReport: true });
  return translatedSteps;
}
