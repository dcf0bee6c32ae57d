/** Timing whole processes, for the benchmarks. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface Timing {
  readonly seconds: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** With these set, Node takes longer to start, which would flatter the ratio to a bare start. */
const env = { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };

export function time([command, ...operands]: readonly string[], input = ''): Timing {
  const started = performance.now();
  const { status, error, stdout, stderr } = spawnSync(command, operands, { input, env, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${operands.join(' ')} failed: ${error?.message ?? stderr}`);
  return { seconds: (performance.now() - started) / 1000, stdout, stderr };
}

/** The best of each. They take turns, so that a busy spell of the machine falls on all alike. */
export function race(rounds: number, input: string, ...commands: readonly (readonly string[])[]): Timing[] {
  const results = Array.from({ length: rounds }, () => commands.map((command) => time(command, input)));
  return commands.map((_, index) => results.map((round) => round[index]).sort((a, b) => a.seconds - b.seconds)[0]);
}

export const ours = (name: string, ...operands: string[]): string[] => [
  process.execPath,
  `dist/bin/${name}.cjs`,
  ...operands,
];

export function row(name: string, ...cells: string[]): void {
  console.log(name.padEnd(14) + cells.map((cell) => cell.padStart(15)).join(''));
}

export function geometricMean(ratios: readonly number[]): number {
  return Math.exp(ratios.reduce((sum, each) => sum + Math.log(each), 0) / ratios.length);
}

const PROBE = "process.on('exit', () => require('fs').writeSync(2, `kB: ${process.resourceUsage().maxRSS}`));";

/** The most memory that a run of Node has at once. */
export function peakMebibytes(command: readonly string[], input = ''): number {
  return inScratchFolder((folder) => {
    const probe = join(folder, 'probe.cjs');
    writeFileSync(probe, PROBE);
    return Number(/kB: (\d+)$/.exec(time(command.toSpliced(1, 0, '--require', probe), input).stderr)?.[1]) / 1024;
  });
}

export function inScratchFolder<T>(work: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'h5elq-bench-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
