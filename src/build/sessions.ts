/** The languages that have a REPL. */
import { openEloquentSession } from './eloquent-session.js';
import type { LanguageName } from './languages.js';
import type { OpenSession } from './session.js';

export const sessions: Readonly<Partial<Record<LanguageName, OpenSession>>> = { eloquent: openEloquentSession };
