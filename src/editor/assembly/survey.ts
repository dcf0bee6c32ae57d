/** Surveys assembly by assembling it, so that local labels and macros mean what they do to the assembler. */
import { entryOf } from '../../algorithms/maps.js';
import { assembleUnit } from '../../assembler/assemble.js';
import type { AsmSymbol } from '../../assembler/encode/symbol-table.js';
import { type Site, spanOf, whereWritten } from '../../assembler/expand/lines.js';
import type { Macro } from '../../assembler/expand/macros.js';
import { Unit } from '../../assembler/unit.js';
import type { FrontEndOptions } from '../../frontends/front-end.js';
import { commentAbove, type Reference } from '../../library/reference.js';
import { hex } from '../../machine/hex.js';
import { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile, Span } from '../../source/source-file.js';
import { type Definition, keyOfSpan, type Mention, type Survey, textAt } from '../survey.js';

/** Captures the words of a text that are outside its strings and comments, and are no parameters. */
const WORDS = /"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)'|;.*|\\\w+|([\w.$]+)/g;
const HALFIVE_DEFINITIONS = /(?<=^[ \t]*#d[ \t]+)[\w.$]+(?=[ \t]*,)/gm;

export function surveyAssembly(main: SourceFile, { host, includePaths }: FrontEndOptions): Survey {
  const unit = new Unit({ host, includePaths });
  const seen: { symbol: AsmSymbol; site: Site }[] = [];
  unit.symbols.observer = (symbol, site) => seen.push({ symbol, site });
  assembleUnit(unit, main, new Diagnostics());

  const known = new Map<AsmSymbol, Definition>();
  const definitionOf = (symbol: AsmSymbol): Definition => entryOf(known, symbol, () => symbolDefinition(symbol, unit));
  const mentions = new Map<string, Mention>();
  for (const { symbol, site } of seen) {
    const [span, meaning] = [writtenAt(site), unit.symbols.meaningOf(symbol)];
    if (meaning.definition && textAt(span) === symbol.name && !mentions.has(keyOfSpan(span)))
      mentions.set(keyOfSpan(span), { span, definition: definitionOf(meaning) });
  }

  // The assembler looks up no name in `.export`, a skipped line or an unused macro, nor those of macros and of `#d`.
  const files = [main, ...unit.files.included];
  const byName = new Map<string, Definition>();
  for (const symbol of unit.symbols.defined)
    if (!symbol.name.startsWith('.')) byName.set(symbol.name, definitionOf(symbol));
  for (const macro of unit.macros.values()) byName.set(macro.name, macroDefinition(macro));
  for (const file of files) {
    for (const { 0: name, index } of file.text.matchAll(HALFIVE_DEFINITIONS))
      byName.set(name, definitionAt(name, 'macro', file.span(index, index + name.length)));
  }
  for (const file of files) {
    for (const { 1: word, index } of file.text.matchAll(WORDS)) {
      const definition = byName.get(word);
      const span = definition && file.span(index, index + word.length);
      if (span && !mentions.has(keyOfSpan(span))) mentions.set(keyOfSpan(span), { span, definition });
    }
  }
  return { mentions: [...mentions.values()] };
}

/** A macro's argument is where its caller wrote it. */
const writtenAt = (site: Site): Span => spanOf(whereWritten(site) ?? site);

function symbolDefinition({ name, fullName, definition }: AsmSymbol, { exports }: Unit): Definition {
  const { kind, site, formula } = definition!;
  const value = typeof formula === 'number' && formula >= 0 ? hex(formula) : undefined;
  if (!site) return { name, kind: 'constant', describe: () => ({ call: name, text: '', value }) };
  const found = definitionAt(fullName, kind === 'label' || kind === 'import' ? 'label' : 'constant', writtenAt(site));
  if (kind === 'import') return { ...found, extent: undefined, link: { symbol: name, isExported: false } };
  const link = exports.has(name) ? { symbol: name, isExported: true } : undefined;
  return { ...found, link, describe: () => ({ ...found.describe()!, value }) };
}

function macroDefinition({ name, site, parameters }: Macro): Definition {
  return definitionAt(name, 'macro', writtenAt(site), `${name} ${[...parameters.keys()].join(', ')}`.trim());
}

function definitionAt(name: string, kind: Definition['kind'], place: Span, call = name): Definition {
  const { text } = place.file;
  const describe = (): Reference => ({
    call,
    text: commentAbove(text, text.lastIndexOf('\n', place.start) + 1)
      .join('\n')
      .trim(),
  });
  return { name, kind, place, extent: place, describe };
}
