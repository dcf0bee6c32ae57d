/** Games' saves in the browser's storage, under the program's name. A value is the text of a `.h5save` file. */
import type { SaveChanges } from '../../emulator/saves/save-device.js';
import { type SaveMedium, SaveStore, UnknownVersion } from '../../emulator/saves/save-store.js';
import { element } from '../dom.js';

const PREFIX = 'h5elq.save.';
const DAMAGED_PREFIX = 'h5elq.damaged-save.';

export class BrowserSaves {
  readonly warning = element('p', { className: 'save-warning', role: 'alert' });
  /** By name. They outlive a run, so what storage refuses is still there after a restart. */
  private readonly stores = new Map<string, SaveStore>();
  private damage = '';

  constructor() {
    addEventListener('pagehide', () => this.stores.forEach((store) => store.synchronise()));
  }

  begin(): void {
    this.warning.textContent = this.damage = '';
  }

  /** Keeps the changes, and gives the number in every slot. */
  exchange(name: string, changes: SaveChanges): Uint16Array {
    const store = this.stores.get(name) ?? new SaveStore(this.mediumFor(name));
    this.stores.set(name, store);
    store.add(changes);
    store.synchronise();
    const { unsaved, failure } = store;
    const reason =
      failure instanceof UnknownVersion
        ? 'its stored save is from a later release'
        : "this browser's storage is full or switched off";
    const text = unsaved.size > 0 ? `The game's saves will last only while this page is open: ${reason}.` : this.damage;
    // A screen reader would announce it each time.
    if (this.warning.textContent !== text) this.warning.textContent = text;
    return store.slots;
  }

  private mediumFor(name: string): SaveMedium {
    const key = PREFIX + name;
    return {
      read: () => {
        const text = localStorage.getItem(key);
        return text === null ? undefined : new TextEncoder().encode(text);
      },
      write: (bytes) => localStorage.setItem(key, new TextDecoder().decode(bytes)),
      setAside: (problem) => {
        let count = 1;
        while (localStorage.getItem(`${DAMAGED_PREFIX}${count}.${name}`) !== null) count++;
        const aside = `${DAMAGED_PREFIX}${count}.${name}`;
        localStorage.setItem(aside, localStorage.getItem(key) ?? '');
        localStorage.removeItem(key);
        this.damage = `The game's save cannot be used: ${problem}. It has been set aside in storage as ${aside}.`;
      },
      // Storage has no lock. Only a tab that is in sight runs frames, and its read and write take microseconds.
      exclusively: (action) => action(),
    };
  }
}
