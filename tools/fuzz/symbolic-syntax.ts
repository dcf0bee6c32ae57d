/** Damages HLisp and PREVSL at random. Whatever comes of it, the reader must give forms or a diagnostic. */
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { hlisp } from '../../src/frontends/hlisp/language.js';
import { prevsl } from '../../src/frontends/prevsl/language.js';
import { constantsOf } from '../../src/frontends/symbolic/front-end.js';
import type { Form, SymbolicLanguage } from '../../src/frontends/symbolic/language.js';
import { Pool } from '../../src/frontends/symbolic/pool.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { memoryHost } from '../../src/source/hosts.js';
import { renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

const fragments = [
  ...`( ) () ' '' . a.b ; " source goto label fun \0 \uD800 😀 \n \r \u00A0`.split(' '),
  ...['', '(source ', '(source a.c)', '(source a)', '(goto a)', "'(".repeat(40)],
];

function damaged(paths: readonly string[]): fc.Arbitrary<string> {
  const samples = paths.map((path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8'));
  const edit = fc.tuple(fc.noBias(fc.nat()), fc.nat(2), fc.constantFrom(...fragments));
  const parts = [fc.constantFrom(...samples), fc.array(edit, { maxLength: 3 }), fc.constantFrom(0, 0, 30, 63)] as const;
  return fc.tuple(...parts).map(([sample, edits, depth]) => {
    const words: string[] = sample.replace(/;.*/g, '').match(/[()']|\s+|[^\s()']+/g) ?? [];
    for (const [at, cut, insert] of edits) words.splice(at % (words.length + 1), cut, insert);
    return `${'('.repeat(depth)}${words.join('')}\n${')'.repeat(depth)}`;
  });
}

/** Gives whether the text was accepted. Throws if the diagnostics say otherwise, or point nowhere. */
function checkText<Each extends Form>(language: SymbolicLanguage<Each>, text: string): boolean {
  const diagnostics = new Diagnostics();
  const file = new SourceFile('main', text);
  const forms = language.createReader()(file, diagnostics);
  const complain = (what: string): never => {
    throw new Error(`${what}, with:\n${renderDiagnostics(diagnostics.all)}`);
  };
  if ((forms !== undefined) !== (diagnostics.errorCount === 0)) complain('the result and the errors disagree');
  if (forms) {
    if (language.isUnfinished(file.text)) complain('a whole program counts as unfinished');
    const outside = forms.reduceRight((rest, { span }) => rest.slice(0, span.start) + rest.slice(span.end), file.text);
    if (outside.replace(/;[^\n]*/g, '').trim()) complain('a part of the text is in no form');
    constantsOf(language, forms, new Pool(), diagnostics);
    language.extensions?.(forms, { host: memoryHost(), includePaths: [], strict: false, target: 'h5vm' }, diagnostics);
  }
  for (const { place } of diagnostics.all) {
    const isInside = typeof place === 'object' && 'end' in place && place.end <= file.text.length;
    if (!isInside) complain('a diagnostic has no place in the text');
  }
  return forms !== undefined;
}

/** Checks `runs` cases, and gives how many of them were still programs. */
function fuzz<Each extends Form>(
  language: SymbolicLanguage<Each>,
  paths: string[],
  runs: number,
  seed?: number,
): number {
  let accepted = 0;
  const property = fc.property(damaged(paths), (text) => {
    if (checkText(language, text)) accepted++;
  });
  fc.assert(property, { numRuns: runs, seed, includeErrorInReport: true });
  return accepted;
}

export function fuzzHLispSyntax(runs: number, seed?: number): number {
  return fuzz(
    hlisp,
    ['src/library/evaluators/hlisp/prelude.hl', 'bench/symbolic/decimal.hl', 'examples/derivative.hl'],
    runs,
    seed,
  );
}

export function fuzzPrevslSyntax(runs: number, seed?: number): number {
  return fuzz(
    prevsl,
    ['bench/symbolic/trees.vsl', 'examples/family-tree.vsl', 'examples/numbers/demo.vsl'],
    runs,
    seed,
  );
}
