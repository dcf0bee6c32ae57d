/** Mutates assembly sources and takes them as far as they go. Nothing but a program or a diagnostic may come out. */
import fc from 'fast-check';
import { deepStrictEqual, ok } from 'node:assert';
import { decodeDebugFile, encodeDebugFile } from '../../src/machine/formats/debug-file.js';
import type { ObjectFile } from '../../src/machine/formats/object.js';
import { decodeObjectFile, encodeObjectFile } from '../../src/machine/formats/object-file.js';
import { targets } from '../../src/machine/targets.js';
import { assemble, formatFlat, formatListing, formatMap, link, type Linked } from '../../src/pipeline/assembly.js';
import { disassemble } from '../../src/pipeline/disassembly.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { memoryHost } from '../../src/source/hosts.js';
import { renderDiagnostic } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

const included = { 'defs.inc': '#d !A,10\n#d TWO,add !A =1 __ add *!A =2\n.equ LIMIT, #10', 'art.bin': 'abcd' };

/** Between them they use every directive. Each is a whole program. */
export const samples: readonly string[] = [
  String.raw`#i defs.inc
>TOP> TWO @@ cmp !A =LIMIT
skpz <END<
skmz <TOP<
func =0 =C000
frame *1 =C000
ret =0 =C000
>END> .inst 4, 0, TOP, -1`,
  String.raw`.include "defs.inc"
.macro put to:req, value='A', rest:vararg
.again: set \to =(\value + \@)
.ifb \rest
jz .again
.exitm
.endif
put \to, \rest
.endm
main: put 1, 2, 3
.set n, 0
.rept 3
.if n == 1
l: jmp l
.elseif n
put value=n, to=*5
.else
.warning "w"
.endif
.set n, n+1
.endr
.irp c, 1, 2
x\c\(): xor \c \c
.endr
halt`,
  String.raw`.target gear
.io text
.export main, size
.import size
.reserve 0, FF
.equ size, end-text
.section main, code, entry
main: set cell =heap/2
add *cell =size
jz far
jmp *table
.section far, code, at=20
far: jmp main
.data
text: .asciz "hi\n\x21"
end: .incbin "art.bin", 1, 2
table: .word far, (table >> 8) & %11, .
.byte cell>>8
.incwords "art.bin"
.space 2, 7
.assert table > 10, "low"
.section cells, ram, align=10
cell: .space 2
.section heap, ram, rest
heap: .space 1
top:`,
  String.raw`.section main, code
main: add x =1 | .loc 1 4 2 1 | .note frame 1 "a" main
.loc 0
halt
.equ x, cells+1
.bss
cells: .space 2
.file 1 "a.h5elq" bundled
.source 1 4 "(a \"b\")"
.scope 0 "outer"
.scope 1 "inner" 1 2 3 0`,
];

const PIECE = /[\w.$]+|[^]/g;
const oddities = ['', '\n', '\n', ' ', '\\', '"', '\0', 'é', '😀', '7FFFFFFF', '-1', '10000', '0', '/0', '__proto__'];
const vocabulary = [...new Set(samples.flatMap((sample) => sample.match(PIECE) ?? [])), ...oddities];
const sampleLines = samples.flatMap((sample) => sample.split('\n').map((line) => `\n${line}\n`));

const mutation = fc.record({
  at: fc.noBias(fc.nat()),
  removed: fc.constantFrom(0, 1, 1, 1, 2, 8),
  inserted: fc.oneof(...[vocabulary, oddities, sampleLines].map((texts) => fc.noBias(fc.constantFrom(...texts)))),
});

const mutant = fc
  .tuple(fc.noBias(fc.constantFrom(...samples)), fc.array(mutation, { maxLength: 4 }))
  .map(([sample, mutations]) => {
    const pieces: string[] = sample.match(PIECE) ?? [];
    for (const { at, removed, inserted } of mutations) pieces.splice(at % pieces.length, removed, inserted);
    return pieces.join('');
  });

export function assembleSample(text: string, diagnostics: Diagnostics): ObjectFile | undefined {
  const host = memoryHost({ ...included, 'main.h5asm': text });
  return assemble(new SourceFile('main.h5asm', text), { host }, diagnostics);
}

/** Links, writes every kind of output, and checks that a failure, and only a failure, comes with an error. */
export function linkFully(object: ObjectFile | undefined, diagnostics: Diagnostics): Linked | undefined {
  const program = object && link([object], {}, diagnostics);
  ok((program === undefined) === diagnostics.errorCount > 0);
  for (const diagnostic of diagnostics.all) renderDiagnostic(diagnostic);
  if (!program) return undefined;
  const { image, drive, debug } = program;
  formatMap(program);
  formatListing(program);
  formatFlat(image, new Diagnostics());
  disassemble(image, { target: targets[debug.target], drive, debug });
  deepStrictEqual(decodeDebugFile(encodeDebugFile(debug), image).problem, undefined);
  return program;
}

/** Checks `runs` sources, and gives how many of them made a program. */
export function fuzzAssembly(runs: number, seed?: number): number {
  let programs = 0;
  const property = fc.property(mutant, (text) => {
    const diagnostics = new Diagnostics();
    const object = assembleSample(text, diagnostics);
    const program = linkFully(object, diagnostics);
    if (program) programs++;
    if (!object) return;
    const stored = decodeObjectFile(encodeObjectFile(object), 'main.h5obj');
    deepStrictEqual(stored.problem, undefined);
    const outputs = (each?: Linked): unknown => each && [each.image, each.drive, encodeDebugFile(each.debug)];
    deepStrictEqual(outputs(linkFully(stored.value, new Diagnostics())), outputs(program));
  });
  fc.assert(property, { numRuns: runs, seed, includeErrorInReport: true });
  return programs;
}
