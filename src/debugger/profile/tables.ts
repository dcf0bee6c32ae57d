/** A profile as text. Each step counts once in the first column of each table, so both add up to the whole. */
import { entryOf } from '../../algorithms/maps.js';
import type { DebugLocation } from '../../machine/formats/debug-info.js';
import { hex } from '../../machine/hex.js';
import { harmless } from '../../source/excerpt.js';
import { counted } from '../inspect/backtrace.js';
import type { ProgramMap } from '../inspect/program-map.js';
import type { CallNode } from './call-tree.js';
import type { FrameCosts, Profile } from './profiler.js';

/** The lines after this many are summed up in one row. */
const SHOWN_LINES = 20;
const LONGEST_SOURCE = 70;

type Row = readonly [label: string, ...steps: number[]];

export function formatProfile({ steps: whole, calls, places, frames }: Profile, map: ProgramMap): string {
  const width = Math.max(String(whole).length, 'steps'.length);
  const column = (steps: number): string =>
    `${String(steps).padStart(width)}  ${(whole && (100 * steps) / whole).toFixed(1).padStart(5)}%  `;
  const table = (columns: readonly string[], title: string, rows: readonly Row[]): string =>
    [
      `${columns.map((name) => `${name.padStart(width)}   share  `).join('')}${title}\n`,
      ...rows.map(([label, ...steps]) => `${steps.map(column).join('')}${harmless(label)}\n`),
    ].join('');
  return [
    ...(frames ? [describeFrames(frames)] : []),
    table(['own', 'total'], map.isCompiled ? 'procedure' : 'label', [...procedureRows(calls), ['all', whole, whole]]),
    table(['steps'], map.debug.lines.length > 0 ? 'line' : 'address', lineRows(places, map)),
  ].join('\n');
}

function describeFrames({ count, steps, dearest }: FrameCosts): string {
  const mean = counted(Math.round(steps / count), 'step');
  return `${counted(count, 'frame')}, with a mean of ${mean}. The dearest is frame ${dearest.number}, with ${dearest.steps}.\n`;
}

/** A procedure's total has each step once for which it was on the stack, however often it was there. */
function procedureRows(calls: CallNode): Row[] {
  const rows = new Map<string, { own: number; total: number }>();
  for (const node of calls.all().filter(({ own }) => own > 0)) {
    for (const name of new Set(node.stack)) {
      const row = entryOf(rows, name, () => ({ own: 0, total: 0 }));
      row.total += node.own;
      if (name === node.name) row.own += node.own;
    }
  }
  return [...rows].map(([name, { own, total }]): Row => [name, own, total]).sort((a, b) => b[1] - a[1] || b[2] - a[2]);
}

function lineRows(places: Profile['places'], map: ProgramMap): Row[] {
  const lines = new Map<string, number>();
  for (const [place, steps] of places) {
    const label =
      typeof place === 'object' ? describeLine(place, map) : typeof place === 'number' ? hex(place, 4) : place;
    lines.set(label, (lines.get(label) ?? 0) + steps);
  }
  const rows = [...lines].sort((a, b) => b[1] - a[1]);
  if (rows.length <= SHOWN_LINES + 1) return rows;
  const rest = rows.splice(SHOWN_LINES);
  return [...rows, [`${rest.length} others`, rest.reduce((sum, [, steps]) => sum + steps, 0)]];
}

function describeLine(location: DebugLocation, map: ProgramMap): string {
  const { file, line, text = '' } = map.place(location);
  const source = text.trim().replace(/\s+/g, ' ');
  return `${file}:${line}  ${source.length > LONGEST_SOURCE ? `${source.slice(0, LONGEST_SOURCE)}...` : source}`;
}
