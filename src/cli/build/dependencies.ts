/** The Makefile rule that `-MD` writes. */
import type { Diagnostics } from '../../source/diagnostics.js';

export interface Dependencies {
  /** Already as Make reads it, if it came from `-MT`. */
  readonly target: string | { readonly verbatim: string };
  /** The files that the command line names. */
  readonly inputs: readonly string[];
  readonly included: readonly string[];
}

/** A file's name as GNU Make reads it back. Where it is a rule's target, other characters are special. */
function escape(path: string, isTarget: boolean): string {
  const special = isTarget ? /(\\*)([ #:%])/g : /(\\*)([ #:|])/g;
  return (
    path
      .replace(/\$/g, '$$$$')
      .replace(/[*?[]/g, '\\$&')
      .replace(special, '$1$1\\$2')
      // Make looks for these two before it expands anything, so a function hides them.
      .replace(/=/g, '$(strip =)')
      .replace(/;/g, '$(strip \\;)')
  );
}

/** No escape covers a control character or a last backslash, and `a(b)` is a member of an archive. */
function isSpeakable(path: string): boolean {
  return !/\p{Cc}|\\$|\(.*\)$/u.test(path);
}

/** With `phony`, each included file gets an empty rule, so that Make goes on when it has been deleted. */
export function formatRule(
  { target, inputs, included }: Dependencies,
  phony: boolean,
  diagnostics: Diagnostics,
): string | undefined {
  const prerequisites = [...inputs, ...included];
  const unspeakable = [target, ...prerequisites].find((path) => typeof path === 'string' && !isSpeakable(path));
  if (unspeakable !== undefined) {
    diagnostics.error('bad-dependency', undefined, `a Makefile cannot name the file ${unspeakable}`, {
      fix: 'rename it',
    });
    return undefined;
  }
  const head = typeof target === 'string' ? escape(target, true) : target.verbatim;
  const rule = `${head}:${prerequisites.map((path) => ` ${escape(path, false)}`).join(' \\\n')}\n`;
  return rule + (phony ? included.map((path) => `\n${escape(path, true)}:\n`).join('') : '');
}
