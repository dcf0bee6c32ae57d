/**
 * An expression in Eloquent. The front end translates it as an entry of the REPL, whose earlier names are the variables in
 * view, and Core's evaluator runs it. So the library is there whatever the image holds, and the machine is only read.
 */
import { entryOf } from '../../algorithms/maps.js';
import { type Program, unbound } from '../../core/core.js';
import { type Ending, evaluate, type Value as CoreValue } from '../../core/evaluate.js';
import { SymbolTable } from '../../core/symbols.js';
import { walk } from '../../core/walk.js';
import { analyseEloquent } from '../../frontends/eloquent/analyse.js';
import { builtins } from '../../frontends/eloquent/translate/builtins-all.js';
import { Literals } from '../../frontends/eloquent/translate/literals.js';
import { translate } from '../../frontends/eloquent/translate/translate.js';
import { traps } from '../../machine/traps.js';
import { Diagnostics } from '../../source/diagnostics.js';
import { memoryHost } from '../../source/hosts.js';
import { SourceFile } from '../../source/source-file.js';
import { CommandError } from '../command-error.js';
import type { ProgramMap } from '../inspect/program-map.js';
import { recordTypes, symbolNames } from '../inspect/shapes.js';
import type { Expression } from './expression.js';
import { Mirror } from './mirror.js';
import { lisp } from './value.js';

export interface Environment {
  readonly names: readonly string[];
  /** Throws if there is no such name. */
  lookUp(name: string): Expression;
}

/** How many of Core's expressions may be evaluated. */
const FUEL = 5_000_000;

/** `$pc` is no name to Eloquent, so it is respelt with this in place of the dollar. */
const REGISTER = 'register-->';

export function compileEloquent(text: string, map: ProgramMap, environment: Environment): Expression {
  const symbols = new SymbolTable();
  for (const name of symbolNames(map)) symbols.symbol(name);
  const numbers = new Map<string, number>();
  const program = translated(text, map, environment, symbols, (name) => entryOf(numbers, name, () => numbers.size));
  // The front end keeps globals of its own, for predefined procedures that are used as values.
  const globals = [...numbers.keys()].map((name) =>
    name.startsWith('%') ? undefined : environment.lookUp(name.replace(REGISTER, '$')),
  );
  const uses = (depends: Expression['depends']): boolean => globals.some((each) => each?.depends === depends);
  return {
    text,
    depends: uses('locals') ? 'locals' : uses('globals') ? 'globals' : 'cells',
    isVolatile: globals.some((each) => each?.isVolatile),
    read(moment, activation, cells) {
      const mirror = new Mirror(moment, symbols, cells);
      const values = new Map<number, CoreValue>();
      const { ending } = evaluate(program, {
        target: moment.engine.target,
        userRam: undefined,
        input: [],
        fuel: FUEL,
        override(name, operands) {
          const [first, second] = operands;
          if (first?.kind !== 'number' || (name !== 'global' && name !== 'set-global'))
            return mirror.override(name, operands);
          const global = globals[first.value];
          if (name === 'global')
            return [
              entryOf(values, first.value, () =>
                global ? mirror.toCore(global.read(moment, activation, cells), global.text) : unbound,
              ),
            ];
          if (global)
            throw new CommandError(
              `an expression cannot change '${global.text}'`,
              "use 'set var', or an editor's list of variables",
            );
          return (values.set(first.value, second), []);
        },
      });
      if (ending.kind === 'value') return lisp(mirror.fromCore(ending.value));
      throw new CommandError(describe(ending));
    },
  };
}

function translated(
  text: string,
  map: ProgramMap,
  { names, lookUp }: Environment,
  symbols: SymbolTable,
  numberOf: (name: string) => number,
): Program {
  const registers: string[] = [];
  const respelt = text.replace(/"(?:\\.|[^"])*"|#\\.|\$(\w+)/g, (all, name) =>
    name ? registers[registers.push(REGISTER + name) - 1] : all,
  );
  // Each type of record is defined anew, since its procedures may have been inlined or left out of the image.
  const types = [...new Map(recordTypes(map).map((type) => [type.name, type])).values()].filter(({ name }) =>
    text.includes(name),
  );
  const records = types.map(({ name, fields }) => `(define-record ${[name, ...fields].join(' ')})`).join('');
  const file = new SourceFile('<expression>', records ? `(begin ${records} ${respelt}\n)` : respelt);

  const diagnostics = new Diagnostics();
  const isDecimal = map.notes('decimal').length > 0;
  const session = { variables: new Set([...names, ...registers]), macros: new Map(), marks: 0, isDecimal };
  const options = { host: memoryHost(), includePaths: [], strict: false, target: map.debug.target, builtins, session };
  const analysed = analyseEloquent(file, options, diagnostics);
  if (!analysed) {
    const { id, place, message, fix } = diagnostics.all.find(({ severity }) => severity === 'error')!;
    // The debugger knows better why a name is missing.
    if (!/[\s('"#]/.test(text)) lookUp(text);
    if (id === 'undefined-name' && !fix && typeof place === 'object' && 'start' in place)
      lookUp(place.file.text.slice(place.start, place.end));
    throw new CommandError(message, fix);
  }
  const program = translate(analysed.program, analysed.resolution, {
    literals: new Literals(symbols),
    session: { numberOf },
  });
  walk(program.body, (expression) => {
    const acts =
      expression.kind === 'foreign'
        ? !expression.routine.compute
        : expression.kind === 'primitive' && ['store', 'poke', 'halt'].includes(expression.name);
    if (acts)
      throw new CommandError(
        "an expression cannot use the machine's input, output, frames or random numbers, nor store in its cells",
      );
  });
  return program;
}

function describe(ending: Exclude<Ending, { kind: 'value' }>): string {
  if (ending.kind !== 'trap')
    return ending.kind === 'fault' ? 'fault: the cell is unmapped' : 'the expression takes too long';
  return `${ending.trap} trap: ${ending.expected === undefined ? traps[ending.trap].meaning : `expected ${ending.expected}`}`;
}
