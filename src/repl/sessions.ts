/** The languages that have a REPL. */
import { hlisp } from '../frontends/hlisp/language.js';
import { prevsl } from '../frontends/prevsl/language.js';
import type { LanguageName } from '../pipeline/languages.js';
import { openEloquentSession } from './eloquent-session.js';
import type { OpenSession } from './session.js';
import { sessionOf } from './symbolic-session.js';

export const sessions: Readonly<Partial<Record<LanguageName, OpenSession>>> = {
  eloquent: openEloquentSession,
  hlisp: sessionOf(hlisp),
  prevsl: sessionOf(prevsl),
};
