/** Random programs, at every level and with the collector run at every allocation, against Core's evaluator. */
import fc from 'fast-check';
import { targetNames } from '../../src/machine/targets.js';
import { compare } from './random/compare.js';
import { programs } from './random/programs.js';

/** Gives how many programs ended in each way. */
export function fuzzCompiler(numRuns: number, seed: number): Map<string, number> {
  const endings = new Map<string, number>();
  const input = fc.array(fc.oneof(fc.nat(0xff), fc.nat(0xffff)), { minLength: 4, maxLength: 40, size: 'max' });
  const property = fc.property(programs, input, fc.constantFrom(...targetNames), (source, numbers, target) => {
    const { ending } = compare(source, numbers, target);
    endings.set(ending, (endings.get(ending) ?? 0) + 1);
  });
  fc.assert(property, { numRuns, seed, includeErrorInReport: true });
  return endings;
}
