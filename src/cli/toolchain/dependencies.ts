/** The Makefile rule that `-MD` writes. */
import type { Diagnostics } from '../../source/diagnostics.js';
import { withEnding } from '../outputs.js';

export interface Dependencies {
  /** Already as Make reads it, if it came from `-MT`. */
  readonly target: string | { readonly verbatim: string };
  /** The files that the command line names. */
  readonly inputs: readonly string[];
  readonly included: readonly string[];
}

/** The endings of the sources that h5elq.mk makes an object from. */
const SOURCE_ENDINGS = ['.h5elq', '.hl', '.vsl', '.fl', '.h5asm'];

/** A target that is never there, so that whatever depends on it is made again. */
const FORCE = 'h5elq-force';

/** A file's name as GNU Make reads it back. Where it is a rule's target, other characters are special. */
function escape(path: string, isTarget: boolean): string {
  const special = isTarget ? /(\\*)([ #:%])/g : /(\\*)([ #:|])/g;
  return (
    asPattern(path)
      .replace(/\$/g, '$$$$')
      .replace(special, '$1$1\\$2')
      // Make looks for these two before it expands anything, so a function hides them.
      .replace(/=/g, '$(strip =)')
      .replace(/;/g, '$(strip \\;)')
  );
}

/**
 * Make takes a name with `*`, `?` or `[` for a wildcard pattern. That is also the one way to hide a first `~` (a home
 * folder), a last `&` (grouped targets), a last space, and a name that could begin a directive.
 */
function asPattern(path: string): string {
  const awkward = /(?<=^(?:\.\/+)*)~|[& ]$|^(?=(?:define|undefine|export|unexport|override|private)$)./g;
  const quoted = path.replace(/[*?[\\]/g, '\\$&').replace(awkward, '[$&]');
  return /[*?[]/.test(quoted) ? quoted : path;
}

/**
 * No escape covers a control character, only spaces, or a backslash at the end or before `;`. `a(b)` is a member of an
 * archive, and a rule for `.SILENT` or its like would change the whole Makefile.
 */
function isSpeakable(path: string): boolean {
  return !/\p{Cc}|\\$|\\;|^ +$|\(.*\)$/u.test(path) && !SPECIAL_TARGETS.has(path.replace(/^(\.\/+)+/, ''));
}

const SPECIAL_TARGETS = new Set(
  [
    ...['DEFAULT', 'DELETE_ON_ERROR', 'EXPORT_ALL_VARIABLES', 'IGNORE', 'INTERMEDIATE', 'LOW_RESOLUTION_TIME'],
    ...['NOTINTERMEDIATE', 'NOTPARALLEL', 'ONESHELL', 'PHONY', 'POSIX', 'PRECIOUS', 'SECONDARY', 'SECONDEXPANSION'],
    ...['SILENT', 'SUFFIXES', 'WAIT'],
  ].map((name) => `.${name}`),
);

/** In a list of prerequisites, `a(b c)` is two members of an archive as well. */
function opensArchive(path: string, index: number, paths: readonly string[]): boolean {
  return /.\(/.test(path) && paths.slice(index + 1).some((later) => later.endsWith(')'));
}

function checkNames(target: Dependencies['target'], paths: readonly string[], diagnostics: Diagnostics): boolean {
  // What a wildcard finds is not escaped any more, so a `%` in it would make a pattern rule.
  const isBadTarget = typeof target === 'string' && (!isSpeakable(target) || /^(?=.*%).*[*?[]/.test(asPattern(target)));
  const unspeakable = isBadTarget ? target : paths.find((path) => !isSpeakable(path));
  if (unspeakable === undefined) return true;
  diagnostics.error('bad-dependency', undefined, `a Makefile cannot name the file ${unspeakable}`, {
    fix: 'rename it',
  });
  return false;
}

function headOf(target: Dependencies['target']): string {
  return typeof target === 'string' ? escape(target, true) : target.verbatim;
}

/** A call that gives those of the files that are there. `?` stands for each character that might end its argument. */
function wildcard(paths: readonly string[]): string {
  return `$(wildcard ${paths.map((path) => path.replace(/[^\w./\u0080-\uFFFF-]/g, '?')).join(' ')})`;
}

/**
 * With `phony`, each included file gets an empty rule, so that Make goes on when it has been deleted. With
 * `replaceable`, an input may give way to a source in another language: the rule then does not name it, since Make
 * would prefer the pattern rule for a file that is named, even if it is gone.
 */
export function formatRule(
  { target, inputs, included }: Dependencies,
  { phony = false, replaceable = false },
  diagnostics: Diagnostics,
): string | undefined {
  if (!checkNames(target, [...inputs, ...included], diagnostics)) return undefined;
  const head = headOf(target);
  const names = [...inputs, ...included];
  const separator = (path: string, index: number): string =>
    opensArchive(path, index, names) ? `\n${head}:` : ' \\\n';
  const list = names.map(
    (path, index) => ` ${escape(path, false)}${index < names.length - 1 ? separator(path, index) : ''}`,
  );
  const rule = `${head}:${list.join('')}\n${phony ? included.map((path) => `\n${escape(path, true)}:\n`).join('') : ''}`;
  if (!replaceable || inputs.length !== 1) return rule;

  const others = SOURCE_ENDINGS.map((ending) => withEnding(inputs[0], ending));
  const replacements = wildcard(others.filter((path) => path !== inputs[0] && path !== target));
  return `ifeq ($(if ${wildcard(inputs)},,${replacements}),)\n${rule}else\n${head}: ${FORCE}\n${FORCE}:\nendif\n`;
}

/** The rule by which an image is linked again once a file that was written with it is gone. */
export function formatCompanionRule(
  target: Dependencies['target'],
  companions: readonly string[],
  diagnostics: Diagnostics,
): string | undefined {
  if (!checkNames(target, [], diagnostics)) return undefined;
  return `${headOf(target)}:${companions.map((path) => ` $(if ${wildcard([path])},,${FORCE})`).join('')}\n${FORCE}:\n`;
}
