/** Damages Eloquent sources at random. Whatever comes of it, the front end must give a program or a diagnostic. */
import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { analyseEloquent } from '../../src/frontends/eloquent/analyse.js';
import { printExpanded } from '../../src/frontends/eloquent/expanded/print.js';
import { isUnfinished } from '../../src/frontends/eloquent/parse/read.js';
import { builtins } from '../../src/frontends/eloquent/translate/builtins-all.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { memoryHost } from '../../src/source/hosts.js';
import { loadSource } from '../../src/source/load.js';
import { renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

const fragments = [
  ...`( ( ) ) ) . . % () ' " \\ ; # if begin define assign lambda self #extern x 1 FF 100 %x “ #| \0 \uD800 😀`.split(
    ' ',
  ),
  ...'let let* cond else case while assert when or? define-record define-syntax syntax-rules syntax-error'.split(' '),
  ...'... _ #( #decimal #d300 -1 #\\a'.split(' '),
  ...[
    '\n',
    '\r',
    '\t',
    '(#include "main")',
    '(#include "other")',
    '(define x ',
    '(lambda % ',
    '. (',
    '(car '.repeat(40),
  ],
];

function samples(): string[] {
  return ['conformance/eloquent', 'conformance/everyday', 'fixtures/eloquent'].flatMap((cases) => {
    const folder = new URL(`../../test/${cases}/`, import.meta.url);
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.h5elq'));
    // An endless macro takes a second to refuse.
    return names
      .filter((name) => !name.includes('endless'))
      .sort()
      .map((name) => readFileSync(new URL(name, folder), 'utf8'));
  });
}

/** Half of the edits replace whole atoms or wrap a list deeply, since a broken bracket hides the later stages. */
function damaged(): fc.Arbitrary<string> {
  const edit = fc.record({
    at: fc.noBias(fc.nat()),
    cut: fc.nat(2),
    insert: fc.constantFrom('', ...fragments),
    keepsBrackets: fc.boolean(),
  });
  const parts = [
    fc.constantFrom(...samples()),
    fc.array(edit, { maxLength: 4 }),
    fc.constantFrom(0, 0, 30, 63),
  ] as const;
  return fc.tuple(...parts).map(([sample, edits, depth]) => {
    const words: string[] = sample.replace(/;.*/g, '').match(/[()]|\s+|[^\s()]+/g) ?? [];
    for (const { at, cut, insert, keepsBrackets } of edits) {
      const index = at % (words.length + 1);
      if (!keepsBrackets) words.splice(index, cut, insert);
      else if (!/[()]/.test(words[index] + insert)) words[index] = ` ${insert} `;
    }
    return `${'(begin '.repeat(depth)}${words.join('')}\n${')'.repeat(depth)}`;
  });
}

/** Gives whether the text was accepted. Throws if the diagnostics say otherwise, or point nowhere. */
export function checkSource(main: string, other: string, strict: boolean): boolean {
  const host = memoryHost({ main, other });
  const diagnostics = new Diagnostics();
  const file = loadSource(host, 'main', undefined, diagnostics);
  const options = { host, includePaths: [], strict, builtins, target: 'h5vm' } as const;
  const analysed = file && analyseEloquent(file, options, diagnostics);
  const isAccepted = analysed !== undefined;
  const expanded = analysed && new SourceFile('expanded', printExpanded(analysed.program, analysed.resolution));
  if (expanded && !analyseEloquent(expanded, { ...options, strict: false }, new Diagnostics())) {
    throw new Error(`its expansion is no program:\n${expanded.text}`);
  }
  const report = renderDiagnostics(diagnostics.all);
  if (isAccepted !== (diagnostics.errorCount === 0)) throw new Error(`accepted is ${isAccepted}, with:\n${report}`);
  if (isAccepted && file && isUnfinished(file.text)) throw new Error('a whole program counts as unfinished');
  for (const { place } of diagnostics.all) {
    const isOutside = typeof place === 'object' && 'start' in place && !(place.end <= place.file.text.length);
    if (isOutside || (file && !place)) throw new Error(`a diagnostic has no place in the text:\n${report}`);
  }
  return isAccepted;
}

/** Checks `runs` cases, and gives how many of them were still programs. */
export function fuzzEloquentSyntax(runs: number, seed?: number): number {
  let accepted = 0;
  const source = damaged();
  const property = fc.property(source, source, fc.nat(7), (main, other, odds) => {
    if (checkSource(main, other, odds === 7)) accepted++;
  });
  fc.assert(property, { numRuns: runs, seed, includeErrorInReport: true });
  return accepted;
}
