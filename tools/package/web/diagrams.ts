/** A page of syntax diagrams, drawn from the parsers' own rules. Chevrotain's page would need the network. */
import {
  Alternation,
  type Alternative,
  type BaseParser,
  type IProduction,
  NonTerminal,
  Option,
  Repetition,
  RepetitionMandatory,
  RepetitionMandatoryWithSeparator,
  RepetitionWithSeparator,
  type Rule,
  Terminal,
  tokenLabel,
} from 'chevrotain';
import railroad, { type Drawing } from 'railroad-diagrams';
import { Nested } from '../../../grammar/brackets.js';
import { bundledLibrary } from '../../../src/library/library.js';
import { libraryReference } from '../../../src/library/reference.js';
import type { Lexicon } from '../../../src/playground/editor/lexicon.js';

/** As `if-form` for `ifForm`. */
const spelt = (name: string): string => name.replace(/(?<=.)[A-Z]/g, '-$&').toLowerCase();

/** `Nested` is how a parser gets through deep lists, and no part of a language. */
const isNested = ([first]: readonly IProduction[]): boolean =>
  first instanceof Terminal && first.terminalType === Nested;

function sequence(parts: readonly IProduction[]): Drawing {
  return parts.length === 0 ? railroad.Skip() : railroad.Sequence(...parts.map(draw));
}

function draw(part: IProduction): Drawing {
  const captioned = (drawing: Drawing, label: string | undefined): Drawing =>
    label ? railroad.Sequence(railroad.Comment(`${spelt(label)}:`), drawing) : drawing;
  if (part instanceof Terminal) return captioned(railroad.Terminal(tokenLabel(part.terminalType)), part.label);
  if (part instanceof NonTerminal) return captioned(railroad.NonTerminal(spelt(part.nonTerminalName)), part.label);
  if (part instanceof Option) return railroad.Optional(sequence(part.definition));
  if (part instanceof Repetition) return railroad.ZeroOrMore(sequence(part.definition));
  if (part instanceof RepetitionMandatory) return railroad.OneOrMore(sequence(part.definition));
  if (part instanceof RepetitionWithSeparator || part instanceof RepetitionMandatoryWithSeparator) {
    const repeat = part instanceof RepetitionWithSeparator ? railroad.ZeroOrMore : railroad.OneOrMore;
    return repeat(sequence(part.definition), railroad.Terminal(tokenLabel(part.separator)));
  }
  if (!(part instanceof Alternation)) throw new Error(`there is no diagram for a ${part.constructor.name}`);
  const choices = (part.definition as Alternative[])
    .map(({ definition }) => definition)
    .filter((choice) => !isNested(choice));
  return railroad.Choice(0, ...choices.map(sequence));
}

/** Each box that names a rule, which has square corners, leads to that rule's diagram. */
function figure(language: string, { name, definition }: Rule): string {
  const svg = String(railroad.Diagram(sequence(definition))).replace(
    /<rect (?![^>]*rx=)[^>]*><\/rect>\s*<text[^>]*>([\w-]+)<\/text>/g,
    `<a href="#${language}-$1">$&</a>`,
  );
  return `<figure id="${language}-${spelt(name)}"><figcaption>${spelt(name)}</figcaption>${svg}</figure>`;
}

/** Eloquent's other forms are macros, and so have no rule in its grammar. */
function macroList(): string {
  const calls = [...bundledLibrary.entries].flatMap(
    ([name, { isMacro }]) => (isMacro && libraryReference(name)?.call) || [],
  );
  const code = (text: string): string => `<code>${text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</code>`;
  return `
<p>The rules of a macro are ${code('(syntax-rules (literal ...) (pattern template ...) ...)')}. These macros are predefined:</p>
<ul>${calls.map((call) => `<li>${code(call)}</li>`).join('')}</ul>`;
}

export async function diagramPage(lexicons: ReadonlyMap<string, Lexicon>, style: string): Promise<string> {
  const sections: string[] = [];
  for (const [language, { title }] of lexicons) {
    const { Parser }: { Parser: new () => BaseParser } = await import(`../../../grammar/${language}/parser.js`);
    const figures = Object.values(new Parser().getGAstProductions()).map((rule) => figure(language, rule));
    sections.push(
      `<section id="${language}"><h2>${title}</h2>\n${figures.join('\n')}${language === 'eloquent' ? macroList() : ''}</section>`,
    );
  }
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>h5elq syntax diagrams</title>
<link rel="icon" href="data:,">
<style>${style}</style>
<h1>Syntax diagrams</h1>
<p>Follow a line from left to right. A round box is a token, and a square one leads to the rule of its name.</p>
<nav>${[...lexicons].map(([language, { title }]) => `<a href="#${language}">${title}</a>`).join(' ')}</nav>
${sections.join('\n')}
</html>
`;
}
