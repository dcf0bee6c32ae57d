/**
 * Keeps a program's saves in a file or in a browser's storage. Other runs may share the place, so a run stores only the
 * slots that it has changed, over what is there at that moment, and takes over the others' numbers in return.
 */
import { SLOTS } from '../../machine/devices.js';
import { isLaterVersion } from '../../machine/formats/container.js';
import { decodeSaveFile, encodeSaveFile, saveFormat } from '../../machine/formats/save-file.js';
import type { SaveChanges } from './save-device.js';

/** Where saves are kept. Each method throws if it fails. */
export interface SaveMedium {
  /** Gives nothing if nothing has been saved. */
  read(): Uint8Array | undefined;
  /** Replaces the save whole, or not at all. */
  write(bytes: Uint8Array): void;
  /** Moves a damaged save out of the way, and tells the user. `problem` is as in "it is cut short". */
  setAside(problem: string): void;
  /** Keeps other runs from changing the save during `action`. */
  exclusively<Result>(action: () => Result): Result;
}

/** The save is from a later release. It is not damaged, so it stays where it is. */
export class UnknownVersion extends Error {}

export class SaveStore {
  /** Why the last `synchronise` failed, if it did. */
  failure: unknown;
  private readonly pending = new Map<number, number>();
  private stored: Uint16Array = new Uint16Array(SLOTS);

  constructor(private readonly medium: SaveMedium) {}

  /** What the medium has not yet taken. Each `synchronise` offers it again. */
  get unsaved(): SaveChanges {
    return this.pending;
  }

  /** The number in every slot. */
  get slots(): Uint16Array {
    return this.withPending(this.stored);
  }

  add(changes: SaveChanges): void {
    for (const [slot, value] of changes) this.pending.set(slot, value);
  }

  /** Stores what has been added, and reads what other runs have stored. */
  synchronise(): void {
    try {
      const sound = this.pending.size === 0 && decode(this.medium.read()).value;
      this.stored = sound || this.medium.exclusively(() => this.merge());
      this.pending.clear();
      this.failure = undefined;
    } catch (error) {
      this.failure = error;
    }
  }

  private merge(): Uint16Array {
    const bytes = this.medium.read();
    const { value, problem } = decode(bytes);
    if (problem && bytes && isLaterVersion(saveFormat, bytes)) throw new UnknownVersion(problem);
    if (problem) this.medium.setAside(problem);
    // If the save was damaged during the run, what the run knew of it is all that is left.
    const slots = this.withPending(value ?? this.stored);
    if (this.pending.size > 0 || (problem && slots.some(Boolean))) this.medium.write(encodeSaveFile(slots));
    return slots;
  }

  private withPending(stored: Uint16Array): Uint16Array {
    const slots = stored.slice();
    for (const [slot, value] of this.pending) slots[slot] = value;
    return slots;
  }
}

function decode(bytes: Uint8Array | undefined): ReturnType<typeof decodeSaveFile> {
  return bytes ? decodeSaveFile(bytes) : { value: new Uint16Array(SLOTS) };
}
