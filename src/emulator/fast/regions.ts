/** Shares the hot instructions out among regions, each of which becomes one function. Going between them is dear. */
import { NOWHERE, type Survey } from './survey.js';

export interface Region {
  /** The addresses of the region's instructions, ascending but not always consecutive. */
  readonly addresses: readonly number[];
  /** For each address, whether the region holds it. */
  readonly holds: Uint8Array;
  /** The region's first label. It has a label for each instruction, counting up from here. */
  readonly firstLabel: number;
}

/** The hottest instructions get a region to themselves, wherever they lie, if they take this much of a run. */
const CORE_SHARE = 0.9;

export function divide(survey: Survey, shares: Float64Array, regionSize: number): Region[] {
  const hot = [...survey.hot.keys()].filter((address) => survey.hot[address]);
  const total = (addresses: readonly number[]): number => addresses.reduce((sum, address) => sum + shares[address], 0);
  const threshold = hot.map((address) => shares[address]).sort((a, b) => b - a)[regionSize] ?? 0;
  const core = hot.filter((address) => shares[address] > threshold);
  const rest = hot.filter((address) => shares[address] <= threshold);
  const isSkewed = total(core) > CORE_SHARE * total(hot);
  const groups = isSkewed ? [core, ...cutUp(rest, survey, shares, regionSize)] : cutUp(hot, survey, shares, regionSize);

  let labelsUsed = 0;
  return groups.map((addresses) => {
    const holds = new Uint8Array(survey.hot.length);
    for (const address of addresses) holds[address] = 1;
    const firstLabel = labelsUsed + 1;
    labelsUsed += addresses.length;
    return { addresses, holds, firstLabel };
  });
}

/** Splits the addresses into regions, cutting where jumps cross least often. */
function cutUp(addresses: readonly number[], survey: Survey, shares: Float64Array, regionSize: number): number[][] {
  const crossings = new Float64Array(survey.hot.length + 1);
  for (const address of addresses) {
    for (const to of [survey.destinations[address], address + 1]) {
      if (to === NOWHERE) continue;
      const weight = Math.min(shares[address], shares[to]);
      crossings[Math.min(address, to) + 1] += weight;
      crossings[Math.max(address, to) + 1] -= weight;
    }
  }
  for (let address = 1; address < crossings.length; address++) crossings[address] += crossings[address - 1];

  const groups: number[][] = [];
  for (let first = 0; first < addresses.length;) {
    let next = Math.min(first + regionSize, addresses.length);
    for (let cut = next - 1; next < addresses.length && cut > first + (regionSize * 3) / 4; cut--) {
      if (crossings[addresses[cut]] < crossings[addresses[next]]) next = cut;
    }
    groups.push(addresses.slice(first, next));
    first = next;
  }
  return groups;
}
