/**
 * A build runs much code a few thousand times each, and is over before V8's optimiser has repaid what it takes from the
 * other threads. For a source of the usual size it is quicker to do without. A larger one gains from it, if it is kept
 * to the hottest functions and inlines nothing, so that its queue stays short. And as most of what a build makes dies
 * young, the nursery had best have its full size at once.
 */
const [SMALLEST, LARGEST_USUAL] = [4_000, 200_000];

/** V8 complains of a flag that it does not know, so these are only for the version that they were measured on. */
const measured = (flags: string): string => (process.versions.v8.startsWith('11.') ? flags : '');

const NURSERY = measured('--semi-space-growth-factor=8 --no-allocation-site-pretenuring');
const SPARING = measured('--no-turbo-inlining --interrupt-budget=300000');
const DEFAULTS = `--opt ${measured('--turbo-inlining --interrupt-budget=67584')}`;

let isRestrained = false;

export function restrainOptimiserFor(sourceLength: number): void {
  if (sourceLength < SMALLEST) return;
  setFlags(`${sourceLength > LARGEST_USUAL ? SPARING : '--no-opt'} ${NURSERY}`);
  isRestrained = true;
}

/** The emulator needs all of it. */
export function releaseOptimiser(): void {
  if (isRestrained) setFlags(DEFAULTS);
}

function setFlags(flags: string): void {
  process.getBuiltinModule('node:v8').setFlagsFromString(flags);
}
