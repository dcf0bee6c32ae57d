/** Reads an image and the files that go with it. Whatever returns nothing here has reported why, unless it says so. */
import type { Decoded } from '../machine/formats/container.js';
import { decodeDebugFile, peekDebugFile } from '../machine/formats/debug-file.js';
import type { DebugInfo } from '../machine/formats/debug-info.js';
import { decodeDrive, decodeGraphics, decodeImage } from '../machine/formats/image.js';
import type { Target } from '../machine/targets.js';
import { loadBytes } from '../source/load.js';
import type { Context } from './command.js';
import { STANDARD_INPUT } from './node-host.js';
import { withEnding } from './outputs.js';

function load<Value>(path: string, context: Context, decode: (bytes: Uint8Array) => Decoded<Value>): Value | undefined {
  const found = loadBytes(context.host, path, undefined, context.diagnostics);
  const decoded = found && decode(found.bytes);
  if (decoded?.problem) context.diagnostics.error('bad-file', undefined, `cannot use ${path}: ${decoded.problem}`);
  return decoded?.value;
}

export function loadImage(path: string, context: Context): Uint8Array | undefined {
  if (/\.(h5asm|h5elq|hl|vsl|fl)$/i.test(path)) {
    context.diagnostics.error('bad-file', undefined, `cannot use ${path}: it is a source, not an image`, {
      fix: `build it with ${/asm$/i.test(path) ? 'h5asm' : 'h5elqc'}, which writes ${withEnding(path, '.h5bin')}`,
    });
    return undefined;
  }
  return load(path, context, decodeImage);
}

/** The drive at `path`, or else the one beside the image. If there is none beside it, the drive is empty. */
export function loadDrive(
  imagePath: string,
  path: string | undefined,
  target: Target,
  context: Context,
): Uint16Array | undefined {
  const chosen = path ?? beside(imagePath, '.h5drive', context);
  return chosen === undefined ? new Uint16Array() : load(chosen, context, (bytes) => decodeDrive(bytes, target));
}

/** Like `loadDrive`. Only the Gear looks for one beside the image. */
export function loadGraphics(
  imagePath: string,
  path: string | undefined,
  target: Target,
  context: Context,
): Uint16Array | undefined {
  const chosen = path ?? (target.name === 'gear' ? beside(imagePath, '.h5grom', context) : undefined);
  return chosen === undefined ? new Uint16Array() : load(chosen, context, (bytes) => decodeGraphics(bytes, target));
}

/** The debug file beside the image, if there is one. A bad or stale one costs only a warning. */
export function loadDebugInfo(imagePath: string, image: Uint8Array, context: Context): DebugInfo | undefined {
  const path = beside(imagePath, '.h5dbg', context);
  if (path === undefined) return undefined;
  const read = context.host.read(path);
  const decoded = read.kind === 'file' ? decodeDebugFile(read.bytes, image) : undefined;
  const problem = read.kind === 'unreadable' ? read.reason : decoded?.problem;
  if (problem) context.diagnostics.warning('bad-debug-file', undefined, `ignoring ${path}: ${problem}`);
  return decoded?.value;
}

/** Like `loadDebugInfo`, but the tables, which most runs never look at, are decoded only when `load` is called. */
export function openDebugInfo(
  imagePath: string,
  image: Uint8Array,
  context: Context,
): (Pick<DebugInfo, 'target' | 'io'> & { load(): DebugInfo | undefined }) | undefined {
  const path = beside(imagePath, '.h5dbg', context);
  const read = path === undefined ? undefined : context.host.read(path);
  const settings = read?.kind === 'file' ? peekDebugFile(read.bytes, image) : undefined;
  if (settings) return { ...settings, load: () => loadDebugInfo(imagePath, image, context) };
  const debug = loadDebugInfo(imagePath, image, context);
  return debug && { target: debug.target, io: debug.io, load: () => debug };
}

function beside(imagePath: string, ending: string, { host }: Context): string | undefined {
  const path = withEnding(imagePath, ending);
  return imagePath === STANDARD_INPUT || host.read(path).kind === 'missing' ? undefined : path;
}
