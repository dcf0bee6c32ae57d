import { expect } from 'chai';
import { Parser } from '../../grammar/eloquent/parser.js';
import { isUnfinished } from '../../src/frontends/eloquent/parse/read.js';
import { fuzzEloquentSyntax } from '../../tools/fuzz/eloquent-syntax.js';
import { analyse, parsed, problems, resolved } from './support.js';

describe("Eloquent's syntax", () => {
  it("passes Chevrotain's validation, which the commands skip", () => {
    expect(() => new Parser({ validate: true })).not.to.throw();
  });

  const trees = {
    '': '',
    'A a 0 00FF ? iffy row-2! ff': 'A a 0 FF ? iffy row-2! ff',
    '% () ( )': '% % %',
    '(f(g)1;note\n)': 'call(f call(g) 1)',
    '(if a b c)': 'if(a false: b true: c)',
    '(begin (define x 1) (assign x 2))': 'begin(define(x 1) assign(x 2))',
    '(lambda % 1) (lambda () 1 2)': 'lambda(-> 1) lambda(-> 1 2)',
    '(lambda all all) (lambda (a b . c) a)': 'lambda(rest: all -> all) lambda(a b rest: c -> a)',
    '(FF . FC) (a.b)': 'pair(FF FC) pair(a b)',
    '(add . (1 . (2 . %))) (f . %) (f . ())': 'call(add 1 2) call(f) call(f)',
    '(if . (a b . (c)))': 'if(a false: b true: c)',
    '(lambda . ((a . (b . c)) a))': 'lambda(a b rest: c -> a)',
    "(f . ('1))": 'call(f 1)',
    "'1 '% '() '(1 2 (3 . 4)) '(1 . (2 . 3))": '1 % % [1 2 [3 . 4]] [1 2 . 3]',
    '\'(1 . "AB") \'("A" "")': '[1 41 42] [[41] %]',
    '"" "é;)" "😀"': '% [C3 A9 3B 29] [F0 9F 98 80]',
    '"\\n\\r\\t\\0\\xfF\\"\\\\" "\\\\n"': '[A D 9 0 FF 22 5C] [5C 6E]',
    '(#extern plot 10)': 'define(plot extern(plot 16))',
  };
  for (const [text, tree] of Object.entries(trees)) {
    it(`reads ${JSON.stringify(text)}`, () => expect(parsed(text)).to.equal(tree));
  }

  for (const text of ['(f . a . %)', '(f . (. a))', '(. (f))', "(f ' . (1))", '(f . (a) b)', '(f . (a . b))']) {
    it(`does not fold ${text} into a call`, () => {
      expect(problems(`(lambda (f a b) ${text})`).join()).to.match(/^(misplaced-dot|invalid-datum)/);
    });
  }

  it('gives each form the span of its text', () => {
    const forms = ['(add . (1 . (2 . %)))', "'(1 (2))", "' 1", '"a"', '( )', '(lambda % (1 . 2))'];
    const { program } = resolved(forms.join(' '));
    expect(program.forms.map(({ span }) => span.file.text.slice(span.start, span.end))).to.deep.equal(forms);
  });

  it('allows internal names and 16-bit scalars in bundled files only', () => {
    expect(parsed('(%word FFFF)', { bundled: true })).to.equal('call(%word FFFF)');
    expect(problems('(%word FFFF)')).to.deep.equal(['invalid-word 1:2', 'scalar-too-large 1:8']);
    expect(problems('10000', { bundled: true })).to.deep.equal(['scalar-too-large 1:1']);
  });

  it('reports mistakes of every stage in one run, in order, and none that only follows from another', () => {
    const text = '(car oops)\n(define (f 1) 2)\n(f 100)\n(begin (define y 1) (if y))\n(define a_b 1)';
    const expected = ['undefined-name 1:6', 'malformed-form 2:12', 'scalar-too-large 3:4', 'malformed-form 4:21'];
    expect(problems(text)).to.deep.equal([...expected, 'invalid-word 5:9']);
  });

  it('accepts the whole specified language under --strict', () => {
    const text = '(define f? (lambda (a . (b . %)) (begin (assign a b) (if a % self))))\n(apply (lambda all all) %)';
    expect(problems(text, { strict: true })).to.deep.equal([]);
  });

  it('does not take a semicolon in a string for a comment under --strict', () => {
    const { all } = analyse('";" ";" ;', { strict: true }).diagnostics;
    expect(all.filter(({ message }) => message.includes('comment')).map(({ place }) => place.start)).to.deep.equal([8]);
  });

  it('tells whether an entry is unfinished', () => {
    const unfinished = ['(', '(f (g)', '(f ; )', '(f ")"', "'", '(f) (g'];
    const finished = ['', 'a', '(f)', '; (', '"("', ') (', '(f "open'];
    expect([...unfinished, ...finished].filter(isUnfinished)).to.deep.equal(unfinished);
  });

  it('gives a program or a diagnostic for damaged sources', function () {
    this.timeout(60_000);
    expect(fuzzEloquentSyntax(1000, 1)).to.be.within(100, 900);
  });
});
