/** Disassembles random images, invalid ones included, and checks that the text assembles back to the same bytes. */
import fc from 'fast-check';
import { deepStrictEqual } from 'node:assert';
import type { DebugInfo } from '../../src/machine/formats/debug-info.js';
import { targetNames, targets } from '../../src/machine/targets.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { disassemble } from '../../src/pipeline/disassembly.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

const cell = fc.oneof(
  fc.nat(20),
  fc.constantFrom(0, 0, 0x4000, 0x4001, 0x6000, 0x6001, 0x8000, 0xfff0, 0xfffa, 0xfffc, 0xfffd),
  fc.nat(0xffff),
);

const instruction = fc
  .tuple(fc.oneof(fc.constantFrom(0, 1, 2, 9, 10), fc.nat(15)), fc.nat(15), cell, fc.oneof(fc.constant(0), cell))
  .map(([type, opcode, first, second]) => [(type << 4) | opcode, first >> 8, first & 0xff, second >> 8, second & 0xff]);

const symbol = fc.record({
  name: fc.oneof(fc.constantFrom('x', 'x$2', 'add', 'set', '.l', '_OU', '__', '_', 'L0001', 'a b', ''), fc.string()),
  space: fc.constantFrom('code', 'ram', 'drive', 'constant'),
  value: cell,
});

/** Checks `runs` images, and gives how many instructions they had. */
export function fuzzDisassembly(runs: number, seed?: number): number {
  let instructions = 0;
  const parts = [
    fc.array(instruction, { maxLength: 20 }),
    fc.array(cell),
    fc.array(symbol, { maxLength: 30, size: 'max' }),
    fc.constantFrom(...targetNames),
  ] as const;
  const property = fc.property(...parts, (code, cells, symbols, target) => {
    const [image, drive] = [Uint8Array.from(code.flat()), Uint16Array.from(cells)];
    const debug: DebugInfo = { target, io: 'hex', hash: '', files: [], scopes: [], symbols, lines: [], notes: [] };
    const text = disassemble(image, {
      target: targets[target],
      drive,
      debug: symbols.length % 4 === 0 ? undefined : debug,
    });
    const diagnostics = new Diagnostics();
    const again = assembleAndLink([new SourceFile('again.h5asm', text)], {}, diagnostics);
    deepStrictEqual([again?.image, again?.drive], [image, drive], `${text}${renderDiagnostics(diagnostics.all)}`);
    deepStrictEqual(diagnostics.all, []);
    instructions += code.length;
  });
  fc.assert(property, { numRuns: runs, seed, includeErrorInReport: true });
  return instructions;
}
