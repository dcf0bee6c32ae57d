import { expect } from 'chai';
import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { dialects } from '../../src/editor/format/dialects.js';
import { format } from '../../src/editor/format/format.js';
import { indentationAt } from '../../src/editor/format/indenter.js';
import { sourceLanguageOf } from '../../src/editor/languages.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { compile } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';

const formatted = (text, language = 'eloquent') => format('main', text, language, new Diagnostics());

function refusal(text, language = 'eloquent') {
  const diagnostics = new Diagnostics();
  expect(format('main', text, language, diagnostics)).to.equal(undefined);
  return diagnostics.all.map(({ message }) => message);
}

/** The bytes of the image and the drive, or nothing if the text has errors. */
function imageOf(text, language, target) {
  const diagnostics = new Diagnostics();
  const assembly =
    language === 'assembly' ? text : compile(new SourceFile('a', text), { language, target, level: 1 }, diagnostics);
  const linked = assembly !== undefined && assembleAndLink([new SourceFile('a.h5asm', assembly)], {}, diagnostics);
  return linked ? [linked.image.join(), linked.drive.join()] : undefined;
}

const layouts = {
  eloquent: `(define (f a
           b)
  (let ((x 1)
        (y 2))
    (if x
        (g 1
           2)
        (h
         3))))
(define double (lambda (x)
  (repeat 2 (lambda (i)
    (begin (a)
           (b))))))
(map (lambda (x)
       x)
     '(one two
       three)
     #(1 2
       3))
(let loop
    ((i 0))
  (cond ((zero? i) 1)
        (else
         (when i
           (begin
             2
             ; Last.
             )))))
(define-syntax swap!
  (syntax-rules ()
    ((_ a b)
     (case a
       ((1) b)))))
(define-syntax for
  (syntax-rules ()
    ((_ (i n) step body ...) 1)))
(for (i 3) 1
  (repeat 2
    (lambda (j) (begin
      j))))
((lambda %
   1))
`,
  hlisp: `(defun f (x)
  (let (a 'b
        c x)
    (if a
        c
        (macro (y)
          y))))
`,
  prevsl: `(fun f (x)
  (while x
    (block
      (set x
           nil))))
`,
  flisp: `(fn (f n:int)
  (let:vec:int v (1,2,3))
  (if (< n 2)
    (*v *v))
  (else
    (write (* n
              2))))
`,
};

