/** What the bracketed tokens of one file of Eloquent tell, without its scopes. */
import { tokenMatcher } from 'chevrotain';
import { listAt } from '../../../grammar/brackets.js';
import * as token from '../../../grammar/eloquent/tokens.js';
import { scan } from '../../../grammar/lisp-lexer.js';
import { readForms } from '../../frontends/eloquent/parse/read.js';
import { formsWithin, isKeyword, isName, itemsOf, spanOf, type Token } from '../../frontends/eloquent/parse/token.js';
import { libraryReference, type Reference } from '../../library/reference.js';
import { hex } from '../../machine/hex.js';
import { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile, Span } from '../../source/source-file.js';

export interface Hint {
  readonly offset: number;
  readonly label: string;
}

const read = new WeakMap<SourceFile, readonly Token[]>();

function formsOf(file: SourceFile): readonly Token[] {
  const whole = file.span(0, file.text.length);
  if (!read.has(file)) read.set(file, readForms(whole, { tolerant: true }, new Diagnostics())?.forms ?? []);
  return read.get(file)!;
}

/** The forms that `offset` is in or at the end of, the outermost first. */
function formsAround(file: SourceFile, offset: number): Token[] {
  const path: Token[] = [];
  for (let forms = formsOf(file); ;) {
    const form = forms.findLast(({ startOffset }) => startOffset <= offset);
    if (!form || spanOf(form).end < offset) return path;
    path.push(form);
    forms = form.operand ? [form.operand] : (itemsOf(form) ?? []);
  }
}

/** The forms that are code: all but what is quoted, and the data of a `case`. */
export function codeWithin(forms: readonly Token[]): Token[] {
  const all = [...formsWithin(forms)];
  const quoted = new Set<Token>();
  for (const form of all) {
    if (form.operand) quoted.add(form.operand);
    const items = itemsOf(form) ?? [];
    if (quoted.has(form)) for (const item of items) quoted.add(item);
    for (const clause of items.at(0)?.image === 'case' ? items.slice(2) : []) {
      const data = itemsOf(clause)?.at(0);
      if (data && itemsOf(data)) quoted.add(data);
    }
  }
  return all.filter((form) => !quoted.has(form));
}

/** The names that a `lambda`, a `define` or a `let` binds, for code that has not been through the scope analyser. */
export function namesBoundBy(form: Token): Token[] {
  const [head, first, second] = itemsOf(form) ?? [];
  if (!first) return [];
  if (head.tokenType === token.Lambda || head.tokenType === token.Define)
    return [...formsWithin([first])].filter(isName);
  if (head.image !== 'let' && head.image !== 'let*') return [];
  const bindings = itemsOf(first) ?? (second && itemsOf(second)) ?? [];
  return [first, ...bindings.flatMap((binding) => itemsOf(binding)?.slice(0, 1) ?? [])].filter(isName);
}

export function armsOfIfs(file: SourceFile): Hint[] {
  return codeWithin(formsOf(file)).flatMap((form) => {
    const [head, , ...arms] = itemsOf(form) ?? [];
    if (head?.tokenType !== token.If || arms.some(({ tokenType }) => tokenType === token.Ellipsis)) return [];
    return arms.slice(0, 2).map(({ startOffset }, at) => ({ offset: startOffset, label: at ? 'true:' : 'false:' }));
  });
}

/** For each list that `offset` is inside, the innermost first: where its head is, and which operand `offset` is at. */
export function callsAround(file: SourceFile, offset: number): { head: number; operand: number }[] {
  return formsAround(file, offset)
    .flatMap((form) => {
      const [head, ...operands] = itemsOf(form) ?? [];
      const isInside = head && form.startOffset < offset && offset <= listAt(form)!.close.startOffset;
      if (!isInside || !(isName(head) || isKeyword(head))) return [];
      return { head: head.startOffset, operand: operands.filter((each) => spanOf(each).end < offset).length };
    })
    .reverse();
}

/** A number in both bases, or the reference for a keyword. */
export function describeWordAt(file: SourceFile, offset: number): (Reference & { span: Span }) | undefined {
  const word = formsAround(file, offset).at(-1);
  if (!word) return undefined;
  const span = spanOf(word);
  // The reader gives 0 for a number that it has refused.
  const isNumber = word.value !== undefined && (word.value !== 0 || !/[1-9A-F]/i.test(word.image.replace(/^#./, '')));
  if (isNumber) return { call: word.image, text: describeNumber(word.value!), span };
  const reference = isKeyword(word) || word.image === 'else' ? libraryReference(word.image) : undefined;
  return reference && { ...reference, span };
}

function describeNumber(value: number): string {
  const facts = [`Hexadecimal ${hex(value)}`, `decimal ${value}`];
  if (value >= 0x80 && value <= 0xff) facts.push(`signed ${value - 0x100}`);
  facts.push(`binary ${value.toString(2).padStart(value > 0xff ? 16 : 8, '0')}`);
  return `${facts.join(', ')}.`;
}

/** The part of a word before `offset`, which may be empty. Nothing within a comment or a string. */
export function wordBefore(file: SourceFile, offset: number): Span | undefined {
  const start = offset === 0 ? 0 : file.text.lastIndexOf('\n', offset - 1) + 1;
  const line = `${file.text.slice(start, offset)}x`;
  const last = scan(line, token).at(-1);
  if (!last || last.startOffset + last.image.length < line.length) return undefined;
  return tokenMatcher(last, token.UnclosedText) ? undefined : file.span(start + last.startOffset, offset);
}

/** Whether an `old` text is the file's, but for a shorter or longer start of the word at `span`. */
export function differsOnlyInWord(old: string, { file: { text }, start, end }: Span): boolean {
  const [before, after] = [text.slice(0, start), text.slice(end)];
  const word = old.slice(start, old.length - after.length);
  return old === before + word + after && /^[\w?!*>-]*$/.test(word);
}
