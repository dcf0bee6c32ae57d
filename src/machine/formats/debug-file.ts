/** The `.h5dbg` format. See docs/low-level/formats.md. */
import * as v from 'valibot';
import { targetNames } from '../targets.js';
import { checksum, type ContainerFormat, damaged, type Decoded, integerSchema, seal, unseal } from './container.js';
import type { DebugInfo, DebugNote, DebugSymbol } from './debug-info.js';
import * as tables from './debug-tables.js';

export const debugFormat: ContainerFormat = { magic: 'h5dbg', version: 2, description: 'a debug file' };

export function imageHash(image: Uint8Array): string {
  return checksum(image);
}

export function encodeDebugFile(debug: DebugInfo): Uint8Array {
  const contents = {
    target: debug.target,
    io: debug.io,
    hash: debug.hash,
    files: tables.storeFiles(debug.files),
    scopes: tables.storeScopes(debug.scopes),
    symbols: debug.symbols.map(({ name, space, value }) => [name, space, value]),
    lines: tables.storeLines(debug.lines),
    notes: debug.notes.map(({ address, kind, operands }) => [address, kind, ...operands]),
  };
  return seal(debugFormat, contents, debug.symbols.some(({ space }) => space === 'graphics') ? 2 : 1);
}

/** Given `image`, a debug file that was written for another is refused. */
export function decodeDebugFile(bytes: Uint8Array, image?: Uint8Array): Decoded<DebugInfo> {
  const decoded = unseal(debugFormat, bytes, debugSchema());
  const debug = decoded.value;
  if (!debug) return decoded;
  if (!tables.areValidScopes(debug)) return damaged('scopes is not valid');
  if (!tables.areValidLines(debug, debug.lines)) return damaged('lines is not valid');
  if (image && debug.hash !== imageHash(image)) return { problem: 'it was written for another build of the image' };
  return decoded;
}

/** What a run needs from the start, without decoding the tables: if the file is sound, and begins as we write it. */
export function peekDebugFile(bytes: Uint8Array, image: Uint8Array): Pick<DebugInfo, 'target' | 'io'> | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 80));
  const [, target, io, hash] = /^.*\n\{"target":"(\w+)","io":"(\w+)","hash":"(\w+)"/.exec(start) ?? [];
  const name = targetNames.find((each) => each === target);
  if (!name || (io !== 'hex' && io !== 'text') || hash !== imageHash(image)) return undefined;
  const sum = checksum(bytes.subarray(start.indexOf('\n') + 1));
  const isSound = [1, 2].some((version) => start.startsWith(`${debugFormat.magic} ${version} ${sum}\n`));
  return isSound ? { target: name, io } : undefined;
}

function debugSchema(): v.GenericSchema<unknown, DebugInfo> {
  const symbol = v.pipe(
    v.strictTuple([v.string(), v.picklist(['code', 'ram', 'drive', 'graphics', 'constant']), integerSchema(0, 0xffff)]),
    v.transform(([name, space, value]): DebugSymbol => ({ name, space, value })),
  );
  const note = v.pipe(
    v.tupleWithRest([integerSchema(0), v.string()], v.union([v.number(), v.string()])),
    v.transform(([address, kind, ...operands]): DebugNote => ({ address, kind, operands })),
  );
  return v.object({
    target: v.picklist(targetNames),
    io: v.picklist(['hex', 'text']),
    hash: v.string(),
    files: tables.filesSchema(),
    scopes: tables.scopesSchema(),
    symbols: v.array(symbol),
    lines: tables.linesSchema(),
    notes: v.array(note),
  });
}