describe('The formatter', () => {
  for (const [language, text] of Object.entries(layouts)) {
    it(`indents ${language}, and an editor's next line the same`, () => {
      expect(formatted(text.replace(/^ +/gm, ''), language)).to.equal(text);
      expect(formatted(text.replace(/ +/g, ' \t '), language)).to.equal(text.replace('; Last', '; \t Last'));
      for (const { 0: margin, index } of text.matchAll(/^ */gm))
        expect(indentationAt(text, index, language), text.slice(0, index)).to.equal(margin.length);
    });
  }

  it('indents a line of an unfinished form by the text above alone', () => {
    expect(indentationAt('(define f (lambda (x)\n\n(g (h))', 22, 'eloquent')).to.equal(2);
    expect(indentationAt('\t(g "界" (h 1\n', 13, 'eloquent')).to.equal(19);
  });

  it('settles the spaces within a line, and leaves strings, characters and blank lines', () => {
    const text = `( a(b  )( c )d ' e  "x  ; y" #\\( #\\; )  \n\n\n\f\n(1 .  2)`;
    expect(formatted(text)).to.equal(`(a (b) (c) d 'e "x  ; y" #\\( #\\;)\n\n\n\f\n(1 . 2)\n`);
  });

  it('keeps comments lined up, and a heading in the margin', () => {
    const text = '(a 1 ; one\n22   ; two\n     ; more\n;;; Heading\n; own\n3);end\n(b)        ; far\n';
    expect(formatted(text)).to.equal(
      '(a 1  ; one\n   22 ; two\n      ; more\n;;; Heading\n   ; own\n   3) ;end\n(b)        ; far\n',
    );
  });

  it('keeps the ending of each line', () => {
    expect(formatted('\uFEFF(a\r\nb\nc\r\n) ')).to.equal('\uFEFF(a\r\n b\n c\r\n )\r\n');
  });

  it('refuses what it cannot read for certain', () => {
    expect(refusal('(a (b)\n')).to.deep.equal(['this parenthesis is unclosed']);
    expect(refusal('(a))', 'hlisp')).to.deep.equal(['this parenthesis closes nothing']);
    expect(refusal('(a "b)\n)')).to.deep.equal(['this string is not closed on its line']);
    expect(refusal('(a #\\ )')[0]).to.contain('its meaning would change');
  });

  it('lays out assembly in columns, and leaves the text that a macro takes', () => {
    const text = `#d TWO,add  0  =2
  .macro say text:vararg
.ascii "\\text" ,0
  .endm
; Margin.
  main:   set  1,=' '  ; one
  ; Indented.
a_long_label:halt
>MARK>  say a   b
.equ   x ,1
one:        .space 1
another:    .space 1
`;
    expect(formatted(text, 'assembly')).to.equal(`#d TWO,add  0  =2
.macro say text:vararg
        .ascii "\\text", 0
.endm
; Margin.
main:   set 1, =' '  ; one
        ; Indented.
a_long_label: halt
>MARK>  say a   b
        .equ x, 1
one:        .space 1
another:    .space 1
`);
  });

  const gaps = ['', ' ', ' ', '   ', '\t', '\n', '\n  ', '\r\n', '\r', ' ; note\n', '     ; note \n', ' # note\n'];
  const gap = fc.constantFrom(...gaps);
  const words = ['a', 'lambda', 'let', 'define', 'if', 'begin', 'fn', '1', "'", '"é  ;"', '.', ',', '*', ':int', '#'];
  const { form } = fc.letrec((tie) => ({
    form: fc.oneof({ maxDepth: 4 }, fc.constantFrom(...words), tie('list'), tie('list')),
    list: fc
      .tuple(fc.array(fc.tuple(gap, tie('form')), { maxLength: 5 }), gap)
      .map(([items, last]) => `(${items.flat().join('')}${last})`),
  }));

  for (const language of Object.keys(dialects)) {
    it(`changes only the spacing of any ${language}, and nothing at a second run`, () => {
      let accepted = 0;
      const property = fc.property(form, (text) => {
        const once = formatted(`${text}\n`, language);
        if (once === undefined) return;
        accepted++;
        expect(once.replace(/[ \t]/g, '')).to.equal(`${text}\n`.replace(/[ \t]/g, ''));
        expect(formatted(once, language)).to.equal(once);
      });
      fc.assert(property, { numRuns: 400, seed: 1 });
      expect(accepted).to.be.above(200);
    });
  }

  it('never changes the image of assembly, nor its text at a second run', () => {
    const statements = [
      "set~1~=';'",
      'add~1^,^=(2~*~3)',
      'TWO~__~halt',
      'say~a~b',
      '.word~1~-1^,^2~-~1',
      "cmp~0~=' '",
      '',
    ];
    const line = fc.tuple(
      fc.constantFrom('', 'x@:', '>m@>~', 'a_long_label@:'),
      fc.constantFrom(...statements),
      fc.constantFrom('', '', '; "note'),
      fc.array(fc.constantFrom(' ', '  ', '\t', '      '), { minLength: 12, maxLength: 12 }),
    );
    const property = fc.property(fc.array(line, { maxLength: 8 }), (lines) => {
      const body = lines.map(([label, statement, comment, spaces], at) => {
        const written = `^${label.replace('@', at)}^${statement}^${comment}`.replace(/[~^]/g, (mark, offset) =>
          mark === '^' && spaces[offset % 11] === ' ' ? '' : spaces[offset % 12],
        );
        return /word|say/.test(statement) ? `.section s, drive, keep\n${written}\n.text` : written;
      });
      const text = `#d TWO,add 0 =2\n.macro say text:vararg\n.ascii "\\text"\n.endm\nhalt\n${body.join('\n')}`;
      const once = formatted(text, 'assembly');
      expect(imageOf(once, 'assembly')).to.deep.equal(imageOf(text, 'assembly') ?? expect.fail(text));
      expect(formatted(once, 'assembly')).to.equal(once);
    });
    fc.assert(property, { numRuns: 200, seed: 1 });
  });

  it('never changes the image of a benchmark, however that is spaced', () => {
    const paths = readdirSync('bench', { recursive: true }).filter((path) => /^(?!sym).*(fib|sieve)\./.test(path));
    const programs = [...paths.map((path) => `bench/${path}`), 'examples/derivative.hl', 'examples/family-tree.vsl'];
    for (const path of programs) {
      const [text, language] = [readFileSync(path, 'utf8'), sourceLanguageOf(path)];
      const spaces = fc.sample(fc.constantFrom(' ', '\t', '    '), { numRuns: 50, seed: 1 });
      const respaced = text.replace(/^ *| (?=\()/gm, (_, offset) => spaces[offset % 50]);
      const image = imageOf(text, language) ?? expect.fail(path);
      expect(imageOf(formatted(respaced, language), language), path).to.deep.equal(image);
    }
  });
});
