import { expect } from 'chai';
import { basename, posix } from 'node:path';
import { CommandError } from '../../src/debugger/command-error.js';
import { execute } from '../../src/debugger/commands/commands.js';
import { DebugSession } from '../../src/debugger/commands/session.js';
import { Debuggee } from '../../src/debugger/control/debuggee.js';
import { ProgramMap } from '../../src/debugger/inspect/program-map.js';
import { createEngine } from '../../src/emulator/create-engine.js';
import { boot } from '../../src/emulator/engine.js';
import { Run } from '../../src/emulator/run.js';
import { targets } from '../../src/machine/targets.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { compile } from '../../src/pipeline/compile.js';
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

/** The debugger's engine on a linked program. */
export function debuggeeOn(linked, { input = '', sources = {}, maxSteps = 1e7, output = () => {}, ...devices } = {}) {
  const map = new ProgramMap(linked.debug, treeOf(sources));
  const launch = (intercept) => {
    const chunks = [Buffer.from(input)];
    const host = { ...devices, input: async () => chunks.pop() ?? Buffer.alloc(0), output };
    const create = (real) =>
      boot(createEngine(targets[map.debug.target], intercept(real)), linked.image, linked.drive, linked.graphics);
    return Object.assign(new Run(create, host, { io: 'hex', maxSteps }), { conclude() {} });
  };
  return new Debuggee(map, { launch, hasButtons: 'buttons' in devices });
}

/**
 * A debugger on a linked program. The function that it gives carries out commands, and returns what the last printed.
 */
export function debuggerOn(linked, options = {}) {
  let printed = [];
  const output = (bytes) => printed.push(`output ${Buffer.from(bytes).toString().trim()}`);
  const session = new DebugSession(debuggeeOn(linked, { ...options, output }), {
    print: (line) => printed.push(line),
    picture: (pixels) => [pixels.join('').slice(0, 8)],
  });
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
