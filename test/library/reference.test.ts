import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { predefinedSyntax } from '../../src/frontends/eloquent/scopes/predefined.js';
import { builtins } from '../../src/frontends/eloquent/translate/builtins-all.js';
import { bundledLibrary } from '../../src/library/library.js';
import { libraryReference, referenceAt } from '../../src/library/reference.js';
import { SourceFile } from '../../src/source/source-file.js';

const PAGE = 'docs/library.md';

/** A row says which names it is about, and the rest comes from their definitions. Only constants share a row. */
function rowsFor(firstCell, heading) {
  const names = [...firstCell.matchAll(/`\(?([^\s`)]+)[^`]*`/g)].map(([, name]) => name);
  const references = names.map((name) => libraryReference(name) ?? expect.fail(`${PAGE} names '${name}'`));
  if (heading === 'Names') return [`|${firstCell}| ${references.map(({ value }) => value).join(', ')} |`];
  return references.map(({ call, text, value }) => {
    const summary = text.split('\n\n')[0].replaceAll('\n', ' ').replace(/\.$/, '');
    return `| \`${call}\` | ${value ? `\`${value}\`. ` : ''}${summary} |`;
  });
}

describe("The library's reference", () => {
  it('has a comment above each definition that a program can use', () => {
    expect([...bundledLibrary.entries.keys()].filter((name) => libraryReference(name)?.text === '')).to.deep.equal([]);
  });

  it('has the forms and the core procedures too, each with its number of operands', () => {
    const names = ['if', 'begin', 'define', 'assign', 'lambda', 'self', ...predefinedSyntax.keys()];
    expect(names.filter((name) => !libraryReference(name))).to.deep.equal([]);
    for (const [name, { arity }] of builtins) {
      if (!name.startsWith('%')) expect(libraryReference(name)?.call.split(' '), name).to.have.length(arity + 1);
    }
  });

  it('is what the tables in the manual say', async () => {
    const page = readFileSync(PAGE, 'utf8');
    const filled = page.replace(/^(\| (Call|Names) .*\n.*\n)((?:\|.*\n)+)/gm, (_, head, heading, body) => {
      const rows = body.match(/.+/g).flatMap((row) => rowsFor(row.split('|')[1], heading));
      return `${head}${rows.join('\n')}\n`;
    });
    const wanted = await format(filled, { ...(await resolveConfig(PAGE)), filepath: PAGE });
    if (process.env.UPDATE) writeFileSync(PAGE, wanted);
    else expect(page).to.equal(wanted);
  });

  it('says what needs the Gear, and keeps private names to itself', () => {
    expect(libraryReference('plot')).to.deep.equal({
      call: '(plot x y colour)',
      text: 'Sets a pixel.',
      target: 'gear',
    });
    expect(libraryReference('%count')).to.be.undefined;
  });
});

describe('The reference for a definition', () => {
  const of = (text) => referenceAt(new SourceFile('f.h5elq', text), text.lastIndexOf('(define'), 'f');

  it('shows the call, however the definition is written', () => {
    const calls = {
      '(define f (lambda (a b) a))': '(f a b)',
      '(define f\n  (lambda (a ; (first)\n b) a))': '(f a b)',
      '(define f (lambda % 1))': '(f)',
      '(define f (lambda () 1))': '(f)',
      '(define f (lambda all 1))': '(f all ...)',
      '(define (f a . more) a)': '(f a more ...)',
      '(define (f) 1)': '(f)',
      '(define-syntax f (syntax-rules (in) ((_ (x in xs) body ...) 1)))': '(f (x in xs) body ...)',
      '(define f (g (lambda (a) a)))': 'f',
      '; (f x [y])\n; Text.\n(define f (lambda all 1))': '(f x [y])',
    };
    for (const [text, call] of Object.entries(calls)) expect(of(text).call, text).to.equal(call);
  });

  it('takes just the comment that stands right above', () => {
    expect(of('; Other.\n\n;; One,\n;; two.\n(define f 5)')).to.deep.equal({
      call: 'f',
      text: 'One,\ntwo.',
      value: '5',
    });
    expect(of('; Far.\n\n(define f 5)').text).to.equal('');
    expect(of('; Of g.\n(g) (define f 5)').text).to.equal('');
    expect(of('(g) ; Of g.\n(define f 5)').text).to.equal('');
  });
});
