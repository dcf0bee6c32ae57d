/** Where a run's steps went. Each step counts once in each table, so both add up to the whole. */
import { hex } from '../../machine/hex.js';
import { harmless } from '../../source/excerpt.js';
import type { ProgramMap } from '../inspect/program-map.js';

/** The lines after this many are summed up in one row. */
const SHOWN_LINES = 30;
const LONGEST_SOURCE = 70;

type Row = readonly [label: string, steps: number];

/** `tally` has the steps by address. Inlined code counts for the procedure that it was written in. */
export function formatProfile(tally: Float64Array, map: ProgramMap): string {
  const procedures = new Map<string, number>();
  const lines = new Map<string, number>();
  let total = 0;
  tally.forEach((steps, address) => {
    if (steps === 0) return;
    total += steps;
    const add = (table: Map<string, number>, label: string): unknown =>
      table.set(label, (table.get(label) ?? 0) + steps);
    const procedure = procedureAt(address, map);
    add(procedures, procedure);
    add(lines, lineAt(address, map) ?? (map.isCompiled ? procedure : hex(address, 4)));
  });

  const ranked = (table: Map<string, number>): Row[] => [...table].sort((a, b) => b[1] - a[1]);
  const lineRows = ranked(lines);
  if (lineRows.length > SHOWN_LINES + 1) {
    const rest = lineRows.splice(SHOWN_LINES);
    lineRows.push([`${rest.length} others`, rest.reduce((sum, [, steps]) => sum + steps, 0)]);
  }
  const width = Math.max(String(total).length, 'steps'.length);
  const share = (steps: number): string => (total && (100 * steps) / total).toFixed(1).padStart(5);
  const format = ([label, steps]: Row): string =>
    `${String(steps).padStart(width)}  ${share(steps)}%  ${harmless(label)}\n`;
  const table = (title: string, rows: readonly Row[]): string =>
    `${'steps'.padStart(width)}   share  ${title}\n${rows.map(format).join('')}`;
  return [
    table(map.isCompiled ? 'procedure' : 'label', [...ranked(procedures), ['total', total]]),
    table(map.debug.lines.length > 0 ? 'line' : 'address', lineRows),
  ].join('\n');
}

function procedureAt(address: number, map: ProgramMap): string {
  const owner = map.ownerAt(address);
  if (owner?.kind === 'routine') return `${owner.name} (runtime)`;
  // The stubs that report traps, and the jumps that define subroutines, lie among the procedures.
  if (owner?.kind === 'procedure' && !map.locationAt(address)) return '<other> (runtime)';
  return map.debug.scopes[map.locationAt(address)?.scope ?? -1]?.name ?? owner?.name ?? '<start>';
}

function lineAt(address: number, map: ProgramMap): string | undefined {
  const location = map.locationAt(address);
  if (!location) return undefined;
  const { file, line, text = '' } = map.place(location);
  const source = text.trim().replace(/\s+/g, ' ');
  return `${file}:${line}  ${source.length > LONGEST_SOURCE ? `${source.slice(0, LONGEST_SOURCE)}...` : source}`;
}
