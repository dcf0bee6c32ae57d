/** The files that a text names, found from its tokens alone, so that a whole folder can be searched quickly. */
import type { IToken } from 'chevrotain';
import { Close, Open } from '../../grammar/brackets.js';
import { scan } from '../../grammar/lisp-lexer.js';
import { stringText } from '../frontends/eloquent/parse/strings.js';
import { CONSOLE, ENDING } from '../frontends/flisp/load.js';
import { tokenSpan } from '../frontends/lisp/tokens.js';
import type { SourceFile, Span } from '../source/source-file.js';
import { dialects } from './format/dialects.js';
import type { SourceLanguage } from './languages.js';

export interface Include {
  readonly name: string;
  readonly span: Span;
}

/** The head of each Lisp's include, and the file that an operand names. */
const forms: Partial<Record<SourceLanguage, readonly [string, (operand: string) => string | undefined]>> = {
  eloquent: ['#include', (operand) => (/^".+"$/.test(operand) ? stringText(operand) : undefined)],
  flisp: ['import', (operand) => (operand === CONSOLE ? undefined : operand + ENDING)],
  prevsl: ['source', (operand) => operand],
};

const ASSEMBLY_INCLUDE = /^(?:[^;"\n]*\.include[ \t]+"([^"\n]+)"|[ \t]*#i[ \t]+([^\s;]+(?:[ \t]+[^\s;]+)*))/dgim;

export function includesIn(file: SourceFile, language: SourceLanguage): Include[] {
  if (language === 'assembly') {
    return Array.from(file.text.matchAll(ASSEMBLY_INCLUDE), ({ 1: quoted, 2: bare, indices }) => ({
      name: quoted ?? bare,
      span: file.span(...indices![quoted ? 1 : 2]!),
    }));
  }
  const [head, nameIn] = forms[language] ?? [];
  if (!head || !nameIn || !file.text.includes(head)) return [];
  const includes: Include[] = [];
  let isInside = false;
  scan(file.text, dialects[language].vocabulary).forEach((token: IToken, at, tokens) => {
    isInside &&= token.tokenType !== Open && token.tokenType !== Close;
    const name = isInside ? nameIn(token.image) : undefined;
    if (name) includes.push({ name, span: tokenSpan(file, token) });
    isInside ||= token.image === head && tokens[at - 1]?.tokenType === Open;
  });
  return includes;
}
