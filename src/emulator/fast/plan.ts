/** What must be decided before a region is translated: its blocks, their arrangement, and the cells kept in locals. */
import { Register } from '../../machine/targets.js';
import type { Decoded } from '../interpreter.js';
import { Access } from '../memory-map.js';
import { endsBlock } from '../opcodes.js';
import type { Profile } from './profile.js';
import { arrange, type Loop, type Node } from './structure.js';
import { type Extent, NOWHERE, type Survey } from './survey.js';

/** All that is known of the machine when a region is translated. */
export interface Knowledge {
  readonly survey: Survey;
  readonly profile: Profile;
  readonly access: Uint8Array;
  readonly subroutines: Uint16Array;
  readonly keepsTally: boolean;
}

export interface Plan {
  readonly extent: Extent;
  /** By address. A node runs on, past skips that are not taken, up to the next node or a jump. */
  readonly nodes: ReadonlyMap<number, Node>;
  readonly root: Loop;
  readonly cached: readonly number[];
}

/** About as many as the host has registers to spare. */
const MAX_CACHED = 8;

export function planRegion(extent: Extent, knowledge: Knowledge): Plan {
  const nodes = findNodes(extent, knowledge);
  for (const node of nodes.values()) {
    for (const address of exitsOf(node.address, extent, nodes, knowledge)) {
      const successor = nodes.get(address);
      if (!successor || node.successors.includes(successor)) continue;
      node.successors.push(successor);
      successor.predecessors.push(node);
    }
  }
  const root = arrange([...nodes.values()]);
  return { extent, nodes, root, cached: chooseCached(extent, nodes, knowledge) };
}

export function isComputedJump({ mnemonic, firstMode }: Decoded): boolean {
  return mnemonic === 'ret' || (mnemonic === 'jmp' && firstMode === 'pointer');
}

export function isSkip({ mnemonic }: Decoded): boolean {
  return mnemonic === 'skpz' || mnemonic === 'skmz';
}

function findNodes({ start, end }: Extent, { survey, profile }: Knowledge): Map<number, Node> {
  const { instructions, destinations, halting } = survey;
  const isInside = (address: number): boolean => address >= start && address < end;
  const targets = new Set<number>();
  const entries = new Set([start]);
  destinations.forEach((to, from) => {
    if (isInside(to)) (isInside(from) ? targets : entries).add(to);
  });
  for (const seen of profile.jumps.values()) for (const to of seen.keys()) entries.add(to);

  const nodes = new Map<number, Node>();
  for (let address = start; address < end; address++) {
    if (halting[address]) continue;
    const before = instructions[address - 1];
    // What follows a jump and is no jump's target can only be meant for a computed one.
    const isOrphan = before && endsBlock(before.mnemonic) && !isSkip(before) && !targets.has(address);
    const isResumed = before?.mnemonic === 'call' || before?.mnemonic === 'func' || profile.needsCare(address - 1);
    const isEntry = entries.has(address) || isOrphan || isResumed;
    if (!isEntry && !targets.has(address)) continue;
    const weight = profile.counts[address] + 1;
    nodes.set(address, { kind: 'node', address, successors: [], predecessors: [], weight, isEntry });
  }
  return nodes;
}

/** The addresses to which the node at `address` may jump directly. */
function exitsOf(address: number, { end }: Extent, nodes: Plan['nodes'], { survey, profile }: Knowledge): number[] {
  const exits: number[] = [];
  do {
    const instruction = survey.instructions[address];
    if (survey.destinations[address] !== NOWHERE) exits.push(survey.destinations[address]);
    if (isComputedJump(instruction)) exits.push(...profile.favourites(address));
    if (endsBlock(instruction.mnemonic) && !isSkip(instruction)) return exits;
  } while (++address < end && !nodes.has(address));
  return [...exits, address];
}

/** The cells that are read most: as the profile has it, or, for code that has not run, as its depth in loops suggests. */
function chooseCached({ start, end }: Extent, nodes: Plan['nodes'], { survey, profile, access }: Knowledge): number[] {
  const reads = new Map<number, number>();
  let depth = 0;
  for (let address = start; address < end; address++) {
    depth = nodes.get(address)?.parent?.depth ?? depth;
    if (survey.halting[address]) continue;
    const weight = profile.counts[address] + 2 ** depth / 16;
    for (const cell of cellsRead(survey.instructions[address])) {
      if (cell < Register.CARRY && access[cell] & Access.PLAIN_WRITE) reads.set(cell, (reads.get(cell) ?? 0) + weight);
    }
  }
  const ranked = [...reads].sort((a, b) => b[1] - a[1]);
  return ranked.slice(0, MAX_CACHED).map(([cell]) => cell);
}

/** The cells that an instruction names and reads, a pointer's own cell included. */
export function cellsRead({ mnemonic, first, firstMode, second, secondMode }: Decoded): number[] {
  const pointer = firstMode === 'pointer' ? [first] : [];
  const source = secondMode === 'constant' ? [] : [second];
  switch (mnemonic) {
    case 'halt':
    case 'skpz':
    case 'skmz':
    case 'func':
      return [];
    case 'jmp':
      return pointer;
    case 'call':
    case 'ret':
      return [second & 0xff00];
    case 'frame':
      return [...pointer, second & 0xff00];
    case 'set':
      return [...pointer, ...source];
    default:
      return firstMode === 'constant' ? source : [first, ...source];
  }
}
