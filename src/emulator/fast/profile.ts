import { CODE_CAPACITY } from '../../machine/instructions.js';

/** The interpreter's counts, which steer translation and have no bearing on results. */
export class Profile {
  /** How often each instruction was interpreted. */
  readonly counts = new Float64Array(CODE_CAPACITY + 1);
  /** How many of those counts are not 0. */
  instructionsSeen = 0;
  /** How often each skip was taken. */
  readonly skips = new Float64Array(CODE_CAPACITY + 1);
  /** How often translated code gave up at each instruction. */
  readonly bailouts = new Float64Array(CODE_CAPACITY + 1);
  /** For each computed jump, how often it went where. */
  readonly jumps = new Map<number, Map<number, number>>();

  /** Roughly what share of all steps each instruction takes, as of the last `weigh`. */
  readonly shares = new Float64Array(CODE_CAPACITY + 1);
  private readonly weighedCounts = new Float64Array(CODE_CAPACITY + 1);

  /**
   * Takes in a period of `steps`. Translated code adds nothing to the counts, so they alone would make whatever was
   * interpreted last look the hottest.
   */
  weigh(steps: number, length: number): void {
    const { counts, weighedCounts, shares } = this;
    for (let address = 0; address < length; address++) {
      shares[address] = Math.max(shares[address], (counts[address] - weighedCounts[address]) / steps);
    }
    weighedCounts.set(counts);
  }

  recordJump(from: number, to: number): void {
    const seen = this.jumps.get(from) ?? new Map<number, number>();
    this.jumps.set(from, seen.set(to, (seen.get(to) ?? 0) + 1));
  }

  /**
   * The few places, likeliest first, to which the computed jump at `from` mostly goes; none if it has no favourites.
   */
  favourites(from: number): number[] {
    const seen = [...(this.jumps.get(from) ?? [])].sort((a, b) => b[1] - a[1]);
    const total = (pairs: typeof seen): number => pairs.reduce((sum, [, count]) => sum + count, 0);
    const best = seen.slice(0, MAX_FAVOURITES);
    return total(best) * 2 >= total(seen) ? best.map(([to]) => to) : [];
  }

  /** Whether the pointers of an instruction tend to lead to flags, output or cells that are kept in locals. */
  needsCare(address: number): boolean {
    return this.bailouts[address] >= FREQUENT;
  }
}

const MAX_FAVOURITES = 4;
const FREQUENT = 16;
