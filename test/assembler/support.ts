import { expect } from 'chai';
import { formatInstruction } from '../../src/machine/disassemble.js';
import { decodeInstruction } from '../../src/machine/instructions.js';
import { assemble, link } from '../../src/pipeline/assembly.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { memoryHost } from '../../src/source/hosts.js';
import { loadSource } from '../../src/source/load.js';
import { renderDiagnostics } from '../../src/source/render.js';

/** Assembles and links each `.h5asm` at the top of `files`, which may also be the text of just one. */
export function tryBuild(files, options = {}) {
  const all = typeof files === 'string' ? { 'main.h5asm': files } : files;
  const host = memoryHost(all);
  const diagnostics = new Diagnostics();
  const objects = (options.inputs ?? Object.keys(all).filter((name) => /^[^/]*\.h5asm$/.test(name))).map((name) => {
    const file = loadSource(host, name, undefined, diagnostics);
    return file && assemble(file, { host, ...options }, diagnostics);
  });
  const program = objects.every(Boolean) ? link(objects, options, diagnostics) : undefined;
  return { program, objects, diagnostics: diagnostics.all, messages: renderDiagnostics(diagnostics.all) };
}

export function build(files, options = {}) {
  const { program, messages } = tryBuild(files, options);
  expect(messages).to.equal('');
  return program;
}

/** The image as flat assembly, its lines parted by semicolons. */
export function flat(files, options = {}) {
  const { image } = build(files, options);
  return Array.from({ length: image.length / 5 }, (_, at) => formatInstruction(decodeInstruction(image, at), at)).join(
    '; ',
  );
}

/** The cells that `data` puts in the drive. */
export function cells(data, options = {}, files = {}) {
  return [...build({ 'main.h5asm': `.section data, drive, keep\n${data}`, ...files }, options).drive];
}

export function symbolsOf({ debug }) {
  return Object.fromEntries(debug.symbols.map(({ name, value }) => [name, value]));
}

export function lines(...texts) {
  return texts.join('\n');
}
