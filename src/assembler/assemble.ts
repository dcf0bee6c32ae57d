/** The assembler: one pass over the source, then the forward references, then the object. */
import { isRom, type ObjectFile, type ObjectSymbol, type Section } from '../machine/formats/object.js';
import type { Diagnostics } from '../source/diagnostics.js';
import type { SourceFile } from '../source/source-file.js';
import { linesOf, type Locator } from './encode/debug.js';
import type { OpenSection } from './encode/open-section.js';
import { assembleLine } from './encode/statements.js';
import type { AsmSymbol } from './encode/symbol-table.js';
import { Expander } from './expand/expander.js';
import { FatalMistake, Mistake } from './mistakes.js';
import { type AssembleOptions, Unit } from './unit.js';

export type { AssembleOptions };

export function assemble(file: SourceFile, options: AssembleOptions, diagnostics: Diagnostics): ObjectFile | undefined {
  return assembleUnit(new Unit(options), file, diagnostics);
}

/** For an editor, which reads the `unit` afterwards. */
export function assembleUnit(unit: Unit, file: SourceFile, diagnostics: Diagnostics): ObjectFile | undefined {
  let object: ObjectFile | undefined;
  try {
    new Expander(unit, (line) => assembleLine(unit, line)).run(file);
    defineImports(unit);
    unit.catchUp();
    object = makeObject(unit, file.name);
  } catch (thrown) {
    if (!(thrown instanceof FatalMistake)) throw thrown;
    unit.reporter.error(thrown);
  }
  unit.reporter.flush(diagnostics);
  return unit.reporter.errorCount === 0 ? object : undefined;
}

function defineImports({ imports, exports, symbols, terms }: Unit): void {
  for (const [name, { site, mayImport }] of exports) if (mayImport) imports.set(name, site);
  for (const [name, site] of imports) {
    if (symbols.global(name).definition) continue;
    symbols.define(name, { kind: 'import', formula: terms.add({ kind: 'import', name }), site });
  }
}

function makeObject(unit: Unit, name: string): ObjectFile {
  const locator = unit.debug.locator(unit.reporter);
  return {
    name,
    target: unit.target,
    io: unit.settings.io?.value,
    devices: [...unit.devices],
    generated: unit.debug.isGenerated,
    sections: Array.from(unit.sections.byName.values(), (section) => closeSection(section, locator)),
    symbols: listSymbols(unit, locator),
    assertions: unit.assertions.map(({ term, message, site, stated }) => ({
      term,
      message,
      location: locator.locate(site, stated),
    })),
    terms: unit.terms.all,
    reserved: unit.reserved,
    files: locator.files,
    scopes: locator.scopes,
    paths: locator.paths,
  };
}

function closeSection(section: OpenSection, locator: Locator): Section {
  const { name, space, size, at, align, flags, words, patches, verbatim, notes } = section;
  // Without a label it can only be reached by a number, which the linker cannot follow.
  if (!section.hasAddressTaken && size > 0 && (isRom(space) || at !== undefined)) flags.add('keep');
  const location = locator.locate(section.site);
  return {
    name,
    space,
    size,
    flags: [...flags],
    at,
    align,
    location,
    words,
    patches,
    verbatim,
    lines: linesOf(section, locator),
    notes,
  };
}

function listSymbols(unit: Unit, locator: Locator): ObjectSymbol[] {
  const { symbols, reporter, evaluator, terms } = unit;
  const exported = new Set<AsmSymbol>();
  for (const [name, { site, mayImport }] of unit.exports) {
    const symbol = symbols.global(name);
    if (symbol.definition?.kind === 'import' && !mayImport) {
      reporter.error(new Mistake('undefined-symbol', site, `${name} is exported, but it is only imported here`));
    }
    reporter.attempt(() => evaluator.evaluate({ kind: 'reference', symbol, site }));
    exported.add(symbol);
  }

  const listed: ObjectSymbol[] = [];
  for (const symbol of symbols.defined) {
    const { fullName: name, definition } = symbol;
    if (!definition || definition.kind === 'import') continue;
    reporter.attempt(() => {
      const term = terms.indexOf(evaluator.settle(definition));
      if (!exported.has(symbol)) listed.push({ name, term, exported: false });
      else listed.push({ name, term, exported: true, location: definition.site && locator.locate(definition.site) });
    });
  }
  return listed;
}
