/** From a project's files to all that the page shows of it. */
import type { DebugInfo } from '../../machine/formats/debug-info.js';
import { assemble, link, type Linked } from '../../pipeline/assembly.js';
import { compile, type CompileOptions, type Form } from '../../pipeline/compile.js';
import { Diagnostics } from '../../source/diagnostics.js';
import { RecordingHost } from '../../source/hosts.js';
import { normalisePath } from '../../source/paths.js';
import { SourceFile } from '../../source/source-file.js';
import { messageOf } from '../words.js';
import type { ProjectFile, Work } from '../work/work.js';
import { listAssembled, listCompiled, type Listing, numberRows } from './listing.js';
import { type Problem, problemOf } from './problems.js';
import { projectHost } from './project-host.js';

export interface Request {
  readonly work: Pick<Work, 'language' | 'target' | 'level' | 'text'>;
  /** All the project's, the main source first. */
  readonly files: readonly ProjectFile[];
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
const EXPORTS = /^[^;\n]*\.(export|globa?l)\s/im;

type Link = (first: SourceFile, diagnostics: Diagnostics) => Linked | undefined;

/** A program may include the `examples` too. */
export function build({ work, files, form }: Request, examples: Readonly<Record<string, string>>): Built {
  const file = new SourceFile(files[0].name, work.text);
  const host = new RecordingHost(projectHost(files, examples));
  const options: CompileOptions = {
    host,
    target: work.target === 'auto' ? undefined : work.target,
    level: work.level,
  };
  /** The project's assembly that no source has included is linked in, for `#extern` and `.import`. */
  const linkWith: Link = (first, diagnostics) => {
    const objects = [assemble(first, options, diagnostics)];
    for (const { name, contents } of files.slice(1)) {
      const isIncluded = [...host.paths].some((path) => normalisePath(path) === name);
      const mayExport = typeof contents === 'string' && /\.h5asm$/i.test(name) && EXPORTS.test(contents);
      if (mayExport && !isIncluded) objects.push(assemble(new SourceFile(name, contents), options, diagnostics));
    }
    return objects.every((object) => object !== undefined) ? link(objects, options, diagnostics) : undefined;
  };
  let diagnostics = new Diagnostics();
  let built: Omit<Built, 'problems'>;
  try {
    if (work.language === 'assembly') built = fromAssembly(linkWith(file, diagnostics));
    else {
      const settings = { ...options, language: work.language };
      built = fromLisp(file, settings, form, linkWith, diagnostics);
      if (work.target === 'auto' && diagnostics.all.some(({ id }) => id === 'wrong-target')) {
        diagnostics = new Diagnostics();
        built = fromLisp(file, { ...settings, target: 'gear' }, form, linkWith, diagnostics);
      }
    }
  } catch (error) {
    built = { hasCrashed: true };
    diagnostics.error('internal', undefined, `internal error: ${messageOf(error)}`, {
      fix: 'this is a fault in h5elq; please report it, with the program',
    });
  }
  const errorsFirst = diagnostics.all.toSorted((a, b) => a.severity.localeCompare(b.severity));
  return { ...built, problems: errorsFirst.slice(0, MOST_PROBLEMS).map((each) => problemOf(each, files)) };
}

function fromAssembly(linked: Linked | undefined): Omit<Built, 'problems'> {
  return linked ? { program: programOf(linked), listing: listAssembled(linked) } : {};
}

function fromLisp(
  file: SourceFile,
  options: CompileOptions,
  emit: Form,
  linkWith: Link,
  diagnostics: Diagnostics,
): Omit<Built, 'problems'> {
  const assembly = compile(file, options, diagnostics);
  if (assembly === undefined) return {};
  const form = emit === 'asm' ? undefined : compile(file, { ...options, emit }, new Diagnostics());
  const { shown, numbered } = numberRows(assembly);
  const linked = linkWith(new SourceFile(`${file.name}.h5asm`, numbered), diagnostics);
  if (!linked) return { form, listing: { text: shown, origins: [] } };
  return { form, program: programOf(linked), listing: listCompiled(shown, linked) };
}

function programOf({ image, drive, graphics, debug }: Linked): Program {
  return { image, drive, graphics, debug: { ...debug, notes: debug.notes.filter(({ kind }) => kind !== 'row') } };
}
