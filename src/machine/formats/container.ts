/**
 * What objects and debug files share: a line with the kind, version and checksum, then JSON. See
 * docs/low-level/formats.md.
 */
import * as v from 'valibot';
import { hex } from '../hex.js';

/** The contents of a stored file, or else `problem`, which completes "cannot use NAME: ", as in "it is cut short". */
export type Decoded<Value> =
  { readonly value: Value; readonly problem?: undefined } | { readonly value?: undefined; readonly problem: string };

export interface ContainerFormat {
  readonly magic: string;
  /** The latest. Every earlier one is read too. */
  readonly version: number;
  /** The kind of file, with its article: "an object file". */
  readonly description: string;
}

/** The 32-bit FNV-1a hash, in eight digits. It notices accidents, and any change of a single byte, but no forgery. */
export function checksum(bytes: Uint8Array): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < bytes.length; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hex(hash >>> 0, 8);
}

/** Contents that an earlier version can hold are written as that, so that earlier releases read them. */
export function seal(format: ContainerFormat, contents: unknown, version = format.version): Uint8Array {
  const encoder = new TextEncoder();
  const body = encoder.encode(`${JSON.stringify(contents)}\n`);
  const header = encoder.encode(`${format.magic} ${version} ${checksum(body)}\n`);
  const bytes = new Uint8Array(header.length + body.length);
  bytes.set(header);
  bytes.set(body, header.length);
  return bytes;
}

export function hasMagic(format: ContainerFormat, bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, format.magic.length + 1)) === `${format.magic} `;
}

function headerOf(bytes: Uint8Array): { readonly length: number; readonly version: number; readonly sum?: string } {
  const [line = '', version = 1, sum] =
    /^\w+ ([1-9]\d*) (\w+)\n/.exec(String.fromCharCode(...bytes.subarray(0, 40))) ?? [];
  return { length: line.length, version: Number(version), sum };
}

/** Whether a later release wrote it. */
export function isLaterVersion(format: ContainerFormat, bytes: Uint8Array): boolean {
  return hasMagic(format, bytes) && headerOf(bytes).version > format.version;
}

export function unseal<Schema extends v.GenericSchema>(
  format: ContainerFormat,
  bytes: Uint8Array,
  schema: Schema,
): Decoded<v.InferOutput<Schema>> {
  if (bytes.length === 0) return { problem: `it is empty, not ${format.description}` };
  if (!hasMagic(format, bytes)) return { problem: `it is not ${format.description}` };
  const { length, version, sum } = headerOf(bytes);
  if (version > format.version) {
    const known = format.version === 1 ? 'version 1' : `versions up to ${format.version}`;
    return { problem: `it has version ${version} of the format, and this h5elq reads ${known}` };
  }
  const body = bytes.subarray(length);
  if (checksum(body) !== sum) return { problem: 'it is cut short or damaged' };

  let contents: unknown;
  try {
    contents = JSON.parse(new TextDecoder().decode(body));
  } catch {
    return damaged('its contents are not JSON');
  }
  const result = v.safeParse(schema, contents, { abortEarly: true });
  if (result.success) return { value: result.output };
  return damaged(`${v.getDotPath(result.issues[0]) ?? 'its outline'} is not valid`);
}

export function damaged(detail: string): Decoded<never> {
  return { problem: `it is damaged (${detail})` };
}

export function integerSchema(least: number, most = 0x7fffffff): v.GenericSchema<number> {
  return v.custom<number>((value) => Number.isInteger(value) && least <= Number(value) && Number(value) <= most);
}

/** Rows of `width` counts, laid end to end. The long tables are stored so, since they are then quick to check. */
export function tableSchema(width: number): v.GenericSchema<readonly number[]> {
  return v.custom<readonly number[]>(
    (value) =>
      Array.isArray(value) &&
      value.length % width === 0 &&
      value.every((entry) => Number.isInteger(entry) && entry >= 0),
  );
}
