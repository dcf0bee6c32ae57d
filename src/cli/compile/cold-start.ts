/**
 * A build runs much code a few thousand times each, and is over before V8's optimiser has repaid what it takes from the
 * other threads. For a source of the usual size it is quicker to do without.
 */
const [SMALLEST, LARGEST] = [4_000, 200_000];

let isSuspended = false;

export function suspendOptimiserFor(sourceLength: number): void {
  if (sourceLength < SMALLEST || sourceLength > LARGEST) return;
  process.getBuiltinModule('node:v8').setFlagsFromString('--no-opt');
  isSuspended = true;
}

/** The emulator needs it. */
export function resumeOptimiser(): void {
  if (isSuspended) process.getBuiltinModule('node:v8').setFlagsFromString('--opt');
}
