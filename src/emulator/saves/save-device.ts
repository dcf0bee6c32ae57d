import { FIRST_SLOT, SLOTS } from '../../machine/devices.js';

/** New numbers, by slot. */
export type SaveChanges = ReadonlyMap<number, number>;

/** The slots behind the expansion port, each a cell. It tells what the program has changed from what was loaded. */
export class SaveDevice {
  private readonly slots: Uint16Array;
  private readonly known = new Uint16Array(SLOTS);

  constructor(cells: Uint16Array) {
    this.slots = cells.subarray(FIRST_SLOT, FIRST_SLOT + SLOTS);
  }

  /** What the program has changed since the last `load`. */
  changes(): SaveChanges {
    const changes = new Map<number, number>();
    this.slots.forEach((value, slot) => value !== this.known[slot] && changes.set(slot, value));
    return changes;
  }

  load(slots: Uint16Array): void {
    this.slots.set(slots);
    this.known.set(slots);
  }
}
