import { expect } from 'chai';
import { MAX_RULE_DEPTH } from '../../src/frontends/eloquent/macros/rules.js';
import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { memoryHost } from '../../src/source/hosts.js';
import { SourceFile } from '../../src/source/source-file.js';
import { run } from '../compiler/support.js';
import { analyse, parsed, problems } from './support.js';

const macro = (name, rules, literals = '') => `(define-syntax ${name} (syntax-rules (${literals}) ${rules}))\n`;

describe('syntax-rules', () => {
  /** A rule, operands, and the data that it makes of them. */
  const rewrites = [
    ["(_ (a b ...) ...) '((a ...) (b ... ...))", '(1 2 3) (4) (5 6)', '[[1 4 5] [2 3 6]]'],
    ["(_ (a b ...) ...) '((b ... a) ...)", '(1 2 3) (4)', '[[2 3 1] [4]]'],
    ["(_ a b ...) '((a b) ...)", '1 2 3', '[[1 2] [1 3]]'],
    ["(_ (a ...) (b ...)) '((a b ...) ...)", '(1 2) (3 4 5)', '[[1 3 4 5] [2 3 4 5]]'],
    ["(_ a ...) '((a a ...) ...)", '1 2', '[[1 1 2] [2 1 2]]'],
    ["(_ ((a ...) ...) ...) '(a ... ... ...)", '((1) (2 3)) () (() (4))', '[1 2 3 4]'],
    ["(_ a ...) '(0 a ...)", '', '[0]'],
    ["(_ (a ...)) '(0 a ...)", '%', '[0]'],
    ["(_ a ... y z) '(z y (a ...))", '1 2', '[2 1 %]'],
    ["(_ a . rest) '(rest a)", '1 2 3', '[[2 3] 1]'],
    ["(_ (a . b)) '(b a)", '(1 . 2)', '[2 1]'],
    ["(_ (a . b)) '(b a)", '(1 2 . 3)', '[[2 . 3] 1]'],
    ["(_ (a ... z . tail)) '(tail z a ...)", '(1 2 . 3)', '[3 2 1]'],
    ["(_ (a ... . tail)) '(tail a ...)", '(1 2)', '[% 1 2]'],
    ["(_ (a ... . tail)) '(a ... . tail)", '7', '7'],
    ["(_ a b) '(a . b)", '1 (2 3)', '[1 2 3]'],
    ["(_ _ a _) 'a", '1 2 3', '2'],
    ["(_ 'a) '(a a)", "'1", '[1 1]'],
    ['(_ a ...) #(a ... x)', '1 2', "#[1 2 'x]"],
    ['(m #d16 "A" if %) 1', '10 "\\x41" if ()', '1'],
  ];
  for (const [rule, operands, result] of rewrites) {
    it(`rewrites (m ${operands}) by ${rule}`, () => {
      expect(parsed(`${macro('m', `(${rule})`)} (m ${operands})`)).to.equal(`% ${result}`);
    });
  }

  for (const [pattern, operands] of [
    ['(_ a)', '1 . 2'],
    ['(_ a ...)', '1 . 2'],
    ['(_ a ... y z)', '1'],
    ['(_ (a . b))', '%'],
    ['(_ (a ...))', '"text"'],
    ['(_ (a ...))', "'(1)"],
    ['(_ 1)', '2'],
    ['(_ if)', 'begin'],
  ]) {
    it(`does not match (m ${operands}) to ${pattern}`, () => {
      expect(problems(`${macro('m', `(${pattern} 1)`)}(m ${operands})`)).to.deep.equal(['no-matching-rule 2:1']);
    });
  }

  it('takes _ and the ellipsis as literals, if it is told to', () => {
    const text = `${macro('m', '((m _) 1) ((m a ...) 2) ((m a) 3)', '_ ...')} (m _) (m 0 ...) (m 0)`;
    expect(parsed(text)).to.equal('% 1 2 3');
  });

  it('refuses a rule that is nested too deeply', () => {
    const deep = '('.repeat(MAX_RULE_DEPTH + 1) + ')'.repeat(MAX_RULE_DEPTH + 1);
    expect(problems(macro('m', `((_) ${deep})`)).join()).to.match(/^faulty-rule/);
  });

  const ones = '1 '.repeat(40);
  for (const [limit, text] of [
    ['expansions within each other', `${macro('m', '((_ a) (m (a a)))')}(m 1)`],
    ['levels of nesting', `${macro('m', '((_) (when 1 (m)))')}(m)`],
    ['steps of expansion', `${macro('m', '((_) (lambda % (m) (m)))')}(m)`],
    ['steps of expansion', `${macro('m', "((_ () x) 'x) ((_ (a . b) x) (m b (x x)))")}(m (${ones}) 1)`],
  ]) {
    it(`stops at the limit of ${limit}, and names the macro at its use`, () => {
      const [{ message, place }, ...others] = analyse(text).diagnostics.all;
      expect(message).to.match(new RegExp(`^the expansion of 'm' is over the limit of \\d+ ${limit}$`));
      expect([place.file.position(place.start), others]).to.deep.equal([{ line: 2, column: 1 }, []]);
    });
  }
});

