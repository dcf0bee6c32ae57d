/** A minimum cut between any number of sources and one sink, by shortest augmenting paths. */

interface Arc {
  readonly to: Vertex;
  room: number;
  back?: Arc;
}

export class Vertex {
  readonly arcs: Arc[] = [];

  connect(to: Vertex, capacity: number): void {
    const back: Arc = { to: this, room: 0 };
    const arc: Arc = { to, room: capacity, back };
    back.back = arc;
    this.arcs.push(arc);
    to.arcs.push(back);
  }
}

/** The sources' side of the cheapest cut that is nearest to them. Every path to the sink must have a finite arc. */
export function sourceSide(sources: Iterable<Vertex>, sink: Vertex): Set<Vertex> {
  // What cannot reach the sink never can again, so no later search enters it.
  const stranded = new Set<Vertex>();
  for (const source of sources) {
    while (!stranded.has(source)) {
      const reachedBy = search(source, sink, stranded);
      if (!reachedBy.has(sink)) {
        for (const vertex of reachedBy.keys()) stranded.add(vertex);
        continue;
      }
      const path: Arc[] = [];
      for (let arc = reachedBy.get(sink); arc; arc = reachedBy.get(arc.back!.to)) path.push(arc);
      const flow = path.reduce((least, { room }) => Math.min(least, room), Infinity);
      for (const arc of path) {
        arc.room -= flow;
        arc.back!.room += flow;
      }
    }
  }
  return stranded;
}

function search(source: Vertex, sink: Vertex, stranded: ReadonlySet<Vertex>): Map<Vertex, Arc | undefined> {
  const reachedBy = new Map<Vertex, Arc | undefined>([[source, undefined]]);
  for (const vertex of reachedBy.keys()) {
    for (const arc of vertex.arcs) {
      if (arc.room <= 0 || reachedBy.has(arc.to) || stranded.has(arc.to)) continue;
      reachedBy.set(arc.to, arc);
      if (arc.to === sink) return reachedBy;
    }
  }
  return reachedBy;
}
