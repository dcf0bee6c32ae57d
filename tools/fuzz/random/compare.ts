/** Holds a program's images against what Core's evaluator makes of it before any pass. */
import { evaluate, type Value } from '../../../src/core/evaluate.js';
import { printProgramValue } from '../../../src/debugger/inspect/dialects.js';
import { ProgramMap } from '../../../src/debugger/inspect/program-map.js';
import { boot } from '../../../src/emulator/engine.js';
import { PortableInterpreter } from '../../../src/emulator/portable.js';
import type { Translation } from '../../../src/frontends/front-end.js';
import { hex } from '../../../src/machine/hex.js';
import { type TargetName, targets } from '../../../src/machine/targets.js';
import { trapNamed } from '../../../src/machine/traps.js';
import { assembleAndLink } from '../../../src/pipeline/assembly.js';
import { type CompileOptions, compileTranslation, translate } from '../../../src/pipeline/compile.js';
import { DEFAULT_USER_RAM } from '../../../src/runtime/layout.js';
import { Diagnostics } from '../../../src/source/diagnostics.js';
import { SourceFile } from '../../../src/source/source-file.js';

const LEVELS = [0, 1, 2, 's'] as const;
const FUEL = 60_000;
const STEPS = 100_000_000;
/** A longer run would take too long if every allocation collected. */
const LONGEST_STRESSED = 3_000;

/** Vectors and records are compared where a program writes them, and not as its value. */
const HAS_OBJECT = /.*(#\(|<(object|vector|node|tally|holder)).*/;
const OBJECTS = 'a value with objects';

export interface Outcome {
  /** `value`, a trap's name, `fault`, or `out-of-fuel` if nothing was compared. */
  readonly ending: string;
}

/** Throws unless every level agrees with the evaluator on the output, the trap and the value. */
export function compare(source: string, input: readonly number[], target: TargetName): Outcome {
  const file = new SourceFile('random.h5elq', source);
  const diagnostics = new Diagnostics();
  const translation = translate(file, { target }, diagnostics);
  if (!translation) throw new Error(diagnostics.all.map(({ message }) => message).join('\n'));
  const { output, ending } = evaluate(translation.program, {
    target: targets[target],
    userRam: DEFAULT_USER_RAM,
    input,
    fuel: FUEL,
  });
  const name = ending.kind === 'trap' ? ending.trap : ending.kind;
  if (ending.kind === 'out-of-fuel') return { ending: name };
  const expected = `${output.join(' ')} => ${ending.kind === 'value' ? print(ending.value).replace(HAS_OBJECT, OBJECTS) : name}`;

  const check = (options: CompileOptions): number => {
    const result = run(translation, input, { ...options, target, verifies: true });
    const actual = `${result.output.join(' ')} => ${result.ending}`;
    const ranOut =
      ['out-of-memory', 'stack-overflow'].includes(result.ending) &&
      result.output.every((each, at) => each === output[at]);
    if (actual !== expected && !(ranOut && result.steps > 10 * LONGEST_STRESSED)) {
      throw new Error(`with ${JSON.stringify(options)}:\n  expected ${expected}\n  but got  ${actual}`);
    }
    return result.steps;
  };
  const steps = LEVELS.map((level) => check({ level }));
  const stressed = source.length % LEVELS.length;
  if (steps[stressed] < LONGEST_STRESSED) check({ level: LEVELS[stressed], collectsAlways: true });
  return { ending: name };
}

function run(
  translation: Translation,
  input: readonly number[],
  options: CompileOptions,
): { output: number[]; ending: string; steps: number } {
  const diagnostics = new Diagnostics();
  const text = compileTranslation(translation, options, diagnostics);
  const linked = assembleAndLink([new SourceFile('random.h5asm', text)], {}, diagnostics);
  if (!linked)
    throw new Error(
      `${JSON.stringify(options)}: ${diagnostics.all.findLast(({ severity }) => severity === 'error')?.message}`,
    );
  const output: number[] = [];
  let taken = 0;
  const devices = { read: () => input[taken++] ?? 0, write: (value: number) => void output.push(value) };
  const engine = boot(new PortableInterpreter(targets[linked.debug.target], devices), linked.image, linked.drive);
  const stop = engine.run(STEPS);
  const value = stop.kind === 'halt' && printProgramValue({ engine, map: new ProgramMap(linked.debug) }, stop.address);
  const ending = value
    ? value.replace(/<procedure[^ >]*( [^ ()<]*)?>/g, '<procedure>').replace(HAS_OBJECT, OBJECTS)
    : stop.kind === 'trap'
      ? trapNamed(stop.value)
      : stop.kind;
  return { output, ending: String(ending), steps: engine.steps };
}

function print(value: Value): string {
  if (value.kind === 'symbol') return value.name;
  if (value.kind !== 'pair')
    return value.kind === 'number' ? hex(value.value, 2) : value.kind === 'nil' ? '%' : `<${value.kind}>`;
  const items: string[] = [];
  let rest: Value = value;
  for (; rest.kind === 'pair'; rest = rest.cdr) items.push(print(rest.car));
  return `(${items.join(' ')}${rest.kind === 'nil' ? '' : ` . ${print(rest)}`})`;
}
