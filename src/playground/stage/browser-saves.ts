/** Games' saves in the browser's storage, under the program's name. A value is the text of a `.h5save` file. */
import type { SaveChanges } from '../../emulator/saves/save-device.js';
import { type SaveMedium, SaveStore, UnknownVersion } from '../../emulator/saves/save-store.js';
import { element } from '../dom.js';

const PREFIX = 'h5elq.save.';
const DAMAGED_PREFIX = 'h5elq.damaged-save.';

/** How long it may take a tab to learn of what another has stored. */
const LATENCY_MILLISECONDS = 2000;

/** A change that this tab has stored. */
interface Write {
  readonly name: string;
  readonly slot: number;
  readonly before: number;
  readonly value: number;
  readonly time: number;
}

export class BrowserSaves {
  readonly warning = element('p', { className: 'save-warning', role: 'alert' });
  /** By name. They outlive a run, so what storage refuses is still there after a restart. */
  private readonly stores = new Map<string, SaveStore>();
  private damage = '';
  private recent: Write[] = [];

  constructor() {
    addEventListener('pagehide', () => this.stores.forEach((store) => store.synchronise()));
    addEventListener('storage', ({ key, newValue }) => {
      if (key?.startsWith(PREFIX) && newValue !== null) this.restoreLostWrites(key.slice(PREFIX.length));
    });
  }

  begin(): void {
    this.warning.textContent = this.damage = '';
  }

  /** Keeps the changes, and gives the number in every slot. */
  exchange(name: string, changes: SaveChanges): Uint16Array {
    const store = this.stores.get(name) ?? new SaveStore(this.mediumFor(name));
    this.stores.set(name, store);
    this.noteWrites(name, changes, store);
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

  private forgetOldWrites(): void {
    const now = performance.now();
    this.recent = this.recent.filter(({ time }) => now - time < LATENCY_MILLISECONDS);
  }

  private noteWrites(name: string, changes: SaveChanges, store: SaveStore): void {
    this.forgetOldWrites();
    const time = performance.now();
    for (const [slot, value] of changes) this.recent.push({ name, slot, before: store.slots[slot], value, time });
  }

  /**
   * Storage has no lock, so another tab may have stored its changes over a save that did not yet have ours. A slot that has
   * just gone back to what it was before is stored again, once.
   */
  private restoreLostWrites(name: string): void {
    const store = this.stores.get(name);
    if (!store) return;
    this.forgetOldWrites();
    store.synchronise();
    const { slots } = store;
    const own = this.recent.filter((write) => write.name === name);
    const undone = new Set(
      own.filter(({ slot, before, value }) => slots[slot] === before && before !== value).map(({ slot }) => slot),
    );
    const lost = own.filter(({ slot }) => undone.has(slot));
    this.recent = this.recent.filter((write) => !lost.includes(write));
    store.add(new Map(lost.map(({ slot, value }) => [slot, value])));
    store.synchronise();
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
      // In the place of a lock there is `restoreLostWrites`.
      exclusively: (action) => action(),
    };
  }
}
