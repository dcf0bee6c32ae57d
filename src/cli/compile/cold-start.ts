/**
 * A compile runs much code a few thousand times each, and is over before V8's optimiser has repaid what it takes from
 * the other threads. For a source of the usual size it is quicker to do without.
 */
const [SMALLEST, LARGEST] = [4_000, 200_000];

export function withoutOptimiser<T>(sourceLength: number, work: () => T): T {
  if (sourceLength < SMALLEST || sourceLength > LARGEST) return work();
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString('--no-opt');
  try {
    return work();
  } finally {
    setFlagsFromString('--opt');
  }
}
