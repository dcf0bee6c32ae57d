import { expect } from 'chai';
import { basename, posix } from 'node:path';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { compile } from '../../src/pipeline/compile.js';
import { CommandError } from '../../src/debugger/command-error.js';
import { execute } from '../../src/debugger/control/commands.js';
import { ProgramMap } from '../../src/debugger/inspect/program-map.js';
import { Debuggee } from '../../src/debugger/control/debuggee.js';
import { createEngine } from '../../src/emulator/create-engine.js';
import { boot } from '../../src/emulator/engine.js';
import { Run } from '../../src/emulator/run.js';
import { targets } from '../../src/machine/targets.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

export function compiled(text, level, assembly = undefined, { name = 'p.h5elq', ...options } = {}) {
  const diagnostics = new Diagnostics();
  const generated = compile(new SourceFile(name, text), { level, ...options }, diagnostics);
  const sources = [
    new SourceFile('p.h5asm', generated ?? ''),
    ...(assembly ? [new SourceFile('own.h5asm', assembly)] : []),
  ];
  const linked = assembleAndLink(sources, {}, diagnostics);
  expect(diagnostics.errorCount, renderDiagnostics(diagnostics.all)).to.equal(0);
  return linked;
}

function treeOf(sources) {
  return {
    candidates: (name) => Object.keys(sources).filter((path) => basename(path) === basename(name)),
    read(path) {
      const identity = posix.normalize(path);
      return Object.hasOwn(sources, identity) ? { identity, lines: sources[identity].split('\n') } : undefined;
    },
  };
}

/**
 * A debugger on a linked program. The function that it gives carries out commands, and returns what the last printed.
 */
export function debuggerOn({ image, drive, debug }, { input = '', sources = {}, maxSteps = 1e7 } = {}) {
  let printed = [];
  const map = new ProgramMap(debug, treeOf(sources));
  const launch = () => {
    const chunks = [Buffer.from(input)];
    const host = {
      input: async () => chunks.pop() ?? Buffer.alloc(0),
      output: (bytes) => printed.push(`output ${Buffer.from(bytes).toString().trim()}`),
    };
    const create = (devices) => boot(createEngine(targets[map.debug.target], devices), image, drive);
    const run = new Run(create, host, { io: 'hex', maxSteps });
    return { engine: run.engine, proceed: (observer) => run.proceed(observer ? [observer] : []), conclude() {} };
  };
  const session = new Debuggee(map, { launch, print: (line) => printed.push(line) });
  return async (...commands) => {
    for (const command of commands) {
      printed = [];
      try {
        await execute(session, command);
      } catch (error) {
        if (!(error instanceof CommandError) || command !== commands.at(-1)) throw error;
        printed.push(`error: ${error.message}${error.fix ? ` (${error.fix})` : ''}`);
      }
    }
    return printed.flatMap((text) => text.split('\n')).map((line) => line.replace(/\s+/g, ' ').trim());
  };
}
