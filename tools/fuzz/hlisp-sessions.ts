/** Random sessions of HLisp, which bind a few names again and again. The machine must answer as the model does. */
import fc from 'fast-check';
import { createEngine } from '../../src/emulator/create-engine.js';
import { hlisp } from '../../src/frontends/hlisp/language.js';
import { targets } from '../../src/machine/targets.js';
import { type Session, SessionMachine } from '../../src/repl/session.js';
import { sessionOf } from '../../src/repl/symbolic-session.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { list, Model, print, TooLong, type Value } from './random/hlisp-model.js';

const VARIABLES = ['x', 'y', 'z'];
const FUNCTIONS = ['f', 'g'];

/** So that few entries end at an unbound name. */
const OPENING = [
  list('label', 'list', list('lambda', 'items', 'items')),
  ...VARIABLES.slice(1).map((name) => list('label', name, list('quote', list(name)))),
  list('label', 'f', list('lambda', list('x'), list('cons', 'x', 'y'))),
];

type Forms = fc.Arbitrary<Value>;

const form = (...parts: (string | Forms)[]): Forms =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => list(...all));

function entries(): Forms {
  const [variable, name] = [fc.constantFrom(...VARIABLES), fc.constantFrom(...FUNCTIONS)];
  const forms = fc.letrec<Record<'value' | 'closure' | 'operator' | 'definition', Value>>((tie) => {
    const [value, closure, operator, definition] = [tie('value'), tie('closure'), tie('operator'), tie('definition')];
    const depth = { maxDepth: 4, depthIdentifier: 'form' };
    return {
      closure: form(
        fc.constantFrom('lambda', 'lambda', 'macro'),
        fc.oneof(form(variable), form(variable), variable),
        value,
      ),
      operator: fc.oneof(depth, name, name, closure, form('quote', name), form('car', form('list', closure))),
      definition: fc.oneof(form('label', variable, value), form('label', name, closure), form('label', name, operator)),
      value: fc.oneof(
        depth,
        fc.oneof(variable, variable, name, form('quote', variable), form()),
        form(operator, value),
        form(operator, value),
        form('list', value, value, value),
        form('list', definition, value),
        form(fc.constantFrom('cons', '='), value, value),
        form(fc.constantFrom('car', 'cdr', 'atom?', 'eval'), value),
        form('if', value, value, value),
        form('apply', operator, form('list', value)),
        form('eval', form('quote', value)),
        form(
          'eval',
          form(
            'list',
            form('quote', 'lambda'),
            variable.map((x) => list('quote', list(x))),
            closure,
          ),
        ),
        form(form('lambda', form(variable, variable), value), value, value),
        closure,
      ),
    };
  });
  const probe = fc.oneof(form(name, form('quote', 'z')), form(variable, form('quote', 'z')), variable);
  return fc.oneof(forms.definition, forms.definition, forms.value, probe, probe);
}

/** Checks `runs` sessions, and gives how many of their entries had a value. */
export async function fuzzHLispSessions(runs: number, seed?: number): Promise<number> {
  let output = '';
  const host = {
    input: async () => new Uint8Array(),
    output: (bytes: Uint8Array) => void (output += String.fromCharCode(...bytes)),
  };
  const machine = new SessionMachine(host, { target: targets.h5vm, createEngine, maxSteps: 10_000_000 });
  let values = 0;
  const property = fc.asyncProperty(
    fc.array(entries(), { minLength: 5, maxLength: 40, size: 'max' }),
    async (forms) => {
      const session = await open();
      const model = new Model();
      for (const entry of [...OPENING, ...forms]) {
        let expected: string | undefined;
        try {
          expected = model.enter(entry);
        } catch (error) {
          if (error instanceof TooLong) continue;
          throw error;
        }
        output = '';
        await session.enter(new SourceFile('entry', print(entry)), new Diagnostics());
        const isRight = expected === undefined ? /^error: (?!step limit)/.test(output) : output === `${expected}\n`;
        if (!isRight) throw new Error(`${print(entry)} gave ${output.trim()}, and not ${expected ?? 'an error'}`);
        if (expected !== undefined) values++;
      }
    },
  );

  // Building a machine takes far longer than a session, so the memory of a new one is put back for a while.
  let fresh: { session: Session; memory: Uint16Array; uses: number } | undefined;
  async function open(): Promise<Session> {
    if (!fresh || ++fresh.uses > 50) {
      const session = (await sessionOf(hlisp)(machine, { strict: true }, [], new Diagnostics()))!;
      fresh = { session, memory: machine.engine.cells.slice(), uses: 0 };
    }
    const { first, last } = machine.engine.target.drive;
    machine.engine.cells.set(fresh.memory.subarray(0, first));
    machine.engine.cells.set(fresh.memory.subarray(last + 1), last + 1);
    return fresh.session;
  }
  await fc.assert(property, { numRuns: runs, seed, includeErrorInReport: true });
  return values;
}
