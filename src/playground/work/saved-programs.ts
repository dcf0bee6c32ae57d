/**
 * The saved programs, one to a key of the browser's storage, which all tabs share. Nothing is ever written over but
 * the version that this tab last saw, and what storage refuses stays in memory.
 */
import { decodeWork, encodeWork, type Language, tidyName, type Work } from './work.js';

const PREFIX = 'h5elq.work.';

export interface Entry {
  readonly id: string;
  readonly work: Work;
}

export class SavedPrograms {
  private readonly unsaved = new Map<string, Work>();
  /** What storage held when this tab last opened or saved each program. */
  private readonly seen = new Map<string, string>();

  /** `storage` throws where a browser allows none. */
  constructor(
    private readonly storage: () => Storage,
    private readonly languages: readonly Language[],
  ) {}

  get hasUnsaved(): boolean {
    return this.unsaved.size > 0;
  }

  /** By name. A record that is damaged, or from a later release, is left where it is. */
  entries(): Entry[] {
    const ids = new Set([...this.storedIds(), ...this.unsaved.keys()]);
    const entries = [...ids].flatMap((id) => {
      const work = this.unsaved.get(id) ?? this.decode(this.read(id));
      return work ? [{ id, work }] : [];
    });
    return entries.sort((a, b) => a.work.name.localeCompare(b.work.name, 'en', { numeric: true }));
  }

  countUnreadable(): number {
    return this.storedIds().filter((id) => !this.decode(this.read(id))).length;
  }

  open(id: string): Work | undefined {
    if (this.unsaved.has(id)) return this.unsaved.get(id);
    const record = this.read(id);
    if (record !== undefined) this.seen.set(id, record);
    return this.decode(record);
  }

  /** Whether another tab has changed it since this one looked. */
  isStale(id: string): boolean {
    const record = this.read(id);
    return record !== undefined && record !== this.seen.get(id);
  }

  /** Without an `id`, or with a stale one, it becomes a new program under a name of its own. */
  save(id: string | undefined, work: Work): Entry {
    if (id !== undefined) this.unsaved.delete(id);
    const isNew = id === undefined || this.isStale(id);
    const entry = isNew ? { id: newId(), work: { ...work, name: this.freeName(work.name) } } : { id, work };
    this.unsaved.set(entry.id, entry.work);
    this.flush();
    return entry;
  }

  remove(id: string): void {
    this.unsaved.delete(id);
    if (this.read(id) !== undefined && !this.isStale(id)) this.storage().removeItem(PREFIX + id);
    this.flush();
  }

  private flush(): void {
    for (const [id, work] of this.unsaved) {
      if (this.isStale(id)) continue;
      const record = new TextDecoder().decode(encodeWork(work));
      try {
        this.storage().setItem(PREFIX + id, record);
      } catch {
        continue;
      }
      this.seen.set(id, record);
      this.unsaved.delete(id);
    }
  }

  private freeName(wanted: string): string {
    const taken = new Set(this.entries().map(({ work }) => work.name));
    const stem = [...wanted.replace(/ \d+$/, '')].slice(0, 50).join('');
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = tidyName(`${stem} ${count}`);
    return name;
  }

  private storedIds(): string[] {
    try {
      const storage = this.storage();
      const keys = Array.from({ length: storage.length }, (_, index) => storage.key(index) ?? '');
      return keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
    } catch {
      return [];
    }
  }

  private read(id: string): string | undefined {
    try {
      return this.storage().getItem(PREFIX + id) ?? undefined;
    } catch {
      return undefined;
    }
  }

  private decode(record: string | undefined): Work | undefined {
    return record === undefined ? undefined : decodeWork(new TextEncoder().encode(record), this.languages).value;
  }
}

function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(2)), (part) => part.toString(36)).join('');
}
