/** Macros' parameters and arguments. As in GNU as, they are text. */
import { Mistake, noteAt } from '../mistakes.js';
import { QUOTED, withoutComment } from '../parse/literals.js';
import { SPACED_EXPRESSION } from '../parse/parse.js';
import { type Line, type Replacement, type Site, whereWritten } from './lines.js';

export interface Argument {
  readonly text: string;
  /** Where the argument was written. Absent for text that the macro supplies, such as a default. */
  readonly site?: Site;
}

export interface WrittenArgument extends Argument {
  readonly site: Site;
}

interface Parameter {
  readonly fallback: string;
  readonly qualifier?: string;
}

export interface Macro {
  readonly name: string;
  readonly site: Site;
  readonly parameters: ReadonlyMap<string, Parameter>;
  readonly body: readonly Line[];
}

const argumentPieces = new RegExp(String.raw`${QUOTED}|[()]|\s*,\s*|\s+`, 'g');

/** What stands on a line from `from` on, parted at the commas and white space outside parentheses. */
export function splitArguments(line: Line, from: number): WrittenArgument[] {
  const text = withoutComment(line.text);
  const parts: WrittenArgument[] = [];
  let start = text.length - text.slice(from).trimStart().length;
  const close = (end: number): number => parts.push({ text: text.slice(start, end), site: { line, start, end } });
  let depth = 0;
  const first = start;
  for (const { 0: piece, index } of text.slice(first).matchAll(argumentPieces)) {
    if (piece === '(') depth++;
    else if (piece === ')') depth--;
    else if (depth <= 0 && /^[\s,]/.test(piece)) {
      close(first + index);
      start = first + index + piece.length;
    }
  }
  if (start < text.length) close(text.length);
  return parts;
}

export function readParameters(written: readonly WrittenArgument[]): Map<string, Parameter> {
  const parameters = new Map<string, Parameter>();
  for (const each of written) {
    const [, name, qualifier, fallback = ''] = /^([a-z_]\w*)(?::(req|vararg))?(?:=(.*))?$/i.exec(each.text) ?? [];
    const refuse = (message: string, fix?: string): Mistake => new Mistake('bad-macro', each.site, message, { fix });
    if (!name) throw refuse('expected the name of a parameter', 'write name, name=default, name:req or name:vararg');
    if (parameters.has(name)) throw refuse(`there is already a parameter ${name}`);
    if (qualifier === 'vararg' && each !== written.at(-1)) throw refuse('only the last parameter can be :vararg');
    parameters.set(name, { qualifier, fallback });
  }
  return parameters;
}

export function bindArguments(macro: Macro, written: readonly WrittenArgument[], call: Site): Map<string, Argument> {
  const refuse = (site: Site, message: string, fix?: string): Mistake =>
    new Mistake('macro-arguments', site, message, { fix, notes: noteAt(macro.site, 'it is defined here') });
  const bound = new Map<string, Argument>();
  const unnamed = macro.parameters.entries();
  for (const { text, site } of written) {
    const keyword = /^\w+(?==)/.exec(text)?.[0] ?? '';
    const isNamed = macro.parameters.has(keyword);
    const [name, parameter] = isNamed ? [keyword] : (unnamed.next().value ?? []);
    if (name === undefined) {
      const { size } = macro.parameters;
      const fix = written.some((each) => /^[-+*/%&|^<>]+$/.test(each.text)) ? SPACED_EXPRESSION : undefined;
      throw refuse(
        site,
        `macro ${macro.name} takes ${size} argument${size === 1 ? '' : 's'}, not ${written.length}`,
        fix,
      );
    }
    if (bound.has(name)) throw refuse(site, `the argument ${name} is given twice`);
    const takesRest = parameter?.qualifier === 'vararg';
    const start = site.start + (isNamed ? keyword.length + 1 : 0);
    const { line, end } = takesRest ? written[written.length - 1].site : site;
    // Following it back now spares each of its uses the way.
    bound.set(name, {
      text: line.text.slice(start, end),
      site: whereWritten({ line, start, end }) ?? { line, start, end },
    });
    if (takesRest) break;
  }
  for (const [name, { qualifier, fallback }] of macro.parameters) {
    if (bound.get(name)?.text) continue;
    if (qualifier === 'req') throw refuse(call, `macro ${macro.name} needs its argument ${name}`);
    bound.set(name, { text: fallback });
  }
  return bound;
}

/** What replaces each `\name` in a line of a body. `\()` ends a name, and within a string an argument is unquoted. */
export function substitutions({ text }: Line, bound: ReadonlyMap<string, Argument>): Replacement[] {
  const replacements: Replacement[] = [];
  if (bound.size === 0 || !text.includes('\\')) return replacements;
  let inString = false;
  let afterName = -1;
  for (const { 0: piece, 1: name, index: start } of text.matchAll(/\\(\w+|@|\(\))|\\.|'"'|"/g)) {
    const end = start + piece.length;
    const argument = bound.get(name);
    if (piece === '"') inString = !inString;
    else if (name === '()' && start === afterName) replacements.push({ start, end, text: '' });
    else if (argument) {
      const written = inString ? argument.text.replace(/^"(.*)"$/, '$1') : argument.text;
      replacements.push({ start, end, text: written, argument: argument.site });
      afterName = end;
    }
  }
  return replacements;
}
