/** What `h5fmt` does with its files. Each stands alone: a mistake in one does not stop the others. */
import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { format } from '../../editor/format/format.js';
import { type SourceLanguage, sourceLanguageOf, sourceLanguages } from '../../editor/languages.js';
import { decode, encode } from '../../source/decode.js';
import { decodeSource, loadBytes } from '../../source/load.js';
import { UsageError } from '../arguments.js';
import { type Context, ExitCode } from '../command.js';
import { inputPath, STANDARD_INPUT } from '../node-host.js';
import { isStream } from '../outputs.js';
import { writeStandardOutput } from '../streams.js';
import { describeError } from '../system-errors.js';

interface Options {
  readonly check?: boolean;
  readonly lang?: SourceLanguage;
}

export function formatFiles({ check, lang }: Options, context: Context): ExitCode | void {
  const { inputs, host, diagnostics } = context;
  if (inputs.length === 0) throw new UsageError('no input files');
  let hasListed = false;
  for (const path of new Set(inputs.map(inputPath))) {
    const found = loadBytes(host, path, undefined, diagnostics);
    const bytes = found && formatted(path, found.bytes, lang, context);
    if (!bytes) continue;
    const isChanged = Buffer.compare(bytes, found.bytes) !== 0;
    if (check) {
      if (isChanged) writeStandardOutput(`${path}\n`);
      hasListed ||= isChanged;
    } else if (path === STANDARD_INPUT || isStream(path)) writeStandardOutput(bytes);
    else if (isChanged) {
      try {
        replaceFile(path, bytes);
      } catch (error) {
        diagnostics.error('unwritable-file', undefined, `cannot write ${path}: ${describeError(error)}`);
      }
    }
  }
  return hasListed ? ExitCode.INPUT_ERROR : undefined;
}

function formatted(
  path: string,
  bytes: Uint8Array,
  asked: SourceLanguage | undefined,
  { diagnostics }: Context,
): Uint8Array | undefined {
  const language = asked ?? (path === STANDARD_INPUT ? 'eloquent' : sourceLanguageOf(path));
  if (!language) {
    return void diagnostics.error('unknown-language', undefined, `the name of ${path} does not tell its language`, {
      fix: `add --lang ${sourceLanguages.join('|')}`,
    });
  }
  const decoded = decodeSource({ path, bytes }, undefined, diagnostics) && decode(bytes);
  if (decoded?.kind !== 'text') return undefined;
  const text = format(path, decoded.text, language, diagnostics);
  if (text === undefined) return undefined;
  const encoded = encode(text, decoded.storage);
  // An encoding may have been told by nothing but a space that has now gone.
  const again = decode(encoded);
  if (again.kind === 'text' && again.text === text) return encoded;
  const message = `once formatted, ${path} would be read in another encoding`;
  return void diagnostics.error('unformattable', undefined, message, { fix: 'save it as UTF-8 first' });
}

/** Replaces the file whole or not at all. A symbolic link stays one, and the file keeps its permissions. */
function replaceFile(path: string, bytes: Uint8Array): void {
  const destination = realpathSync.native(path);
  // A rename asks only the folder's permission, and so would get past a read-only file.
  accessSync(destination, constants.W_OK);
  const { mode, uid, gid } = statSync(destination);
  const scratch = join(dirname(destination), `.h5fmt-${process.pid}.tmp`);
  try {
    writeFileSync(scratch, bytes, { flag: 'wx', mode: 0o600 });
    try {
      chownSync(scratch, uid, gid);
    } catch {
      // Only the superuser may give a file away.
    }
    chmodSync(scratch, mode);
    renameSync(scratch, destination);
  } finally {
    rmSync(scratch, { force: true });
  }
}
