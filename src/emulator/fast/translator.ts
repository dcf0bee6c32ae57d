/**
 * The fast engine. It interprets at first, noting what runs, and then translates just that to WebAssembly. Whenever the
 * interpreter has again taken about as long as translating would, on code that is new or behaves anew, it starts
 * afresh.
 */
import { CODE_CAPACITY, INSTRUCTION_BYTES } from '../../machine/instructions.js';
import { Register, type Target } from '../../machine/targets.js';
import type { Devices, Stop } from '../engine.js';
import { Interpreter, NO_JUMP } from '../interpreter.js';
import { CELL_COUNT } from '../memory-map.js';
import { initialGuards } from './cells.js';
import { isComputedJump, planRegion } from './plan.js';
import { Profile } from './profile.js';
import { divide } from './regions.js';
import * as shared from './shared-memory.js';
import { Guard, INTERPRET, Offset, State } from './shared-memory.js';
import { survey } from './survey.js';
import { translateDriver, translateRegion } from './translate.js';
import { compile, type Compiled, type Imports } from './wasm.js';

/** No setting changes a result. The tests shrink them, so that small programs take every path. */
export interface Tuning {
  /** The most instructions in one function. The host's optimiser takes more than linear time and memory. */
  readonly regionSize: number;
  /** Steps interpreted, for each instruction of the image, before any note is taken. Start-up code runs only once. */
  readonly warmUp: number;
  /** Steps interpreted before a translation, for each instruction that it would hold. */
  readonly patience: number;
  /** The most steps in one call. A host swaps in its optimised code only between calls. */
  readonly slice: number;
}

const defaults: Tuning = { regionSize: 2048, warmUp: 2, patience: 80, slice: 1_000_000 };

/** A region's index must fit in a byte. */
const MAX_REGIONS = 0x100;

/** What a translation costs however little it holds, in instructions. */
const TRANSLATION_OVERHEAD = 50;

/** Returning to the host costs about as much as interpreting this many steps. */
const BAILOUT_COST = 4;

/** Translated code keeps its tally in 32 bits. */
const MAX_UNTALLIED = 2 ** 30;

export class Translator extends Interpreter {
  /** How many of the steps ran as WebAssembly. */
  translatedSteps = 0;
  private readonly guards: Uint8Array;
  private readonly labels: Uint16Array;
  private readonly regionIndexes: Uint8Array;
  private readonly state: Int32Array;
  private readonly output: Uint16Array;
  private readonly tallyChanges: Int32Array;
  private talliedSteps = 0;
  private readonly imports: Imports;
  private driver: Compiled | undefined;
  private profile = new Profile();
  /** The step of the last translation, or at which the warm-up ends. */
  private periodStart = 0;
  /** What the interpreter has cost since the last translation, in steps. */
  private effort = 0;
  private translations = 0;
  private codeBytes = 0;

  constructor(
    target: Target,
    devices: Devices,
    private readonly tuning: Tuning = defaults,
  ) {
    const memory = new WebAssembly.Memory({ initial: shared.PAGES, maximum: shared.PAGES });
    const { buffer } = memory;
    const cells = new Uint16Array(buffer, Offset.CELLS, CELL_COUNT);
    super(target, devices, cells, new Uint16Array(buffer, Offset.SUBROUTINES, target.subroutineIds));
    this.guards = new Uint8Array(buffer, Offset.GUARDS, CELL_COUNT);
    this.labels = new Uint16Array(buffer, Offset.LABELS, CODE_CAPACITY + 1);
    this.regionIndexes = new Uint8Array(buffer, Offset.REGIONS, CODE_CAPACITY);
    this.state = new Int32Array(buffer, Offset.STATE, 4);
    this.output = new Uint16Array(buffer, Offset.OUTPUT, shared.OUTPUT_CAPACITY);
    this.tallyChanges = new Int32Array(buffer, Offset.TALLY, CODE_CAPACITY + 1);
    const table = new WebAssembly.Table({ element: 'anyfunc', initial: MAX_REGIONS });
    this.imports = { memory, table, read: () => this.readForTranslatedCode() };
  }

  override loadCode(image: Uint8Array, address = 0): void {
    super.loadCode(image, address);
    this.codeBytes = Math.max(this.codeBytes, address * INSTRUCTION_BYTES + image.length);
    this.forgetTranslations();
  }

  override startTally(): Float64Array {
    this.forgetTranslations();
    return super.startTally();
  }

  override run(budget: number): Stop {
    const stop = this.runEitherWay(budget);
    this.settleTally();
    return stop;
  }

