import { expect } from 'chai';
import { analyseEloquent } from '../../src/frontends/eloquent/analyse.js';
import { ProgramReader } from '../../src/frontends/eloquent/parse/includes.js';
import { unparsed } from '../../src/frontends/eloquent/parse/parsed.js';
import { ScopeAnalyser } from '../../src/frontends/eloquent/scopes/analyser.js';
import { bundledLibrary, Library } from '../../src/library/library.js';
import { hex } from '../../src/machine/hex.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { memoryHost } from '../../src/source/hosts.js';
import { describePlace, renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

const specified = 'cons car cdr num? nil? proc? atom? eq? apply add sub and or xor shift set halt'.split(' ');
const extensions = 'same? zero? less? %word'.split(' ');
export const builtins = new Map(
  [...specified, ...extensions].map((name) => [name, { extension: extensions.includes(name) }]),
);

export const libraryTexts = {
  'syntax.h5elq': bundledLibrary.file('syntax.h5elq').text,
  'lists.h5elq': `; Lists.
(define %turn (lambda (items done)
  (if items done (self (cdr items) (cons (car items) done)))))
(define reverse (lambda (items) (%turn items %)))
(define palindrome (lambda (items) (reverse (reverse items))))
(define limit 7)
(define %seed 1234)
(define random (lambda % (%word %seed)))
(#extern multiply 2)
(define broken (lambda (x) (if x)))
(define computed (add 1 2))
`,
  'loops.h5elq':
    '(define (for-each f items) (if items % (begin (f (car items)) (self f (cdr items)))))\n(define (list . all) all)\n(define (map f items) items)',
  'gear/screen.h5elq': '(define plot (lambda (x y) (set (80 . x) y)))\n',
  'extras/words.h5elq': '(#include "base.h5elq")\n(define widen (lambda % (%word %base)))\n',
  'extras/base.h5elq': '(define %base FFFF)\n',
};

function setUp(text, { files = {}, bundled = false, ...options }) {
  const library = new Library(new Map(Object.entries(libraryTexts)));
  const defaults = { host: memoryHost(files), includePaths: [], strict: false, builtins, target: 'h5vm', library };
  return [new SourceFile('main.h5elq', text, bundled), { ...defaults, ...options }, new Diagnostics()];
}

/** The forms of a text that has no errors but undefined names, spelt out. */
export function parsed(text, options = {}) {
  const [file, all, diagnostics] = setUp(text, options);
  const reader = new ProgramReader(file, all, diagnostics);
  const program = new ScopeAnalyser(all, reader, diagnostics).analyse({ forms: reader.readMain().map(unparsed) });
  expect(renderDiagnostics(diagnostics.all.filter(({ id }) => id !== 'undefined-name'))).to.equal('');
  return program.forms.map(show).join(' ');
}

export function analyse(text, options = {}) {
  const [file, all, diagnostics] = setUp(text, options);
  return { ...analyseEloquent(file, all, diagnostics), diagnostics };
}

export function resolved(text, options = {}) {
  const { program, resolution, diagnostics } = analyse(text, options);
  expect(diagnostics.errorCount, renderDiagnostics(diagnostics.all)).to.equal(0);
  return { program, resolution };
}

/** Each diagnostic as `id line:column`, with the file if it is another. */
export function problems(text, options = {}) {
  const { all } = analyse(text, options).diagnostics;
  return all.map(({ id, place }) => `${id} ${describePlace(place).replace(/^main.h5elq:/, '')}`);
}

function showDatum(datum) {
  if (datum.kind === 'symbol') return `'${datum.name}`;
  if (datum.kind === 'vector') return `#[${datum.items.map(showDatum).join(' ')}]`;
  if (datum.kind !== 'list') return datum.kind === 'nil' ? '%' : hex(datum.value);
  return `[${datum.items.map(showDatum).join(' ')}${datum.tail.kind === 'nil' ? '' : ` . ${showDatum(datum.tail)}`}]`;
}

function show(form) {
  const node = (...parts) => `${form.kind}(${parts.map((part) => (part.kind ? show(part) : part)).join(' ')})`;
  switch (form.kind) {
    case 'name':
      return form.text;
    case 'literal':
      return showDatum(form.datum);
    case 'pair':
      return node(form.car, form.cdr);
    case 'if':
      return node(form.test, 'false:', form.onFalse, 'true:', form.onTrue);
    case 'define':
    case 'assign':
      return node(form.name, form.value);
    case 'lambda':
      return node(...form.parameters, ...(form.rest ? ['rest:', form.rest] : []), '->', ...form.forms);
    case 'call':
      return node(form.operator, ...form.operands);
    case 'extern':
      return node(form.name, form.arity);
    default:
      return node(...form.forms);
  }
}
