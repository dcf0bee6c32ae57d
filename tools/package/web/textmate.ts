/** TextMate grammars, in a folder that is also an extension for Visual Studio Code. */
import manifest from '../../../package.json' with { type: 'json' };
import type { Lexicon, Style } from '../../../src/playground/editor/lexicon.js';

const scopes: Readonly<Record<Style, string>> = {
  comment: 'comment.line',
  string: 'string.quoted.double',
  number: 'constant.numeric',
  constant: 'constant.language',
  keyword: 'keyword.control',
  builtin: 'support.function',
  label: 'entity.name.function',
  invalid: 'invalid.illegal',
};

function configurationOf({ comment, letter }: Lexicon): object {
  return {
    comments: { lineComment: comment },
    brackets: [['(', ')']],
    autoClosingPairs: [{ open: '(', close: ')', notIn: ['string', 'comment'] }],
    wordPattern: `${letter}+`,
  };
}

/** The files, by name. */
export function editorFiles(lexicons: ReadonlyMap<string, Lexicon>): Map<string, string> {
  const files = new Map<string, object>();
  const languages: object[] = [];
  const grammars: object[] = [];
  for (const [language, lexicon] of lexicons) {
    const { title, ending, rules, isLisp } = lexicon;
    const id = isLisp ? language : ending.slice(1);
    const name = isLisp ? title : `H5VM ${title}`;
    const [scopeName, path] = [`source.${id}`, `${id}.tmLanguage.json`];
    // A rule without a scope still takes its text, so that no keyword is found inside a longer name.
    const patterns = rules.map(({ pattern, style }) => ({ match: pattern, name: style && `${scopes[style]}.${id}` }));
    files.set(path, { name, scopeName, fileTypes: [ending.slice(1)], patterns });
    files.set(`${id}.configuration.json`, configurationOf(lexicon));
    languages.push({ id, aliases: [name], extensions: [ending], configuration: `./${id}.configuration.json` });
    grammars.push({ language: id, scopeName, path: `./${path}` });
  }
  files.set('package.json', {
    name: manifest.name,
    publisher: manifest.name,
    version: manifest.version,
    license: manifest.license,
    description: 'Highlighting for the languages of h5elq',
    engines: { vscode: '^1.60.0' },
    contributes: { languages, grammars },
  });
  return new Map([...files].map(([name, contents]) => [name, `${JSON.stringify(contents, null, 2)}\n`]));
}
