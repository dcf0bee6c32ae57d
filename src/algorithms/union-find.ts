/** Disjoint sets. Anything that has not been joined is a set of its own. */
export class Partition<T> {
  private readonly parents = new Map<T, T>();

  find(member: T): T {
    let root = member;
    for (let up = this.parents.get(root); up !== undefined; up = this.parents.get(root)) root = up;
    for (let at = member; at !== root;) {
      const up = this.parents.get(at)!;
      this.parents.set(at, root);
      at = up;
    }
    return root;
  }

  /** The set of `keeper` takes in that of `other`. */
  join(keeper: T, other: T): void {
    const root = this.find(keeper);
    const child = this.find(other);
    if (root !== child) this.parents.set(child, root);
  }
}
