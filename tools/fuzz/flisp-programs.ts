/**
 * Damages fLisp's conformance cases at random, mostly by giving operands other types. What comes of it must
 * be a diagnostic, or a program that does the same at every level and when every allocation collects.
 */
import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { boot } from '../../src/emulator/engine.js';
import { PortableInterpreter } from '../../src/emulator/portable.js';
import { targets } from '../../src/machine/targets.js';
import { trapNamed } from '../../src/machine/traps.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { compile, type CompileOptions } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';

const STEPS = 300_000;
const settings: readonly CompileOptions[] = [{ level: 0 }, { level: 1, collectsAlways: true }, { level: 2 }];

/** `hide` keeps a type from the checker, so that the mistake reaches the run. */
const PRELUDE = '(import console) (fn (hide x) x) (let none)\n';
const operands = [
  'none',
  '(hide none)',
  '(hide 2)',
  '(hide 0.5)',
  '(hide "s")',
  '(hide (1,2))',
  '(hide hide)',
  '(input)',
];
const junk = '( ) , * " :vec :fix else if let (else) (while) 0 -1 70000 \0'.split(' ');

function samples(): string[] {
  const folder = new URL('../../test/conformance/flisp/', import.meta.url);
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.fl'));
  return names.sort().map((name) => readFileSync(new URL(name, folder), 'utf8').replace(/(^| )# .*/gm, ''));
}

function damaged(): fc.Arbitrary<string> {
  const edit = fc.tuple(
    fc.noBias(fc.nat()),
    fc.noBias(
      fc.oneof(
        { arbitrary: fc.constantFrom(...operands), weight: 7 },
        { arbitrary: fc.constantFrom(...junk), weight: 1 },
      ),
    ),
  );
  const sample = fc.noBias(fc.constantFrom(...samples()));
  return fc.tuple(sample, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([text, edits]) => {
    const words: string[] = text.match(/"[^"\n]*"|[(),]|\s+|[^\s(),]+/g) ?? [];
    const places = words.flatMap((word, at) => (/^(-?\d|")/.test(word) && words[at - 1] !== '(' ? [at] : []));
    for (const [at, insert] of edits) words[places[at % places.length] ?? 0] = insert;
    return PRELUDE + words.join('');
  });
}

/** Nothing for a source that is refused, or a run that meets a limit, which the levels need not share. */
function outcomeOf(source: string, options: CompileOptions): string | undefined {
  const diagnostics = new Diagnostics();
  const text = compile(new SourceFile('main.fl', source), { ...options, verifies: true }, diagnostics);
  if ((text === undefined) !== diagnostics.errorCount > 0) throw new Error('the result and the diagnostics disagree');
  if (text === undefined) return undefined;
  const linked = assembleAndLink([new SourceFile('main.h5asm', text)], {}, diagnostics);
  if (!linked) throw new Error(diagnostics.all.at(-1)?.message);
  const input = [...'12\nword\n'].map((character) => character.charCodeAt(0));
  let output = '';
  const devices = {
    read: (): number => input.shift() ?? 0,
    write: (byte: number): void => void (output += String.fromCharCode(byte)),
  };
  const stop = boot(new PortableInterpreter(targets.h5vm, devices), linked.image, linked.drive).run(STEPS);
  if (stop.kind === 'fault') throw new Error(stop.message);
  const ending = stop.kind === 'trap' ? trapNamed(stop.value) : stop.kind;
  return ending === 'budget' || ending === 'stack-overflow' || ending === 'out-of-memory'
    ? undefined
    : `${ending}: ${output}`;
}

/** Gives how many of the cases were programs that ran. */
export function fuzzFlispPrograms(runs: number, seed?: number): number {
  let ran = 0;
  const property = fc.property(damaged(), (source) => {
    const outcomes = new Set(settings.flatMap((options) => outcomeOf(source, options) ?? []));
    if (outcomes.size > 1) throw new Error(`the levels disagree: ${[...outcomes].join(' | ')}`);
    ran += outcomes.size;
  });
  fc.assert(property, { numRuns: runs, seed, includeErrorInReport: true, endOnFailure: true });
  return ran;
}
