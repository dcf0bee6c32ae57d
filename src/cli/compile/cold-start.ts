/**
 * A build runs much code a few thousand times each, and is over before V8's optimiser has repaid what it takes from the
 * other threads. For a source of the usual size it is quicker to do without. And as most of what a build makes dies
 * young, the nursery had best have its full size at once.
 */
const [SMALLEST, LARGEST] = [4_000, 200_000];

/** V8 complains of a flag that it does not know, so these are only for the version that they were measured on. */
const NURSERY = process.versions.v8.startsWith('11.')
  ? '--semi-space-growth-factor=8 --no-allocation-site-pretenuring'
  : '';

let isSuspended = false;

export function suspendOptimiserFor(sourceLength: number): void {
  if (sourceLength < SMALLEST || sourceLength > LARGEST) return;
  process.getBuiltinModule('node:v8').setFlagsFromString(`--no-opt ${NURSERY}`);
  isSuspended = true;
}

/** The emulator needs it. */
export function resumeOptimiser(): void {
  if (isSuspended) process.getBuiltinModule('node:v8').setFlagsFromString('--opt');
}
