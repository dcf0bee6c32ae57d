/** Where each instruction came from: the line of assembly or, in a compiler's output, what `.loc` says. */
import type { DebugFile, DebugLine, DebugLocation, DebugScope } from '../../machine/formats/debug-info.js';
import { findCircularScope } from '../../machine/formats/debug-tables.js';
import type { SourceFile } from '../../source/source-file.js';
import { callersOf, type Frame, type Site, spanOf } from '../expand/lines.js';
import { Mistake, type Reporter } from '../mistakes.js';
import type { OpenSection, StatedLocation } from './open-section.js';

export interface StatedFile {
  /** Absent while only `.source` has named the file. */
  declared?: { readonly name: string; readonly bundled: boolean };
  readonly lines: Map<number, string>;
  readonly site: Site;
}

export interface StatedScope {
  readonly name: string;
  readonly inlinedAt: StatedLocation | undefined;
  readonly site: Site;
}

/** Turns sites into debug locations, adding to its tables of files and scopes as it goes. */
export interface Locator {
  readonly files: readonly DebugFile[];
  readonly scopes: readonly DebugScope[];
  readonly paths?: readonly string[];
  locate(site: Site, stated?: StatedLocation): DebugLocation | undefined;
}

export class DebugRecord {
  /** Whether the source has used `.loc`. */
  isGenerated = false;
  location: StatedLocation | undefined;
  readonly files = new Map<number, StatedFile>();
  readonly scopes = new Map<number, StatedScope>();

  /** Notes where what comes next in a section is from. */
  mark({ marks, space, size }: OpenSection, site: Site): void {
    const stated = space === 'code' ? this.location : undefined;
    if (this.isGenerated && marks[marks.length - 1]?.stated === stated) return;
    marks.push({ offset: size, site, stated });
  }

  locator(reporter: Reporter): Locator {
    return this.isGenerated ? new StatedLocator(this, reporter) : new AssemblyLocator();
  }
}

/** Each round of a repetition in the code starts an entry, even at the same location, for a breakpoint to stop at. */
export function linesOf({ marks, space }: OpenSection, locator: Locator): DebugLine[] {
  const lines: DebugLine[] = [];
  let last: DebugLocation | undefined;
  let lastFrame: Frame | undefined;
  for (const { offset, site, stated } of marks) {
    const location = locator.locate(site, stated);
    const isSame =
      location?.line === last?.line &&
      location?.column === last?.column &&
      location?.file === last?.file &&
      location?.scope === last?.scope;
    const isNewRound = space === 'code' && location && !stated && site.line.frame !== lastFrame;
    if (!isSame || isNewRound) lines.push(location ? { address: offset, location } : { address: offset });
    last = location;
    lastFrame = site.line.frame;
  }
  return lines;
}

function ascending<Value>(numbered: ReadonlyMap<number, Value>): [number, Value][] {
  return [...numbered].sort(([a], [b]) => a - b);
}

/** Files and scopes take their indices in the order of their numbers. */
class StatedLocator implements Locator {
  readonly files: DebugFile[] = [];
  readonly scopes: DebugScope[];
  private readonly fileIndices = new Map<number, number>();
  private readonly scopeIndices: ReadonlyMap<number, number>;

  constructor(
    record: DebugRecord,
    private readonly reporter: Reporter,
  ) {
    for (const [number, { declared, lines, site }] of ascending(record.files)) {
      if (declared) this.fileIndices.set(number, this.files.push({ ...declared, lines }) - 1);
      else this.reportUnknown('.file', number, site);
    }
    const scopes = ascending(record.scopes);
    this.scopeIndices = new Map(scopes.map(([number], index) => [number, index]));
    this.scopes = scopes.map(([, { name, site, inlinedAt: stated }]) => {
      const inlinedAt = this.locate(site, stated);
      return inlinedAt ? { name, inlinedAt } : { name };
    });
    const circular = findCircularScope(this.scopes);
    if (circular !== undefined) {
      const [number, { site }] = scopes[circular];
      reporter.error(new Mistake('circular', site, `scope ${number} is inlined into itself`));
    }
  }

  locate(_site: Site, stated?: StatedLocation): DebugLocation | undefined {
    if (!stated) return undefined;
    const { line, column } = stated;
    const file = this.fileIndices.get(stated.file);
    if (file === undefined) return this.reportUnknown('.file', stated.file, stated.site);
    if (stated.scope === undefined) return { file, line, column };
    const scope = this.scopeIndices.get(stated.scope);
    return scope === undefined
      ? this.reportUnknown('.scope', stated.scope, stated.site)
      : { file, line, column, scope };
  }

  private reportUnknown(directive: string, number: number, site: Site): undefined {
    this.reporter.error(new Mistake('undeclared', site, `there is no ${directive} ${number}`));
  }
}

/** Each use of a macro is a scope, inlined where it is used. */
class AssemblyLocator implements Locator {
  readonly files: DebugFile[] = [];
  readonly scopes: DebugScope[] = [];
  readonly paths: string[] = [];
  private readonly fileIndices = new Map<SourceFile, number>();
  private readonly scopeIndices = new Map<Frame, number | undefined>();

  locate(site: Site): DebugLocation {
    const { origin } = site.line;
    const location = {
      file: this.fileIndex(site),
      line: origin.number,
      column: spanOf(site).start - origin.offset + 1,
    };
    const scope = this.scopeIndex(site);
    return scope === undefined ? location : { ...location, scope };
  }

  private fileIndex({ line }: Site): number {
    const { file, fileName } = line.origin;
    let index = this.fileIndices.get(file);
    if (index === undefined) {
      const texts = file.text.replace(/\n$/, '').split('\n');
      const lines = new Map(texts.map((text, at) => [at + 1, text]));
      this.fileIndices.set(file, (index = this.files.push({ name: fileName, bundled: file.bundled, lines }) - 1));
      this.paths.push(file.name);
    }
    return index;
  }

  private scopeIndex({ line }: Site): number | undefined {
    for (const { frame, caller } of callersOf(line)) {
      if (frame.kind !== 'macro') continue;
      if (!this.scopeIndices.has(frame)) {
        const inlinedAt = this.locate(caller);
        this.scopeIndices.set(frame, this.scopes.push({ name: frame.name, inlinedAt }) - 1);
      }
      return this.scopeIndices.get(frame);
    }
    return undefined;
  }
}
