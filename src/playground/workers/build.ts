/** From the text in the editor to all that the page shows of it. */
import { assembleAndLink, type Linked } from '../../pipeline/assembly.js';
import { compile, type CompileOptions, type Form } from '../../pipeline/compile.js';
import type { DebugInfo } from '../../machine/formats/debug-info.js';
import { Diagnostics } from '../../source/diagnostics.js';
import { memoryHost } from '../../source/hosts.js';
import { folderOf } from '../../source/paths.js';
import { SourceFile } from '../../source/source-file.js';
import { messageOf } from '../words.js';
import type { Work } from '../work/work.js';
import { listAssembled, listCompiled, type Listing, numberRows } from './listing.js';
import { type Problem, problemOf } from './problems.js';

export interface Request {
  readonly work: Work;
  readonly fileName: string;
  readonly form: Form;
}

export interface Program {
  readonly image: Uint8Array;
  readonly drive: Uint16Array;
  readonly graphics: Uint16Array;
  readonly debug: DebugInfo;
}

export interface Built {
  readonly problems: readonly Problem[];
  readonly program?: Program;
  readonly listing?: Listing;
  /** The form that was asked for, if that is not assembly. */
  readonly form?: string;
  /** Whether the compiler itself failed, as when its stack overflows. */
  readonly hasCrashed?: boolean;
}

const MOST_PROBLEMS = 100;

/** `files` are those that a program may include. */
export function build({ work, fileName, form }: Request, files: Readonly<Record<string, string>>): Built {
  const file = new SourceFile(fileName, work.text);
  const options: CompileOptions = {
    host: memoryHost(files),
    includePaths: [...new Set(Object.keys(files).map(folderOf))].filter(Boolean),
    target: work.target === 'auto' ? undefined : work.target,
    level: work.level,
  };
  let diagnostics = new Diagnostics();
  let built: Omit<Built, 'problems'>;
  try {
    if (work.language === 'assembly') built = fromAssembly(file, options, diagnostics);
    else {
      const settings = { ...options, language: work.language };
      built = fromLisp(file, settings, form, diagnostics);
      if (work.target === 'auto' && diagnostics.all.some(({ id }) => id === 'wrong-target')) {
        diagnostics = new Diagnostics();
        built = fromLisp(file, { ...settings, target: 'gear' }, form, diagnostics);
      }
    }
  } catch (error) {
    built = { hasCrashed: true };
    diagnostics.error('internal', undefined, `internal error: ${messageOf(error)}`, {
      fix: 'this is a fault in h5elq; please report it, with the program',
    });
  }
  const errorsFirst = diagnostics.all.toSorted((a, b) => a.severity.localeCompare(b.severity));
  return { ...built, problems: errorsFirst.slice(0, MOST_PROBLEMS).map((each) => problemOf(each, file)) };
}

function fromAssembly(file: SourceFile, options: CompileOptions, diagnostics: Diagnostics): Omit<Built, 'problems'> {
  const linked = assembleAndLink([file], options, diagnostics);
  return linked ? { program: programOf(linked), listing: listAssembled(linked, file.name) } : {};
}

function fromLisp(
  file: SourceFile,
  options: CompileOptions,
  emit: Form,
  diagnostics: Diagnostics,
): Omit<Built, 'problems'> {
  const assembly = compile(file, options, diagnostics);
  if (assembly === undefined) return {};
  const form = emit === 'asm' ? undefined : compile(file, { ...options, emit }, new Diagnostics());
  const { shown, numbered } = numberRows(assembly);
  const linked = assembleAndLink([new SourceFile(`${file.name}.h5asm`, numbered)], {}, diagnostics);
  if (!linked) return { form, listing: { text: shown, origins: [] } };
  return { form, program: programOf(linked), listing: listCompiled(shown, linked, file.name) };
}

function programOf({ image, drive, graphics, debug }: Linked): Program {
  return { image, drive, graphics, debug: { ...debug, notes: debug.notes.filter(({ kind }) => kind !== 'row') } };
}
