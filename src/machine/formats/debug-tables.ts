/** How files, scopes and lines are stored, in objects and debug files alike. */
import * as v from 'valibot';
import { integerSchema, tableSchema } from './container.js';
import type { DebugFile, DebugLine, DebugLocation, DebugScope } from './debug-info.js';

/** File, line, column and scope. Files and scopes count from 1 here, which leaves 0 for "none". */
const LOCATION_WIDTH = 4;
const LINE_WIDTH = 1 + LOCATION_WIDTH;

export function storeLocation(location: DebugLocation | undefined): number[] {
  return location ? [location.file + 1, location.line, location.column, (location.scope ?? -1) + 1] : [0, 0, 0, 0];
}

function loadLocation(row: readonly number[], at = 0): DebugLocation | undefined {
  if (row[at] === 0) return undefined;
  const location = { file: row[at] - 1, line: row[at + 1], column: row[at + 2] };
  return row[at + 3] === 0 ? location : { ...location, scope: row[at + 3] - 1 };
}

export function locationSchema(): v.GenericSchema<unknown, DebugLocation | undefined> {
  return v.pipe(
    v.strictTuple([integerSchema(0), integerSchema(0), integerSchema(0), integerSchema(0)]),
    v.transform((row) => loadLocation(row)),
  );
}

export function storeFiles(files: readonly DebugFile[]): unknown {
  return files.map(({ name, bundled, lines }) => ({ name, bundled, lines: [...lines].sort(([a], [b]) => a - b) }));
}

export function filesSchema(): v.GenericSchema<unknown, DebugFile[]> {
  const isLine = (entry: unknown): boolean =>
    Array.isArray(entry) && Number.isInteger(entry[0]) && typeof entry[1] === 'string';
  const lines = v.pipe(
    v.custom<[number, string][]>((value) => Array.isArray(value) && value.every(isLine)),
    v.transform((entries) => new Map(entries)),
  );
  return v.array(v.object({ name: v.string(), bundled: v.boolean(), lines }));
}

export function storeScopes(scopes: readonly DebugScope[]): unknown {
  return scopes.map(({ name, inlinedAt }) => [name, storeLocation(inlinedAt)]);
}

export function scopesSchema(): v.GenericSchema<unknown, DebugScope[]> {
  return v.array(
    v.pipe(
      v.strictTuple([v.string(), locationSchema()]),
      v.transform(([name, inlinedAt]) => (inlinedAt ? { name, inlinedAt } : { name })),
    ),
  );
}

export function storeLines(lines: readonly DebugLine[]): number[] {
  const table: number[] = [];
  for (const { address, location } of lines) table.push(address, ...storeLocation(location));
  return table;
}

export function linesSchema(): v.GenericSchema<unknown, DebugLine[]> {
  return v.pipe(tableSchema(LINE_WIDTH), v.transform(loadLines));
}

function loadLines(table: readonly number[]): DebugLine[] {
  const lines: DebugLine[] = [];
  for (let at = 0; at < table.length; at += LINE_WIDTH) {
    const location = loadLocation(table, at + 1);
    lines.push(location ? { address: table[at], location } : { address: table[at] });
  }
  return lines;
}

export interface DebugTables {
  readonly files: readonly DebugFile[];
  readonly scopes: readonly DebugScope[];
}

export function isKnownLocation({ files, scopes }: DebugTables, location: DebugLocation | undefined): boolean {
  return !location || (location.file < files.length && (location.scope ?? -1) < scopes.length);
}

export function areValidLines(tables: DebugTables, lines: readonly DebugLine[]): boolean {
  return lines.every(
    ({ address, location }, index) =>
      isKnownLocation(tables, location) && (index === 0 || lines[index - 1].address < address),
  );
}

/** A scope that is inlined into itself, however indirectly. A backtrace would never get out of it. */
export function findCircularScope(scopes: readonly DebugScope[]): number | undefined {
  const reachedFrom = new Int32Array(scopes.length).fill(-1);
  for (let start = 0; start < scopes.length; start++) {
    let scope: number | undefined = start;
    while (scope !== undefined && reachedFrom[scope] < 0) {
      reachedFrom[scope] = start;
      scope = scopes[scope].inlinedAt?.scope;
    }
    if (scope !== undefined && reachedFrom[scope] === start) return scope;
  }
  return undefined;
}

export function areValidScopes(tables: DebugTables): boolean {
  return (
    tables.scopes.every(({ inlinedAt }) => isKnownLocation(tables, inlinedAt)) &&
    findCircularScope(tables.scopes) === undefined
  );
}
