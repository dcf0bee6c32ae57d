/** What a host sees of a machine, whichever engine runs it. */
import { GRAPHICS_ROM, type Target } from '../machine/targets.js';

/** What stands behind the input and output registers. */
export interface Devices {
  /** The next input: the buttons on a Gear, 0 once a stream has ended, and nothing if the machine must wait for it. */
  read(): number | undefined;
  write(value: number): void;
}

/**
 * Why `run` returned. After `halt`, `trap` and `fault` the counter is still at `address`, the instruction that ended
 * the run, which has counted as a step and changed nothing. After the others, `run` goes on where it left off.
 */
export type Stop =
  | Halt
  | Trap
  | Fault
  | { readonly kind: 'budget' }
  /** The screen is ready to be shown, and the end-of-frame register is clear again. */
  | { readonly kind: 'frame' }
  /** `Devices.read` had nothing yet. The instruction will run again, keeping any input that it has already taken. */
  | { readonly kind: 'input' };

export interface Halt {
  readonly kind: 'halt';
  readonly address: number;
}

export interface Trap {
  readonly kind: 'trap';
  readonly address: number;
  /** What was written to the error register. */
  readonly value: number;
  /** The jump that led here, if the code runs straight from its target, through the write, to a `halt`. */
  readonly jump: number | undefined;
}

export interface Fault {
  readonly kind: 'fault';
  readonly address: number;
  readonly message: string;
}

/** A machine. Between two calls of `run` a host may change its cells, its counter and its code. */
export interface Engine {
  readonly target: Target;
  /** All 65,536 cells. Writing here passes by the memory map, which is how a drive is loaded. */
  readonly cells: Uint16Array;
  /** The whole code space, encoded as in an image. Change it through `loadCode` alone. */
  readonly code: Uint8Array;
  /** The address of the next instruction. */
  counter: number;
  /** How many instructions have run. */
  steps: number;
  /** From now on, counts how often each instruction runs. The counts, by address, are exact whenever `run` returns. */
  startTally(): Float64Array;
  /** Puts encoded instructions at `address`. */
  loadCode(image: Uint8Array, address?: number): void;
  /** Runs at most `budget` instructions, which may be `Infinity`. */
  run(budget: number): Stop;
  /** Gives a function that puts the machine back as it is now, but for its code and its tally. */
  snapshot(): () => void;
}

/** Loads an image, its drive and its graphics ROM, all known to fit, into a new machine. */
export function boot<Machine extends Engine>(
  machine: Machine,
  image: Uint8Array,
  drive?: ArrayLike<number>,
  graphics?: ArrayLike<number>,
): Machine {
  machine.loadCode(image);
  if (drive) machine.cells.set(drive, machine.target.drive.first);
  if (graphics) machine.cells.set(graphics, GRAPHICS_ROM.first);
  return machine;
}
