/** Which registers are live at once, and which are copied to each other. */
import { entryOf } from '../../../algorithms/maps.js';
import { Partition } from '../../../algorithms/union-find.js';
import { liveness } from '../../analyses/liveness.js';
import type { Register } from '../../flow/flow.js';
import { Frequencies } from '../arrange/frequencies.js';
import {
  type Argument,
  type Chunk,
  type Code,
  eachRead,
  eachWritten,
  following,
  numberOf,
  type Step,
} from '../code.js';

export interface Node {
  readonly register: Register;
  readonly index: number;
  /** The cell that the calling convention gives it. */
  readonly fixed: number | undefined;
  /** One may be here more than once. */
  readonly neighbours: Node[];
  /** The lowest cell that no call overwrites while the register is live. */
  floor: number;
  /** Its place among the live, or -1. */
  place: number;
  /** Set if it is live among too many others to know all its neighbours. Its cell is then for its family alone. */
  isApart: boolean;
}

export interface Copy {
  readonly to: Node;
  readonly from: Node;
  readonly weight: number;
}

/** Finding this out also drops each copy whose result is dead. */
export class Interference {
  readonly nodes = new Map<Register, Node>();
  readonly copies: Copy[] = [];
  /** What the collector has to see at each allocation. */
  readonly roots = new Map<Step & { op: 'reserve' }, Register[]>();
  /** At the step that is being looked at. */
  private readonly live: Node[] = [];

  private readonly liveApart = new Set<Node>();
  /** Registers that copies connect. Only those can come to share a cell with one that is apart. */
  private readonly families = new Partition<Register>();
  private readonly apartByFamily = new Map<Register, Set<Node>>();
  /** The lowest cell that no call overwrites. */
  floor = 0;

  /** Past `mostLive` registers at once the others are set apart, which keeps the graph linear in the size of the code. */
  constructor(
    code: Code,
    private readonly mostLive: number,
  ) {
    const frequencies = new Frequencies(code);
    const { graph } = frequencies;
    const liveAt = liveness<Chunk, Register>(graph, ({ steps, end }, use, define) => {
      for (const step of steps) {
        if (step.op === 'set' || step.op === 'move') this.relate(step);
        eachRead(step, use);
        eachWritten(step, define);
      }
      eachRead(end, use);
    });
    for (const chunk of graph.blocks) {
      for (const next of following(chunk)) liveAt.get(next)!.forEach(this.read);
      eachRead(chunk.end, this.read);
      const weight = frequencies.of(chunk);
      chunk.steps = chunk.steps
        .toReversed()
        .filter((step) => this.stepBack(step, weight))
        .reverse();
      for (const node of this.live.splice(0)) node.place = -1;
      for (const node of this.liveApart) this.kill(node);
    }
    code.parameters.forEach(this.read);
    for (const parameter of [...this.live, ...this.liveApart]) this.separate(parameter);
  }

  /** Says whether the step is needed. */
  private stepBack(step: Step, weight: number): boolean {
    switch (step.op) {
      case 'set': {
        const [to, from] = step.args;
        if (step.access !== 'device' && this.isDead(to)) return false;
        this.write(this.nodeIn(to), this.nodeIn(from), weight);
        break;
      }
      case 'move':
        this.move(step, weight);
        break;
      case 'call':
        for (const result of step.results) this.separate(this.nodeOf(result));
        for (const result of step.results) this.kill(this.nodeOf(result));
        this.floor = Math.max(this.floor, step.clobbers);
        for (const node of this.live) node.floor = Math.max(node.floor, step.clobbers);
        break;
      default:
        eachWritten(step, this.overwrite);
    }
    eachRead(step, this.read);
    if (step.op === 'reserve')
      this.roots.set(
        step,
        [...this.live, ...this.liveApart].map(({ register }) => register).filter(({ traced }) => traced),
      );
    return true;
  }

  private write(to: Node | undefined, from: Node | undefined, weight: number): void {
    if (!to) return;
    // A copy and its original hold the same value, so they may share a cell until one of them changes.
    this.separate(to, from);
    this.kill(to);
    if (from) this.copies.push({ to, from, weight });
  }

  private move(step: Step, weight: number): void {
    const args = (step.args = step.args.filter((_, at, all) => !this.isDead(all[at % (all.length / 2)])));
    const nodes = args.map(this.nodeIn);
    const sources = nodes.splice(args.length / 2);
    const written = nodes.length > 1 ? new Set(nodes) : undefined;
    nodes.forEach((to, index) => to && this.separate(to, written?.has(sources[index]) ? undefined : sources[index]));
    nodes.forEach((to, index) => {
      const from = sources[index];
      if (to) this.kill(to);
      if (to && from) this.copies.push({ to, from, weight });
    });
  }

  private relate({ args }: Step): void {
    const own = args.map(({ mode, of }) =>
      mode === 'cell' && typeof of !== 'string' && numberOf(of) === undefined ? of : undefined,
    );
    for (let at = 0, half = own.length / 2; at < half; at++)
      if (own[at] && own[at + half]) this.families.join(own[at]!, own[at + half]!);
  }

  private relativesApart({ register }: Node): Set<Node> {
    return entryOf(this.apartByFamily, this.families.find(register), () => new Set());
  }

  private separate(node: Node, except?: Node): void {
    const others = this.liveApart.size > 0 ? [...this.live, ...this.relativesApart(node)] : this.live;
    for (const other of others) {
      if (other === node || other === except) continue;
      node.neighbours.push(other);
      other.neighbours.push(node);
    }
  }

  private readonly overwrite = (register: Register): void => this.separate(this.nodeOf(register));

  private readonly read = (register: Register): void => {
    const node = this.nodes.get(register) ?? this.nodeOf(register);
    if (node.place >= 0) return;
    node.isApart ||= this.live.length >= this.mostLive && node.fixed === undefined;
    if (node.isApart) for (const live of [this.liveApart, this.relativesApart(node)]) live.add(node);
    else node.place = this.live.push(node) - 1;
  };

  private kill(node: Node): void {
    if (node.isApart) for (const live of [this.liveApart, this.relativesApart(node)]) live.delete(node);
    if (node.place < 0) return;
    const last = this.live.pop()!;
    if (last !== node) this.live[(last.place = node.place)] = last;
    node.place = -1;
  }

  private isDead({ mode, of }: Argument): boolean {
    if (mode !== 'cell' || typeof of === 'string') return false;
    const node = this.nodes.get(of);
    return !node || (node.place < 0 && !this.liveApart.has(node));
  }

  private readonly nodeIn = ({ mode, of }: Argument): Node | undefined =>
    mode === 'cell' && typeof of !== 'string' ? this.nodeOf(of) : undefined;

  private nodeOf(register: Register): Node {
    const { nodes } = this;
    let node = nodes.get(register);
    if (!node) {
      node = {
        register,
        index: nodes.size,
        fixed: numberOf(register),
        neighbours: [],
        floor: 0,
        place: -1,
        isApart: false,
      };
      nodes.set(register, node);
    }
    return node;
  }
}
