import { expect } from 'chai';
import { createEngine } from '../../src/emulator/create-engine.js';
import { boot } from '../../src/emulator/engine.js';
import { encodeInstruction, INSTRUCTION_BYTES } from '../../src/machine/instructions.js';
import { targets } from '../../src/machine/targets.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { memoryHost } from '../../src/source/hosts.js';
import { renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

export function assembled(text, target = 'h5vm') {
  const diagnostics = new Diagnostics();
  const options = { host: memoryHost({}), includePaths: [], target };
  const linked = assembleAndLink([new SourceFile('prog.h5asm', text)], options, diagnostics);
  expect(linked, renderDiagnostics(diagnostics.all)).to.not.equal(undefined);
  return linked;
}

/** Flat assembly, with `;` between instructions. Unlike the assembler, this lets an instruction be one that faults. */
export function unchecked(text) {
  const lines = text.split(';').map((line) => line.trim().split(' '));
  const image = new Uint8Array(lines.length * INSTRUCTION_BYTES);
  lines.forEach(([mnemonic, ...operands], address) => {
    const [first = 0, second = 0] = operands.map((operand) => parseInt(operand.replace(/^[=*]/, ''), 16));
    const bits = operands.map((operand, index) => ({ '=': 2 >> index, '*': 8 | (2 >> index) })[operand[0]] ?? 0);
    encodeInstruction(image, address, { mnemonic, type: bits.reduce((a, b) => a | b, 0), first, second });
  });
  return image;
}

/** A machine with a program in it. An `undefined` among the inputs makes it wait once. */
export function machineWith(image, { target = 'h5vm', input = [], drive = [], create = createEngine } = {}) {
  const output = [];
  const waiting = [...input];
  const devices = { read: () => (waiting.length > 0 ? waiting.shift() : 0), write: (value) => output.push(value) };
  return { engine: boot(create(targets[target], devices), image, drive), output };
}
