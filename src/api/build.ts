/** The API's steps from a source to a program. */
import { encodeDebugFile } from '../machine/formats/debug-file.js';
import { encodeDrive } from '../machine/formats/image.js';
import { decodeObjectFile, encodeObjectFile } from '../machine/formats/object-file.js';
import { targets } from '../machine/targets.js';
import * as assembly from '../pipeline/assembly.js';
import * as compiler from '../pipeline/compile.js';
import { languages } from '../pipeline/languages.js';
import { Diagnostics } from '../source/diagnostics.js';
import { memoryHost } from '../source/hosts.js';
import { decodeSource } from '../source/load.js';
import { SourceFile } from '../source/source-file.js';
import { type Arguments, checked, refuse, signatures } from './arguments.js';
import { contentsOf, published } from './diagnostics.js';
import type {
  AssembleOptions,
  BuildOptions,
  Bytes,
  CompileOptions,
  Contents,
  LinkOptions,
  ObjectFile,
  Program,
  Result,
} from './types.js';

/** Compiles a Lisp program to assembly, as `h5elqc -S` does, or to the form that `options.emit` names. */
export function compile(source: Contents, options: CompileOptions = {}): Result<{ readonly text: string }> {
  return resultOf((diagnostics) => {
    const given = checked(signatures.compile, { source, options }, diagnostics);
    const text = given && compileText(given, diagnostics);
    return text === undefined ? undefined : { text };
  });
}

/** Assembles to an object, as `h5asm -c` does. */
export function assemble(
  source: Contents,
  options: AssembleOptions = {},
): Result<{ readonly object: ObjectFile<Bytes> }> {
  return resultOf((diagnostics) => {
    const given = checked(signatures.assemble, { source, options }, diagnostics);
    if (!given) return undefined;
    const { name = 'main.h5asm', files, includePaths, target, defines: values = [] } = given.options;
    const defines = assembly.readDefines([...values].map(([key, value]) => `${key}=${value.toString(16)}`));
    if (typeof defines === 'string') return refuse('options.defines', defines, diagnostics);
    const file = fileOf(source, name, diagnostics);
    const settings = { host: memoryHost(files), includePaths, target, defines };
    const object = file && assembly.assemble(file, { ...settings, defaultTarget: 'h5vm' }, diagnostics);
    return object && { object: { name, bytes: encodeObjectFile(object).slice() } };
  });
}

/** Links objects, as `h5ld` does. */
export function link(
  objects: readonly ObjectFile[],
  options: LinkOptions = {},
): Result<{ readonly program: Program<Bytes> }> {
  return resultOf((diagnostics) => {
    const given = checked(signatures.link, { objects, options }, diagnostics);
    const read = given?.objects.map(({ name, bytes }) => contentsOf(decodeObjectFile(bytes, name), name, diagnostics));
    if (!read?.every((object) => object !== undefined)) return undefined;
    return programOf(assembly.link(read, options, diagnostics));
  });
}

/** Compiles, assembles and links a Lisp program, as `h5elqc` does. */
export function build(source: Contents, options: BuildOptions = {}): Result<{ readonly program: Program<Bytes> }> {
  return resultOf((diagnostics) => {
    const given = checked(signatures.build, { source, options }, diagnostics);
    const text = given && compileText(given, diagnostics);
    if (!given || text === undefined) return undefined;
    return programOf(assembly.assembleAndLink([new SourceFile(nameOf(given), text)], {}, diagnostics));
  });
}

function resultOf<Product>(make: (diagnostics: Diagnostics) => Product | undefined): Result<Product> {
  const found = new Diagnostics();
  const product = make(found);
  const diagnostics = published(found);
  return product && found.errorCount === 0 ? { ok: true, ...product, diagnostics } : { ok: false, diagnostics };
}

/** A string goes through the decoder too, since it may have a byte-order mark and has the same limit. */
function fileOf(source: Contents, path: string, diagnostics: Diagnostics): SourceFile | undefined {
  const bytes = typeof source === 'string' ? new TextEncoder().encode(source) : source;
  return decodeSource({ path, bytes }, undefined, diagnostics);
}

function nameOf({ options: { name, language = 'eloquent' } }: Arguments<'compile'>): string {
  return name ?? `main${languages[language].ending}`;
}

function compileText(given: Arguments<'compile'>, diagnostics: Diagnostics): string | undefined {
  const { userRam, target = 'h5vm', files } = given.options;
  const objection = typeof userRam === 'object' && compiler.objectionToUserRam(userRam, targets[target]);
  if (objection) return refuse('options.userRam', objection, diagnostics);
  const file = fileOf(given.source, nameOf(given), diagnostics);
  return file && compiler.compile(file, { ...given.options, host: memoryHost(files) }, diagnostics);
}

function programOf(linked: assembly.Linked | undefined): { program: Program<Bytes> } | undefined {
  if (!linked) return undefined;
  const { image, drive, graphics, debug } = linked;
  return {
    program: {
      image: image.slice(),
      ...(drive.length > 0 && { drive: encodeDrive(drive).slice() }),
      ...(graphics.length > 0 && { graphics: encodeDrive(graphics).slice() }),
      debug: encodeDebugFile(debug).slice(),
    },
  };
}