describe('A program with macros', () => {
  const files = {
    'decimal.h5elq': `(#decimal) ${macro('plus-ten', '((_ n) (add n 10))')}`,
    'one.h5elq': '(define one 1)',
  };
  const programs = {
    'makes a temporary at each step of a recursion': [
      macro(
        'backwards',
        '((_ () t ...) (list t ...)) ((_ (a . more) t ...) (let ((new a)) (backwards more new t ...)))',
      ) + '(backwards (1 2 3))',
      '(03 02 01)',
    ],
    'keeps the temporaries of a recursion apart in one list of parameters': [
      macro(
        'm',
        '((_ () (t a) ...) ((lambda (t ...) (list t ...)) a ...)) ((_ (a . more) done ...) (m more done ... (t a)))',
      ) + '(m (1 2 3))',
      '(01 02 03)',
    ],
    'defines macros with macros': [
      macro('define-lister', `((_ name first) ${macro('name', '((_ x (... ...)) (list first x (... ...)))')})`) +
        '(define-lister a 1) (define-lister b 2) (let ((list 9) (x 8)) (a (b x) list))',
      '(01 (02 08) 09)',
    ],
    'escapes a whole template': [
      macro('def', `((_ name) (... ${macro('name', '((_ x ...) (list 0 x ...))')}))`) + '(def all) (all 1 2)',
      '(00 01 02)',
    ],
    'tells a pattern variable of a template from a name of the user that is spelt alike': [
      macro('def', `((_ name y) ${macro('name', '((_ x) (list x y))')})`) + '(define x 1) (def pair x) (pair 2)',
      '(02 01)',
    ],
    'lets a defined macro reach what its definer hid': [
      macro('counter', `((_ next) (define n 0) ${macro('next', '((_) (assign n (add n 1)))')})`) +
        '(counter a) (counter b) (define n 9) (list (a) (a) (b) n)',
      '(01 02 01 09)',
    ],
    'sees the variables around a local macro, not those around its use': [
      `(define (f x) ${macro('get', '((_) x)')} (let ((x 2)) (list x (get)))) (f 1)`,
      '(02 01)',
    ],
    'uses predefined forms whatever the user has eclipsed': [
      macro('m', '((_ a) (let ((t a)) (cond ((zero? t) 1) (else (or? % 2)))))') +
        '((lambda (let cond else or? zero? value) (m let)) 5 % % % % %)',
      '02',
    ],
    'matches a literal by its meaning, through other macros too': [
      macro('is-to', '((_ to) 1) ((_ x) 0)', 'to') +
        macro('own', '((_) (is-to to))') +
        '(list (is-to to) (let ((to 1)) (list (is-to to) (own))))',
      '(01 (00 01))',
    ],
    'shows direct code a macro from its end on, and lambdas everywhere': [
      `(define (m) 1) (begin (define (late) (m)) (define early (m)) ${macro('m', '((_) 2)')} (list early (m) (late)))`,
      '(01 02 02)',
    ],
    'lets hidden procedures call each other': [
      macro(
        'parity',
        '((_ name) (define (name n) (if (zero? n) (odd (sub n 1)) 1)) (define (odd n) (if (zero? n) (name (sub n 1)) %)))',
      ) + '(define odd 7) (parity even) (list (even 4) (even 3) odd)',
      '(01 % 07)',
    ],
    'defines from several templates within an operand': [
      macro('both', '((_ a b) (define a 1) (define b 2))') + '(list (both x y) x y)',
      '(02 01 02)',
    ],
    "keeps a template's self from the user's lambda": [
      macro('sum', '((_ n) ((lambda (i) (if (zero? i) (add i ((lambda (j) j) (self (sub i 1)))) 0)) n))') +
        macro('call-with', '((_ wrap) ((lambda (i) (if (zero? i) (wrap (self 0)) 7)) 1))') +
        macro('thunk', '((_ form) ((lambda % form)))') +
        '(list (sum 3) (call-with thunk))',
      '(06 07)',
    ],
    'binds the self of a lambda whose word is an operand': [
      macro('m', '((_ word body) ((word (n) (if n 5 body)) 1))') + '(m lambda (self %))',
      '05',
    ],
    'reads each number in the base of its own file': ['(#include "decimal.h5elq") (plus-ten 10)', '1A'],
    'includes a file that an operand names, once': [
      macro('use', '((_ file) (#include file))') + '(list (use "one.h5elq") (use "one.h5elq") one)',
      '(01 % 01)',
    ],
    'gives a file to its first include, though that is in a lambda': [
      '(define (f) (#include "one.h5elq")) (list (#include "one.h5elq") (f))',
      '(% 01)',
    ],
  };
  for (const [title, [source, value]] of Object.entries(programs)) {
    it(`${title}, and so does its expansion`, () => {
      const host = memoryHost(files);
      const expanded = compile(new SourceFile('test', source), { emit: 'expanded', host }, new Diagnostics());
      expect(run(source, { host, level: 0 }).value()).to.equal(value);
      expect(expanded).not.to.match(/define-syntax|#include/);
      expect(run(expanded, { level: 0 }).value(), expanded).to.equal(value);
    });
  }

  it('has a frame for each macro on the way to a trap', () => {
    const source = macro('first', '((_ x) (car x))') + macro('second', '((_ x) (when 1 (first (cdr x))))');
    const { backtrace } = run(`${source}(second (list (peek 0)))`, { level: 0 }).report();
    const frames = backtrace.map((line) => /(\S+) at \S+:(\d+):\d+/.exec(line).slice(1).join(' '));
    expect(frames).to.deep.equal(['first 1', 'second 2', 'level 3']);
  });
});
