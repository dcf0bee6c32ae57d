/** Who may call whom, and what follows from that. */
import { components } from '../../algorithms/graph.js';
import { type Callee, eachCall, type Instruction, type Procedure, type Unit } from '../flow/flow.js';
import { graphOf, LOOP_WEIGHT } from './cfg.js';

/** Stands for every procedure that value analysis has lost track of. */
type Node = Procedure | 'untracked';

/** Procedures that may all call each other. */
export interface Group {
  readonly members: readonly Procedure[];
  /** The other groups that it calls. */
  readonly callees: readonly Group[];
  readonly recursive: boolean;
  /** Whether the collector may run during a call of it. */
  readonly collects: boolean;
  /** Whether it may run code that the compiler cannot see. */
  readonly leavesUnit: boolean;
}

const HEAVIEST = LOOP_WEIGHT ** 7;

export class CallGraph {
  /** Each after those that it calls. */
  readonly groups: Group[] = [];
  private readonly groupsByNode = new Map<Node, Group>();
  private weights?: Map<Group, number>;

  constructor(private readonly unit: Unit) {
    const edges = new Map<Node, Set<Node>>([
      ['untracked', new Set(unit.procedures.filter(({ escape }) => escape?.untracked))],
    ]);
    const allocating = new Set<Node>(unit.open ? ['untracked'] : []);
    for (const procedure of unit.procedures) {
      const callees = new Set<Node>();
      edges.set(procedure, callees);
      if (procedure.escape?.variadic) allocating.add(procedure);
      for (const { instructions, exit } of procedure.blocks) {
        for (const instruction of instructions) {
          const { op } = instruction;
          if (op === 'call') for (const node of nodesOf(instruction.callee)) callees.add(node);
          else if ((op === 'cons' || op === 'object' || op === 'foreign') && this.allocates(instruction))
            allocating.add(procedure);
        }
        if (exit.op === 'tail-call') for (const node of nodesOf(exit.callee)) callees.add(node);
      }
    }
    for (const nodes of components(edges.keys(), (node) => [...edges.get(node)!])) {
      const below = new Set(nodes.flatMap((node) => [...edges.get(node)!].map((next) => this.groupsByNode.get(next))));
      const callees = [...below].filter((group) => group !== undefined);
      const group: Group = {
        members: nodes.filter((node) => node !== 'untracked'),
        callees,
        recursive: below.has(undefined),
        collects: nodes.some((node) => allocating.has(node)) || callees.some(({ collects }) => collects),
        leavesUnit: (unit.open && nodes.includes('untracked')) || callees.some(({ leavesUnit }) => leavesUnit),
      };
      for (const node of nodes) this.groupsByNode.set(node, group);
      this.groups.push(group);
    }
  }

  groupOf(procedure: Procedure): Group {
    return this.groupsByNode.get(procedure)!;
  }

  groupsOf(callee: Callee): Group[] {
    return nodesOf(callee).map((node) => this.groupsByNode.get(node)!);
  }

  /** Whether the caller's own cells may be overwritten during an instruction. */
  reenters(caller: Procedure, instruction: Instruction): boolean {
    if (instruction.op !== 'call') return false;
    return this.groupsOf(instruction.callee).some((group) => group === this.groupOf(caller) || group.leavesUnit);
  }

  collects(instruction: Instruction): boolean {
    return instruction.op === 'call'
      ? this.groupsOf(instruction.callee).some(({ collects }) => collects)
      : this.allocates(instruction);
  }

  /** A guess at how often a procedure is entered. */
  weight(procedure: Procedure): number {
    return (this.weights ??= this.weigh()).get(this.groupOf(procedure)) ?? 1;
  }

  private allocates(instruction: Instruction): boolean {
    if (instruction.op === 'foreign') return instruction.routine.effect === 'collects';
    return (instruction.op === 'cons' || instruction.op === 'object') && this.unit.mostOnHeap === undefined;
  }

  private weigh(): Map<Group, number> {
    const weights = new Map([[this.groupOf(this.unit.procedures[0]), 1]]);
    for (const group of this.groups.toReversed()) {
      const own = Math.min((weights.get(group) ?? 1) * (group.recursive ? LOOP_WEIGHT : 1), HEAVIEST);
      const add = (callee: Group, weight: number): unknown => weights.set(callee, (weights.get(callee) ?? 0) + weight);
      if (group.members.length === 0) for (const callee of group.callees) add(callee, own);
      for (const procedure of group.members) {
        const graph = graphOf(procedure);
        eachCall(procedure, ({ callee }, block) => {
          for (const each of this.groupsOf(callee)) add(each, own * graph.weight(block));
        });
      }
      weights.set(group, own);
    }
    return weights;
  }
}

function nodesOf(callee: Callee): readonly Node[] {
  if (callee.kind === 'direct') return [callee.procedure];
  return callee.others ? [...callee.targets, 'untracked'] : callee.targets;
}
