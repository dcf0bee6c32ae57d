import { expect } from 'chai';
import { execFileSync } from 'node:child_process';
import { MAX_TOKENS } from '../../grammar/lisp-lexer.js';
import { MAX_NESTING } from '../../src/frontends/lisp/brackets.js';
import { analyse, parsed, problems, resolved } from './support.js';

const nest = (open, levels, core = '%') => open.repeat(levels) + core + ')'.repeat(levels);

describe("Eloquent's limits", function () {
  this.timeout(120_000);

  it("takes every form to the limit of nesting with half of Node's stack", () => {
    const opens = ['(cons 1 ', '(if 1 2 ', '(begin ', '(lambda all ', '(', '(assign x '];
    const texts = [...opens.map((open) => `(define x 1) ${nest(open, MAX_NESTING)}`), `'${nest('(', MAX_NESTING)}`];
    const script = `
      import { readFileSync } from 'node:fs';
      import { problems } from ${JSON.stringify(new URL('support.ts', import.meta.url).href)};
      console.log(JSON.stringify(JSON.parse(readFileSync(0, 'utf8')).map((text) => problems(text))));`;
    const options = ['--stack-size=492', '--import=tsx', '--input-type=module', '-e', script];
    const output = execFileSync(process.execPath, options, { input: JSON.stringify(texts), encoding: 'utf8' });
    expect(JSON.parse(output)).to.deep.equal(texts.map(() => []));
  });

  it('builds the same tree at whichever depth a form is cut out', () => {
    const form = "((lambda (a . (b . %)) (if () '((1) (2 . 3)) (a . b))) (lambda () (f)))";
    for (let levels = 25; levels < 70; levels++) {
      expect(parsed(nest('(begin ', levels, form))).to.equal(nest('begin(', levels, parsed(form)));
      expect(problems(nest('(begin ', levels, '(if (halt)) (lambda ((a)) 1)'))).to.deep.equal([
        `malformed-form 1:${7 * levels + 1}`,
        `malformed-form 1:${7 * levels + 22}`,
      ]);
    }
  });

  it('names the limit of nesting, also where the brackets are never closed', () => {
    for (const text of [nest('(', MAX_NESTING + 1), nest('(', 100_000), '('.repeat(100_000)]) {
      expect(problems(text)).to.deep.equal([`too-deep 1:${MAX_NESTING + 1}`]);
    }
    expect(analyse(nest('(', 2000)).diagnostics.all[0].message).to.contain(`limit of ${MAX_NESTING} levels`);
  });

  it('counts the levels around an include', () => {
    const text = nest('(', 599, '(#include "a")');
    expect(problems(text, { files: { a: nest('(', 600) } })).to.deep.equal([]);
    expect(problems(text, { files: { a: nest('(', 601) } })).to.deep.equal(['too-deep a:1:601']);
  });

  it('takes a chain of 10,000 procedures, of which the last is used early', () => {
    const chain = Array.from({ length: 10_000 }, (_, at) => `(define f${at} (lambda % (f${at + 1})))\n`).join('');
    const { program, resolution } = resolved(`${chain}(f0) (define f10000 1)`);
    const early = resolution.definitions.get(program).filter(({ usedEarly }) => usedEarly);
    expect(early.map(({ name }) => name)).to.deep.equal(['f10000']);
  });

  it('takes lists of any length', () => {
    const [quoted, call] = resolved(`'(${'1 '.repeat(150_000)}) (halt ${'1 '.repeat(150_000)})`).program.forms;
    expect([quoted.datum.items.length, call.operands.length]).to.deep.equal([150_000, 150_000]);
  });

  it('names the limit of tokens, which strings count towards', () => {
    expect(problems('('.repeat(MAX_TOKENS + 1))).to.deep.equal([`too-many-tokens 1:${MAX_TOKENS + 1}`]);
    expect(problems(`"${'a'.repeat(MAX_TOKENS)}"`)).to.deep.equal(['too-many-tokens 1:1']);
  });

  it('gives up on a text that is all mistakes', () => {
    for (const mistake of ['(if)', '+ ', '())\n', '. ']) {
      const { program, diagnostics } = analyse(mistake.repeat(20_000));
      expect(program).to.equal(undefined);
      expect(diagnostics.errorCount).to.be.within(20, 1000);
    }
  });
});
