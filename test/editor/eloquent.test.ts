import { expect } from 'chai';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { Refusal } from '../../src/editor/rename.js';
import { editing } from './support.js';

const SWAP = '(define-syntax swap! (syntax-rules () ((_ a b) (let ((tmp a)) (assign a b) (assign b tmp)))))\n';

describe('The language service, for Eloquent,', () => {
  describe('reports', () => {
    it("the compiler's errors, warnings and advice, and lets the Gear's library imply the Gear", () => {
      expect(editing('(add 1 tow)').problems()).to.deep.equal(['undefined-name 1:tow']);
      const found = editing('(begin (define idle 1))\n(plot 1 2 red)\n(and (zero? (read-byte)) 1)\n(car 5)').problems();
      expect(found.map((each) => each.split(':')[0])).to.include.members(['unused-definition 1', 'bitwise-test 3']);
      expect(found.at(-1)).to.match(/ 4:\(car 5\)$/);
      expect(found.join()).not.to.contain(' 2:');
    });

    it('an exact edit for each fix that is one', () => {
      expect(editing('(define total 1) (+ totl (progn 0x1f 255)) (null? #t)').fixed()).to.equal(
        '(define total 1) (add total (begin 1F #d255)) (nil? 1)',
      );
      expect(editing('(or (zero? (read-byte)) 1)').fixed()).to.equal('(or? (zero? (read-byte)) 1)');
      expect(editing('(add 1 2))').fixed()).to.equal('(add 1 2)');
      expect(editing('(print 1)').service.problems().get('main.h5elq')[0].edit).to.equal(undefined);
    });

    it('an included file as a part of its program, with unsaved text before the disk', () => {
      const { workspace, problems } = editing({
        'game.h5elq': '(#include "parts/all.h5elq") (draw)',
        'parts/all.h5elq': '(#include "state.h5elq") (#include "draw.h5elq")',
        'parts/state.h5elq': '(define score 0)',
        'parts/draw.h5elq': '‸(define (draw) score)',
      });
      expect(problems()).to.deep.equal([]);
      workspace.open('parts/state.h5elq', '(define scores 0)', 'eloquent');
      expect(problems()).to.deep.equal(['undefined-name parts/draw.h5elq:1:score']);
      workspace.documents.delete('parts/state.h5elq');
      expect(problems()).to.deep.equal([]);
    });

    it('a source of PREVSL with its program, and files that include each other', () => {
      const files = {
        'own.h5elq': '‸(vsl-primitive "one" 0 0 % (lambda % 1))',
        'main.vsl': '(source own.h5elq) (one)',
      };
      expect(editing(files).problems()).to.deep.equal([]);
      const circle = { 'a.h5elq': '(#include "b.h5elq") b', 'b.h5elq': '(#include "a.h5elq") (define b 1)' };
      expect(editing(circle).problems()).to.deep.equal([]);
    });
  });

  describe('finds', () => {
    it('the definition that is in scope', () => {
      expect(editing('(define x 1)\n(lambda (x)\n(let* ((x x))\n‸x))').definition()).to.equal('3:x');
      expect(editing('(define x 1)\n(lambda (x)\n(let* ((x x‸)) x))').definition()).to.equal('2:x');
      expect(editing('(define (f) (‸g))\n(define (g) 1)').definition()).to.equal('2:g');
      expect(editing('(define-record p\nx)\n(set-p-‸x! 1 2)').definition()).to.equal('2:x');
      expect(editing(`${SWAP}(‸swap! x y)`).definition()).to.equal('1:swap!');
      expect(editing('(‸car x)').definition()).to.equal('');
    });

    it('definitions in includes, in the library and in assembly', () => {
      const files = { 'b.h5elq': '\n(define f 1)', 'x.h5asm': '.export odd_p\nodd_p: halt', 'y.h5asm': 'odd_p: halt' };
      const inMain = (text) => editing({ 'main.h5elq': text, ...files }).definition();
      expect(inMain('(#include "b.h5elq") ‸f')).to.equal('b.h5elq:2:f');
      expect(inMain('(#include "‸b.h5elq")')).to.equal('b.h5elq:1:');
      expect(inMain('(#extern odd? 1) (‸odd? 1)')).to.equal('x.h5asm:2:odd_p');
      expect(inMain('(#extern lost 1)\n(‸lost 1)')).to.equal('1:lost');
      expect(inMain('(‸map f %)')).to.match(/^<library>\/.*:\d+:map$/);
      expect(inMain('(‸when 1 2)')).to.match(/^<library>\/.*:\d+:when$/);
    });

    it('references through macros, but no namesake, datum, string or comment', () => {
      const text = `${SWAP}(define ‸tmp 1) (define y 2) ; tmp\n(swap! tmp y)\n(cond (tmp 'tmp "tmp"))\n(lambda (tmp) tmp)`;
      expect(editing(text).references()).to.deep.equal(['2:tmp', '3:tmp', '4:tmp']);
    });

    it('the outline', () => {
      const text = `${SWAP}(define n 1) (define (f a) (define g (lambda % a)) (let loop () 1)) (define-record p x)`;
      expect(editing(text).outline().join()).to.equal(
        'macro swap!,variable n,procedure f,procedure g,procedure loop,record p,field x',
      );
    });
  });

  it('mends a hexadecimal number without changing its value, where bare numbers are decimal', () => {
    expect(editing('; mine\n(#decimal) (list 0x10 1f ff)').fixed()).to.equal(
      '; mine\n(#decimal) (list #x10 #x1F #xFF)',
    );
    expect(editing('(define n 0x10) (set! n 2) n').fixed()).to.equal('(define n 10) (assign n 2) n');
  });

  describe('renames', () => {
    it('in every program that includes the definition', () => {
      const files = {
        'lib.h5elq': '(define (f) 1)',
        'one.h5elq': '(#include "lib.h5elq") (‸f)',
        'two.h5elq': '(#include "lib.h5elq") (f)',
        'apart.h5elq': '(define f 1) f',
      };
      expect(editing(files).renamed('g')).to.deep.equal({
        'lib.h5elq': '(define (g) 1)',
        'one.h5elq': '(#include "lib.h5elq") (g)',
        'two.h5elq': '(#include "lib.h5elq") (g)',
      });
      const clash = { ...files, 'two.h5elq': '(#include "lib.h5elq") (lambda (g) (f))' };
      expect(() => editing(clash).renamed('g')).to.throw(Refusal, 'line 1 of two.h5elq');
    });

    it('in templates, used or not, and to a name that only a template has', () => {
      const macro = (name) => `(define-syntax m (syntax-rules () ((_) (${name} 'f)) ((_ f) f)))`;
      expect(editing(`(define (‸f x) x) ${macro('f')}`).renamed('g')).to.equal(`(define (g x) x) ${macro('g')}`);
      expect(editing(`${SWAP}(lambda (‸x y) (swap! x y))`).renamed('tmp')).to.equal(
        `${SWAP}(lambda (tmp y) (swap! tmp y))`,
      );
      const uses = '(lambda (x y) (swap! x y) (swap! y x))';
      expect(editing(SWAP.replace('tmp', '‸tmp') + uses).renamed('old')).to.equal(SWAP.replaceAll('tmp', 'old') + uses);
      expect(editing(SWAP.replace('a b', '‸a b')).renamed('z')).to.equal(SWAP.replace(/\ba\b/g, 'z'));
    });

    it("a record or a field, with the procedures' names", () => {
      const text = (p, x) => `(define-record ${p} ${x}) (set-${p}-${x}! (make-${p} 1) (${p}? ${p}-${x}))`;
      expect(editing(text('p', 'x').replace(' p', ' ‸p')).renamed('dot')).to.equal(text('dot', 'x'));
      expect(editing(text('p', 'x').replace(' x', ' ‸x')).renamed('y')).to.equal(text('p', 'y'));
    });

    it("but not a template's data, or what an unused template binds", () => {
      const macro = (template) => `(define-syntax m (syntax-rules () ((_ a) ${template})))`;
      for (const rest of [
        `${macro('(case a ((k) 1) (else 2))')} (m 'k)`,
        macro('(let ((k 2)) k)'),
        macro('(lambda (k) k)'),
      ])
        expect(editing(`(define ‸k 1) ${rest}`).renamed('u')).to.equal(`(define u 1) ${rest}`);
    });

    const LITERAL = '(define-syntax m (syntax-rules (in) ((_ in) 1) ((_ a) 2))) (define in 3)\n';
    const changes = [
      ['(define (f ‸a) a) (f 1)', 'self', "error on line 1 of main.h5elq: 'self' is"],
      [`${LITERAL}(let ((‸z 1)) (m in))`, 'in', 'line 2 of main.h5elq'],
      [
        "(define-syntax d (syntax-rules () ((_ n) (define n 'n))))\n(d ‸red) red",
        'blue',
        'what line 2 of main.h5elq does',
      ],
      ['(define-record p ‸x y)\n(define q (make-p 1 2))\n(p-x q)', 'y', 'error on line 1'],
    ];
    for (const [text, name, message] of changes)
      it(`but refuses '${name}' in ${text.split('\n').at(-1)}`, () =>
        expect(() => editing(text).renamed(name)).to.throw(Refusal, message));

    const refusals = [
      ['that would capture', '(define y 1) (lambda (‸x) (add x y))', 'y', 'would change'],
      ['that would be captured', '(define ‸x 1) (lambda (y) (add x y))', 'y', 'would change'],
      ['that would capture a predefined name', '(lambda (‸x) (car x))', 'car', 'would change'],
      ['that would capture an undefined name', '(lambda (‸x) (y x))', 'y', 'would change'],
      ['that would capture an else', '(lambda (‸x) (cond (x 1) (else 2)))', 'else', 'would change'],
      ['that self would capture', '(define ‸x 1) (lambda % x)', 'self', 'would change'],
      ['that the scope has already', '(define ‸x 1) (define y 2)', 'y', "'y' is already defined"],
      ['that a template would bind', SWAP.replace('a b', '‸a b') + '(lambda (x y) (swap! x y))', 'tmp', 'would change'],
      ...['if', 'Big', 'FF', 'a b', '%x', ''].map((name) => [`'${name}'`, '(define ‸x 1)', name, 'cannot be a name']),
      ['for the library', '(‸map f x)', 'y', 'it is predefined'],
      ['for an #extern', '(#extern ‸f 1)', 'g', 'its assembly'],
    ];
    for (const [what, text, name, message] of refusals) {
      it(`but refuses a name ${what}`, () => expect(() => editing(text).renamed(name)).to.throw(Refusal, message));
    }
  });

  describe('describes', () => {
    it('a procedure by its call and comment', () => {
      const own = editing('; Doubles.\n(define (twice x . more) x)\n(‸twice 1)').hover();
      expect(own).to.include({ call: '(twice x more ...)', text: 'Doubles.' });
      expect(editing('(‸quotient 4 2)').hover()).to.include({ call: '(quotient x y)' });
      expect(editing('(define-record p x y) ‸make-p').hover().call).to.equal('(make-p x y)');
      const made = '(define-syntax def (syntax-rules () ((_ f x) (define (f x) x))))\n; Same.\n(def id it) (‸id 1)';
      expect(editing(made).hover()).to.include({ call: '(id it)', text: 'Same.' });
    });

    it('every predefined name', () => {
      const { service, at } = editing('‸');
      const { definitions } = service.completions(...at);
      expect(definitions.map(({ name }) => name)).to.include.members(['if', 'let', 'car', 'cond', 'map', 'plot']);
      expect(definitions.filter(({ describe }) => !describe()?.text).map(({ name }) => name)).to.deep.equal([]);
      expect(editing('(‸if 1 2 3)').hover().call).to.equal('(if test onfalse ontrue)');
    });

    it('a number in both bases', () => {
      expect(editing("'(‸2A)").hover().text).to.equal('Hexadecimal 2A, decimal 42, binary 00101010.');
      expect(editing('(#decimal) ‸20').hover().text).to.match(/^Hexadecimal 14, decimal 20,/);
      expect(editing('‸-1').hover().text).to.contain('FF, decimal 255, signed -1');
      expect(editing('‸255').hover()).to.equal(undefined);
    });

    it('the operand that the cursor is at', () => {
      const operandIn = (text) => {
        const { service, at } = editing(text);
        const { call, parameters, active } = service.signature(...at);
        return call.slice(...parameters[active]);
      };
      expect(operandIn('(define (f one two) 1) (f (car x) ‸')).to.equal('two');
      expect(operandIn('(define (f one two) 1) (f (car x)‸ 2)')).to.equal('one');
      expect(operandIn('(if 1 ‸)')).to.equal('onfalse');
      expect(operandIn('(when 1 2 3 ‸)')).to.equal('form ...');
      expect(operandIn('(let ((a 1) ‸) a)')).to.equal('((name value) ...)');
    });

    it('the arms of each if that is code', () => {
      const { service, at } = editing("(if a no yes) '(if 1 2 3) (when b c) (if (f) g");
      const marked = service.hints(at[0]).map(({ label, offset }) => label + at[0].text[offset]);
      expect(marked).to.deep.equal(['false:n', 'true:y', 'false:g']);
    });
  });

  describe('completes', () => {
    const cases = {
      '(define a 1) (define (f b) (let ((c 1)) ‸)) (define z 2) (lambda (other) 1)': 'a b c f self z',
      '(define a 1) ‸ (define z 2)': 'a',
      '(lambda (x) x)‸': '',
      '(let* ((a 1) (b a‸) (c 2)) c)': 'a',
      '(let ((a 1)) (or? % x‸))': 'a',
      '(define (f n)\n  (let ((m 1))\n    (if (less? ‸\n\n(define (g k) k)': 'f g m n self',
      '(define (f n)\n  (let ((m (add 1 2))) (car m\n  (cdr ‸))': 'f n self',
      '(define (f n)\n  (cond ((zero? n) (write-line "open\n  (let ((k 1)) ‸': 'f k n self',
      '(let* ((a 1) (b (add a‸': 'a',
      '(define a 1))\n(lambda (b) ‸)': 'a b self',
    };
    for (const [text, names] of Object.entries(cases)) {
      it(`what is in scope in ${JSON.stringify(text)}`, () => expect(editing(text).inScope()).to.equal(names));
    }

    it('rightly as more is typed', () => {
      const { workspace, service } = editing('');
      const offered = (text) => {
        workspace.open('main.h5elq', text.replace('‸', ''), 'eloquent');
        const { definitions } = service.completions(workspace.documents.get('main.h5elq'), text.indexOf('‸'));
        return definitions
          .map(({ name }) => name)
          .filter((name) => name.startsWith('qq'))
          .join();
      };
      const texts = ['(let ((qq1 1)) ‸) 2', '(let ((qq1 1)) qq‸) 2', '(let ((qq2 1)) qq‸) 2', '(let ((qq2 1)) qq) q‸'];
      expect(texts.map(offered)).to.deep.equal(['qq1', 'qq1', 'qq2', '']);
    });

    it('nothing in a comment or a string', () => {
      for (const { service, at } of ['a ; b‸', '(f "a‸b")'].map(editing))
        expect(service.completions(...at)).to.equal(undefined);
    });
  });

  it('keeps answering inside a form with an unclosed bracket', () => {
    const { definition, problems, outline } = editing('(define (f n)\n  (add (‸g n) 1\n(define (g k) k)');
    expect(problems()).to.deep.equal(['unclosed-parenthesis 2:(']);
    expect([definition(), ...outline()]).to.deep.equal(['3:g', 'procedure f', 'procedure g']);
  });

  it('answers everything about a program that is cut anywhere', () => {
    const whole = `${SWAP}(define-record p x)\n${readFileSync('examples/primes.h5elq', 'utf8')}(swap! p-x p?)`;
    const offset = fc.nat(whole.length);
    const property = fc.property(
      offset,
      fc.nat(40),
      fc.constantFrom('', '(', ')', '"', "'", '#', '.'),
      (from, cut, typed) => {
        const { service, at, problems } = editing(`${whole.slice(0, from)}${typed}‸${whole.slice(from + cut)}`);
        for (const request of ['definitions', 'references', 'hover', 'completions', 'signature', 'outline', 'hints'])
          service[request](...at);
        expect(problems().join()).not.to.contain('internal');
      },
    );
    fc.assert(property, { numRuns: 150, seed: 1 });
  });
});