  private forgetTranslations(): void {
    this.labels.fill(0);
    this.profile = new Profile();
    this.periodStart = this.steps + (this.codeBytes / INSTRUCTION_BYTES) * this.tuning.warmUp;
    this.effort = this.translations = 0;
  }

  private runEitherWay(budget: number): Stop {
    const last = this.steps + budget;
    let mustInterpret = this.inputTaken.length > 0;
    while (this.steps < last) {
      // Translated code overdraws its fuel by less than a region, so the last few steps are the interpreter's.
      const fuel = Math.min(last - this.steps - this.tuning.regionSize, this.tuning.slice);
      if (!mustInterpret && fuel > 0 && this.driver && this.labels[this.counter] !== 0) {
        mustInterpret = this.runTranslated(this.driver, fuel);
        continue;
      }
      const plainSteps = Math.min(fuel > 0 ? this.periodStart : last, last) - this.steps;
      const stop = plainSteps > 0 ? super.run(plainSteps) : this.stepAndLearn(mustInterpret);
      if (stop.kind !== 'budget') return stop;
      mustInterpret = false;
    }
    return { kind: 'budget' };
  }

  /** Runs translated code, and gives whether it stopped at an instruction that only the interpreter can run. */
  private runTranslated(driver: Compiled, fuel: number): boolean {
    const { cells, state } = this;
    state[State.FUEL] = fuel;
    state[State.ZERO] = shared.encodeZero(cells[Register.ZERO]);
    state[State.CARRY] = shared.encodeCarry(cells[Register.CARRY]);
    const result = driver(this.counter);
    cells[Register.ZERO] = shared.decodeZero(state[State.ZERO]);
    cells[Register.CARRY] = shared.decodeCarry(state[State.CARRY]);
    this.counter = result % INTERPRET;
    this.lastJump = NO_JUMP;
    this.steps += fuel - state[State.FUEL];
    this.translatedSteps += fuel - state[State.FUEL];
    if (this.translatedSteps - this.talliedSteps > MAX_UNTALLIED) this.settleTally();
    this.deliverOutput();
    return result >= INTERPRET;
  }

  private settleTally(): void {
    const { tally, tallyChanges } = this;
    if (!tally || this.talliedSteps === this.translatedSteps) return;
    this.talliedSteps = this.translatedSteps;
    for (let address = 0, count = 0; address < tally.length; address++)
      tally[address] += count += tallyChanges[address];
    tallyChanges.fill(0);
  }

  private deliverOutput(): void {
    const count = this.state[State.OUTPUT_COUNT];
    this.state[State.OUTPUT_COUNT] = 0;
    for (let index = 0; index < count; index++) this.devices.write(this.output[index]);
  }

  private readForTranslatedCode(): number {
    this.deliverOutput();
    const value = this.devices.read();
    return value === undefined ? -1 : value & 0xffff;
  }

  private stepAndLearn(isBailout: boolean): Stop {
    const { profile, counter: address } = this;
    const stop = super.run(1);
    if (stop.kind !== 'budget' && stop.kind !== 'frame') return stop;
    if (profile.counts[address]++ === 0) profile.instructionsSeen++;
    if (this.counter !== address + 1) profile.skips[address]++;
    if (isBailout) profile.bailouts[address]++;
    if (isComputedJump(this.instructionAt(address))) profile.recordJump(address, this.counter);

    this.effort += isBailout ? BAILOUT_COST : 1;
    // A new translation throws away optimised code, and may not help, so each waits longer than the last.
    const cost = (profile.instructionsSeen + TRANSLATION_OVERHEAD) * this.tuning.patience;
    if (this.effort >= cost * 2 ** this.translations) this.translate();
    return stop;
  }

  private translate(): void {
    const { profile, access, subroutines, imports } = this;
    profile.weigh(this.steps - this.periodStart, this.codeBytes / INSTRUCTION_BYTES);
    this.periodStart = this.steps;
    const knowledge = {
      survey: survey(this.code.subarray(0, this.codeBytes), profile.shares),
      profile,
      access,
      subroutines,
      keepsTally: this.tally !== undefined,
    };
    this.labels.fill(0);
    this.guards.set(initialGuards(this.target));
    divide(knowledge.survey, profile.shares, this.tuning.regionSize).forEach((region, index) => {
      const plan = planRegion(region, knowledge);
      const { code, localCount, labels } = translateRegion(plan, knowledge);
      imports.table.set(index, compile(code, localCount, imports));
      for (const address of labels.keys()) this.regionIndexes[address] = index;
      for (const cell of plan.cached) this.guards[cell] |= Guard.CACHED;
      for (const [address, label] of labels) this.labels[address] = label;
    });
    this.driver ??= compile(translateDriver(), 1, imports);
    this.effort = 0;
    this.translations++;
  }
}
