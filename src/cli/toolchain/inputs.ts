/** Takes each input, whatever its kind, as far as an object. Whatever returns nothing here has reported why. */
import { hasMagic } from '../../machine/formats/container.js';
import type { ObjectFile } from '../../machine/formats/object.js';
import { decodeObjectFile, objectFormat } from '../../machine/formats/object-file.js';
import { assemble, type AssembleOptions } from '../../pipeline/assembly.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { Host } from '../../source/host.js';
import { RecordingHost } from '../../source/hosts.js';
import { includeCandidates, loadBytes, loadSource } from '../../source/load.js';
import { SourceFile } from '../../source/source-file.js';
import { withEnding } from '../outputs.js';

/** The step that a command may have in front of the assembler. */
export interface Compiler {
  /** Whether an input that is no object, and does not end in `.h5asm`, is the compiler's rather than assembly. */
  accepts(path: string): boolean;
  /** Gives the assembly, or reports why there is none. What it reads through `host` goes into the rule of `-MD`. */
  compile(path: string, host: Host): string | undefined;
}

/** What a command can do with its inputs. */
export interface Steps {
  readonly compiler?: Compiler;
  /** False for a command that only links. */
  readonly assembles?: boolean;
}

export type InputKind = 'source' | 'assembly' | 'object';

export function kindOf(path: string, { compiler, assembles = true }: Steps, host: Host): InputKind {
  if (!assembles || /\.h5obj$/i.test(path)) return 'object';
  if (/\.h5asm$/i.test(path)) return 'assembly';
  const read = host.read(path);
  if (read.kind === 'file' && hasMagic(objectFormat, read.bytes)) return 'object';
  return compiler?.accepts(path) ? 'source' : 'assembly';
}

/** What is known by its ending, and which command takes it. */
const endings: readonly (readonly [RegExp, string, string])[] = [
  [/\.(h5elq|hl|vsl|fl)$/i, 'a Lisp source', 'compile it with h5elqc'],
  [/\.h5asm$/i, 'assembly', 'assemble it first, with h5asm -c'],
  [/\.h5bin$/i, 'an image', 'run it with h5run, or read it with h5dis'],
  [/\.h5drive$/i, 'a drive', 'put it in a drive section with .incwords'],
  [/\.h5grom$/i, 'a graphics ROM', 'put it in a graphics section with .incwords'],
  [/\.h5save$/i, 'a save file', 'name it with --save'],
  [/\.h5dbg$/i, 'a debug file', 'leave it beside its image'],
];

function isMisdirected(path: string, wanted: string, diagnostics: Diagnostics): boolean {
  const [, kind = wanted, fix] = endings.find(([pattern]) => pattern.test(path)) ?? [];
  if (kind !== wanted)
    diagnostics.error('bad-file', undefined, `cannot use ${path}: it is ${kind}, not ${wanted}`, { fix });
  return kind !== wanted;
}

function loadObject(path: string, host: Host, diagnostics: Diagnostics): ObjectFile | undefined {
  const found = loadBytes(host, path, undefined, diagnostics);
  if (!found) return undefined;
  const { value, problem } = decodeObjectFile(found.bytes, path);
  if (problem && !isMisdirected(path, objectFormat.description, diagnostics)) {
    diagnostics.error('bad-file', undefined, `cannot use ${path}: ${problem}`);
  }
  return value;
}

export function objectFor(
  path: string,
  steps: Steps,
  options: AssembleOptions & { readonly host: Host },
  diagnostics: Diagnostics,
): ObjectFile | undefined {
  const { host } = options;
  switch (kindOf(path, steps, host)) {
    case 'object':
      return loadObject(path, host, diagnostics);
    case 'assembly': {
      const file = isMisdirected(path, 'assembly', diagnostics)
        ? undefined
        : loadSource(host, path, undefined, diagnostics);
      return file && assemble(file, options, diagnostics);
    }
    case 'source': {
      const recording = new RecordingHost(host);
      const text = steps.compiler?.compile(path, recording);
      if (text === undefined) return undefined;
      // `-D` is for the user's assembly, and its names might clash with the compiler's.
      const object = assemble(
        new SourceFile(withEnding(path, '.h5asm'), text),
        { ...options, defines: undefined },
        diagnostics,
      );
      const read = (name: string): string =>
        includeCandidates(name, path, options.includePaths ?? []).find((each) => recording.paths.has(each)) ?? name;
      return object && { ...object, name: path, paths: object.files.map(({ name }) => read(name)) };
    }
  }
}
