import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { languageNames } from '../../src/pipeline/languages.js';
import { describeInBrowser, useProfiles } from './support.js';

const read = (name) => JSON.parse(readFileSync(`dist/editor/${name}`, 'utf8'));

describe('The TextMate grammars, in the engine of Visual Studio Code', () => {
  let contributes, registry;
  before(async () => {
    ({ contributes } = read('package.json'));
    await oniguruma.loadWASM(readFileSync('node_modules/vscode-oniguruma/release/onig.wasm'));
    registry = new textmate.Registry({
      onigLib: Promise.resolve(oniguruma),
      loadGrammar: async (scope) => read(contributes.grammars.find(({ scopeName }) => scopeName === scope).path),
    });
  });

  /** Each token of a line that has a scope, as `kind:text`. */
  async function colours(language, line) {
    const { tokens } = (await registry.loadGrammar(`source.${language}`)).tokenizeLine(line, null);
    const kinds = { support: 'builtin', entity: 'label' };
    return tokens.flatMap(({ scopes: [, scope], startIndex, endIndex }) => {
      const [kind] = scope?.split('.') ?? [];
      return kind ? `${kinds[kind] ?? kind}:${line.slice(startIndex, endIndex)}` : [];
    });
  }

  for (const [language, line, wanted] of [
    [
      'eloquent',
      '(if iffy (map car-park "a\\";") FF ff % 1x) ; "',
      ['keyword:if', 'builtin:map', 'string:"a\\";"', 'constant:FF', 'constant:%', 'invalid:1x', 'comment:; "'],
    ],
    [
      'eloquent',
      "(let* ((a->b #d50)) (cond (else -1 #\\; 'letter #(_ ...))))",
      ['keyword:let*', 'constant:#d50', 'keyword:cond', 'keyword:else', 'constant:-1', 'constant:#\\;'],
    ],
    [
      'hlisp',
      `(defun f (x) (if (= x '"1) (map car a.b))) ; c`,
      ['keyword:defun', 'keyword:if', 'builtin:=', 'builtin:map', 'builtin:car', 'invalid:a.b', 'comment:; c'],
    ],
    [
      'prevsl',
      '(while (head a;b) (quot set-up)) ; c',
      ['keyword:while', 'builtin:head', 'keyword:quot', 'comment:; c'],
    ],
    [
      'flisp',
      '(let:int größe (+ -1 (len "#"))) (*iffy 1.5) # c',
      [
        'keyword:let',
        'constant::int',
        'keyword:+',
        'constant:-1',
        'builtin:len',
        'string:"#"',
        'constant:1.5',
        'comment:# c',
      ],
    ],
    [
      'h5asm',
      `top: SET _OU adder+1F | .loc #2 ';' ; c`,
      [
        'label:top:',
        'builtin:SET',
        'constant:_OU',
        'constant:1F',
        'keyword:.loc',
        'constant:#2',
        "constant:';'",
        'comment:; c',
      ],
    ],
  ]) {
    it(`colours ${language}`, async () => expect(await colours(language, line)).to.deep.equal(wanted));
  }

  it('finds nothing invalid in an example', async () => {
    const paths = readdirSync('examples', { recursive: true });
    for (const language of languageNames) {
      const { extensions, configuration } = contributes.languages.find(({ id }) => id === language);
      const texts = paths
        .filter((path) => path.endsWith(extensions[0]))
        .map((path) => readFileSync(`examples/${path}`));
      const tokens = (
        await Promise.all(
          texts
            .join('\n')
            .split('\n')
            .map((line) => colours(language, line)),
        )
      ).flat();
      expect(tokens.filter((token) => token.startsWith('invalid'))).to.deep.equal([]);
      expect(tokens.find((token) => token.startsWith('comment'))).to.include(
        `:${read(configuration).comments.lineComment}`,
      );
    }
  });
});

describeInBrowser('The syntax diagrams', () => {
  const newProfile = useProfiles();

  it('has one for each rule of each grammar, and links from each use of a rule', async () => {
    const page = await (await newProfile({ offline: true })).newPage();
    await page.goto(pathToFileURL(resolve('dist/playground/syntax.html')).href);
    for (const language of [...languageNames, 'assembly']) {
      const { Parser } = await import(`../../grammar/${language}/parser.js`);
      const rules = Object.keys(new Parser().getGAstProductions());
      expect(await page.locator(`#${language} svg`).count(), language).to.equal(rules.length);
    }
    const broken = await page.$$eval(
      'a',
      (links) => links.filter((link) => !document.querySelector(link.getAttribute('href'))).length,
    );
    expect(broken).to.equal(0);
    await page.locator('#eloquent-expression a', { hasText: 'if-form' }).click();
    expect((await page.locator(':target text').allTextContents()).join(' ')).to.equal(
      '( if test: expression on-false: expression on-true: expression )',
    );
  });
});
