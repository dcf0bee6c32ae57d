/** The entry of a map, made if there is none. */
export function entryOf<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** A map whose changes can be taken back to an earlier point, for what holds in one branch alone. */
export class ScopedMap<K, V> {
  private readonly entries = new Map<K, V | undefined>();
  private readonly changed: K[] = [];
  private readonly replaced: (V | undefined)[] = [];

  get(key: K): V | undefined {
    return this.entries.get(key);
  }

  set(key: K, value: V): void {
    this.changed.push(key);
    this.replaced.push(this.entries.get(key));
    this.entries.set(key, value);
  }

  mark(): number {
    return this.changed.length;
  }

  undo(mark: number): void {
    const { entries, changed, replaced } = this;
    while (changed.length > mark) entries.set(changed.pop()!, replaced.pop());
  }
}
