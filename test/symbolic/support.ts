import { expect } from 'chai';
import { createEngine as fastEngine } from '../../src/emulator/create-engine.js';
import { targets } from '../../src/machine/targets.js';
import { compile } from '../../src/pipeline/compile.js';
import { SessionMachine } from '../../src/repl/session.js';
import { sessions } from '../../src/repl/sessions.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { memoryHost } from '../../src/source/hosts.js';
import { renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';
import { build, execute } from '../compiler/support.js';

/** Compiling an evaluator takes a second or two, so most tests share a REPL. */
export const SLOW = 120_000;

const linesOf = (text) => text.split('\n').slice(0, -1);

export async function openRepl(language, { files = {}, maxSteps = 1e9, createEngine = fastEngine, ...options } = {}) {
  const output = [];
  const host = {
    input: async () => new Uint8Array(),
    output: (bytes) => output.push(Buffer.from(bytes)),
    breathe: () => new Promise(setImmediate),
  };
  const target = targets[options.target ?? 'h5vm'];
  const machine = new SessionMachine(host, { target, createEngine, maxSteps });
  const problems = new Diagnostics();
  const session = await sessions[language](machine, { host: memoryHost(files), ...options }, [], problems);
  expect(renderDiagnostics(problems.all)).to.equal('');
  const repl = {
    machine,
    session,
    /** What the last entry had to say on standard error. */
    messages: '',
    /** Gives the lines that an entry prints. */
    async enter(text, isAloud = true) {
      const diagnostics = new Diagnostics();
      await session.enter(new SourceFile('<stdin>', text), diagnostics, { isLoaded: !isAloud });
      repl.messages = renderDiagnostics(diagnostics.all);
      return linesOf(Buffer.concat(output.splice(0)).toString());
    },
    /** Enters definitions, which must succeed. */
    async load(text) {
      expect([await repl.enter(text, false), repl.messages]).to.deep.equal([[], '']);
    },
    /** Gives a function that makes the machine forget all that is entered from now on. */
    checkpoint() {
      const memory = machine.engine.cells.slice(0, target.drive.first);
      const stack = machine.engine.cells.slice(0xc000);
      return () => {
        machine.engine.cells.set(memory);
        machine.engine.cells.set(stack, 0xc000);
      };
    },
    async steps(text) {
      await repl.enter(text);
      return machine.engine.steps;
    },
    /** Each line is `ENTRY ==> ANSWER`. The answer `error` stands for any error. */
    async replay(transcript) {
      for (const line of transcript.split('\n').filter((each) => each.trim())) {
        const [entry, expected] = line.trim().split(' ==> ');
        const answer = (await repl.enter(entry)).join(' | ');
        if (expected === 'error') expect(answer, entry).to.match(/^error: [^|]+$/);
        else expect(answer, entry).to.equal(expected);
      }
    },
  };
  return repl;
}

/** One REPL for all the tests of a suite, each of which finds it with nothing defined. */
export function useRepl(language, options = {}) {
  const shared = {};
  before(async () => Object.setPrototypeOf(shared, await openRepl(language, options)));
  let restore;
  beforeEach(() => void (restore = shared.checkpoint()));
  afterEach(() => restore());
  return shared;
}

/** Builds a file and runs its image. */
export function runFile(name, source, { files = {}, ...options } = {}) {
  const linked = build(source, { name, host: memoryHost(files), verifies: false, ...options });
  const result = execute(linked, options);
  return { ...result, lines: linesOf(result.text()), warnings: renderDiagnostics(linked.warnings) };
}

/** What the compiler says of a file. */
export function messagesOf(name, source, { files = {}, ...options } = {}) {
  const diagnostics = new Diagnostics();
  compile(new SourceFile(name, source), { host: memoryHost(files), emit: 'ast', ...options }, diagnostics);
  return renderDiagnostics(diagnostics.all);
}

export const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
