/** What must be decided before a region is translated: its blocks, their arrangement, and the cells kept in locals. */
import { Register } from '../../machine/targets.js';
import type { Decoded } from '../interpreter.js';
import { Access } from '../memory-map.js';
import { endsBlock } from '../opcodes.js';
import { type Choice, choiceAt } from './choices.js';
import type { Knowledge } from './knowledge.js';
import { cellsRead } from './operations.js';
import type { Region } from './regions.js';
import { arrange, type Loop, type Node } from './structure.js';
import { NOWHERE } from './survey.js';

export interface Plan {
  readonly region: Region;
  /** By address. A node runs on, past skips that are not taken, up to the next node or a jump. */
  readonly nodes: ReadonlyMap<number, Node>;
  readonly root: Loop;
  /** By the address of the skip. */
  readonly choices: ReadonlyMap<number, Choice>;
  readonly cached: readonly number[];
}

/** About as many as the host has registers to spare. */
const MAX_CACHED = 8;

export function planRegion(region: Region, knowledge: Knowledge): Plan {
  const choices = new Map<number, Choice>();
  for (const address of region.addresses) {
    const choice = choiceAt(address, region, knowledge);
    if (choice) choices.set(address, choice);
  }
  const nodes = findNodes(region, knowledge);
  for (const node of nodes.values()) {
    for (const address of exitsOf(node.address, { region, nodes, choices }, knowledge)) {
      const successor = nodes.get(address);
      if (!successor || node.successors.includes(successor)) continue;
      node.successors.push(successor);
      successor.predecessors.push(node);
    }
  }
  const root = arrange([...nodes.values()]);
  return { region, nodes, root, choices, cached: chooseCached(region, knowledge) };
}

export function isComputedJump({ mnemonic, firstMode }: Decoded): boolean {
  return mnemonic === 'ret' || (mnemonic === 'jmp' && firstMode === 'pointer');
}

export function isSkip({ mnemonic }: Decoded): boolean {
  return mnemonic === 'skpz' || mnemonic === 'skmz';
}

function findNodes({ addresses, holds }: Region, { survey, profile }: Knowledge): Map<number, Node> {
  const { instructions, destinations, hot } = survey;
  const targets = new Set<number>();
  const entries = new Set<number>();
  destinations.forEach((to, from) => {
    if (hot[from] && holds[to]) (holds[from] ? targets : entries).add(to);
  });
  for (const seen of profile.jumps.values()) for (const to of seen.keys()) entries.add(to);

  const nodes = new Map<number, Node>();
  for (const address of addresses) {
    const before = instructions[address - 1];
    const fallsIn = hot[address - 1] && (!endsBlock(before.mnemonic) || isSkip(before));
    // Code that another region runs into, or that nothing hot is known to lead to, is reached by its label.
    const isOrphan = fallsIn ? !holds[address - 1] : !targets.has(address);
    const isResumed = before?.mnemonic === 'call' || before?.mnemonic === 'func' || profile.needsCare(address - 1);
    const isEntry = entries.has(address) || isOrphan || isResumed;
    if (!isEntry && !targets.has(address)) continue;
    const weight = profile.shares[address];
    nodes.set(address, { kind: 'node', address, successors: [], predecessors: [], weight, isEntry });
  }
  return nodes;
}

/** The addresses to which the node at `address` may jump directly. */
function exitsOf(
  address: number,
  { region, nodes, choices }: Pick<Plan, 'region' | 'nodes' | 'choices'>,
  { survey, profile }: Knowledge,
): number[] {
  const exits: number[] = [];
  do {
    const instruction = survey.instructions[address];
    const choice = choices.get(address);
    if (choice) return [...exits, choice.join];
    if (survey.destinations[address] !== NOWHERE) exits.push(survey.destinations[address]);
    if (isComputedJump(instruction)) exits.push(...profile.favourites(address));
    if (endsBlock(instruction.mnemonic) && !isSkip(instruction)) return exits;
  } while (region.holds[++address] && !nodes.has(address));
  return [...exits, address];
}

/** The cells that are read most. */
function chooseCached({ addresses }: Region, { survey, profile, access }: Knowledge): number[] {
  const reads = new Map<number, number>();
  for (const address of addresses) {
    const weight = profile.shares[address];
    for (const cell of cellsRead(survey.instructions[address])) {
      if (cell < Register.CARRY && access[cell] & Access.PLAIN_WRITE) reads.set(cell, (reads.get(cell) ?? 0) + weight);
    }
  }
  const ranked = [...reads].sort((a, b) => b[1] - a[1]);
  return ranked.slice(0, MAX_CACHED).map(([cell]) => cell);
}
