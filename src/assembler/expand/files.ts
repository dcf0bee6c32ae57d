/** Finds and reads the files that a source names. */
import { Diagnostics } from '../../source/diagnostics.js';
import type { Host } from '../../source/host.js';
import { decodeSource, findInclude, type FoundFile, includeCandidates } from '../../source/load.js';
import { baseName, folderOf, isAbsolute, joinPath, normalisePath } from '../../source/paths.js';
import type { SourceFile } from '../../source/source-file.js';
import { FatalMistake } from '../mistakes.js';
import type { Site } from './lines.js';

export interface IncludedFile {
  readonly file: SourceFile;
  /** The file's name in the debug file, which does not depend on where the build runs. */
  readonly name: string;
  readonly isRepeated: boolean;
}

export class Files {
  private readonly sources = new Map<string, SourceFile>();

  constructor(
    private readonly host: Host,
    private readonly includePaths: readonly string[],
  ) {}

  get included(): SourceFile[] {
    return [...this.sources.values()];
  }

  find(name: string, site: Site): FoundFile {
    const candidates = includeCandidates(name, site.line.origin.file.name, this.includePaths);
    return orStop(site, (diagnostics) => findInclude(this.host, candidates, name, diagnostics));
  }

  include(name: string, site: Site): IncludedFile {
    const found = this.find(name, site);
    const known = this.sources.get(found.identity);
    const file = known ?? orStop(site, (diagnostics) => decodeSource(found, name, diagnostics));
    this.sources.set(found.identity, file);

    const { file: includer, fileName } = site.line.origin;
    const isBeside = found.path === joinPath(folderOf(includer.name), name);
    const relative = isAbsolute(name) ? baseName(name) : joinPath(isBeside ? folderOf(fileName) : '', name);
    return { file, name: normalisePath(relative), isRepeated: known !== undefined };
  }
}

/** Makes a failure to load fatal: without the file, every name that it defines would be reported too. */
function orStop<Value>(site: Site, load: (diagnostics: Diagnostics) => Value | undefined): Value {
  const diagnostics = new Diagnostics();
  const value = load(diagnostics);
  if (value !== undefined) return value;
  const [{ id, message, notes, fix }] = diagnostics.all;
  throw new FatalMistake(id, site, message, { notes, fix });
}
