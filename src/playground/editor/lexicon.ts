/** What an editor knows of a language. tools/package/web/lexicons.ts derives it from the grammar, for ours and for others. */

export const styles = ['comment', 'string', 'number', 'constant', 'keyword', 'builtin', 'label', 'invalid'] as const;
export type Style = (typeof styles)[number];

export interface LexicalRule {
  /** For one line, and with the same meaning to JavaScript and to Oniguruma. */
  readonly pattern: string;
  readonly style?: Style;
}

/** A predefined name, to be offered for completion. */
export interface Word {
  readonly label: string;
  /** Its parameters. */
  readonly detail?: string;
}

export interface Lexicon {
  readonly title: string;
  readonly ending: string;
  readonly isLisp: boolean;
  /** What starts a comment. */
  readonly comment: string;
  /** The pattern of a character of a name. */
  readonly letter: string;
  /** The first that matches wins. */
  readonly rules: readonly LexicalRule[];
  readonly words: readonly Word[];
}
