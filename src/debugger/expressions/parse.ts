/** What `print`, `watch` and conditions take: a variable, a symbol, `*address`, a register, or Eloquent over those. */
import { Access, accessMap } from '../../emulator/memory-map.js';
import { hex } from '../../machine/hex.js';
import { CODE_CAPACITY } from '../../machine/instructions.js';
import { Register } from '../../machine/targets.js';
import { CommandError, didYouMean } from '../command-error.js';
import { OPTIMISED, proceduresWithoutCode, whyNoLocals } from '../inspect/availability.js';
import { dialectOf } from '../inspect/dialects.js';
import type { Activation, Frame } from '../inspect/frames.js';
import type { ProgramMap } from '../inspect/program-map.js';
import { parseAddress, parseNumber } from './addresses.js';
import { assignVariable } from './assign.js';
import { compileEloquent } from './eloquent.js';
import type { Expression, Moment } from './expression.js';
import { type Value, wordOf } from './value.js';
import {
  globalVariables,
  localVariables,
  lostGlobals,
  readVariable,
  type SourceVariable,
  variableNames,
} from './variables.js';

function contents(text: string, cell: number): Expression {
  return {
    text,
    depends: 'cells',
    read: ({ engine }, _, cells) => (cells?.push(cell), { kind: 'word', number: engine.cells[cell] }),
    write(subject, _, value) {
      if (!(accessMap(subject.engine.target)[cell] & Access.PLAIN_WRITE))
        throw new CommandError(`the cell ${hex(cell, 4)} cannot be written`);
      subject.engine.cells[cell] = wordOf(subject, value);
      return undefined;
    },
  };
}

function counter(text: string, kind: 'word' | 'count', count: (moment: Moment) => number): Expression {
  return { text, depends: 'cells', isVolatile: true, read: (moment) => ({ kind, number: count(moment) }) };
}

const constant = (text: string, value: Value): Expression => ({ text, depends: 'cells', read: () => value });

const registers: readonly Expression[] = [
  {
    ...counter('$pc', 'word', ({ engine }) => engine.counter),
    write(subject, _, value) {
      const address = wordOf(subject, value);
      if (address >= CODE_CAPACITY) throw new CommandError(`${hex(address, 4)} is beyond the end of the code space`);
      return void (subject.engine.counter = address);
    },
  },
  contents('$zf', Register.ZERO),
  contents('$cf', Register.CARRY),
  counter('$steps', 'count', ({ engine }) => engine.steps),
  counter('$frame', 'count', ({ framesEnded }) => framesEnded),
];

export function registerNames(map: ProgramMap): string[] {
  return registers.map(({ text }) => text).filter((name) => name !== '$frame' || map.debug.target === 'gear');
}

/** Names are looked up as `frame` sees them. */
export function parseExpression(text: string, frame: Frame, map: ProgramMap): Expression {
  if (text === '') throw new CommandError('expected an expression, such as a variable, (car x), *ADDRESS or $pc');
  const named = parseName(text, frame, map);
  if (named) return named;
  if (text.startsWith('*')) return contents(text, parseAddress(text.slice(1).trim(), map));
  const int = dialectOf(map).isFlisp && /^-?\d{1,10}$/.test(text) ? Number(text) : NaN;
  if (int === (int | 0)) return constant(text, { kind: 'number', type: 'int', bits: int });
  // As in Eloquent, `a` and `face` are names, even where no variable is known by them.
  const word = map.isCompiled && /^[a-f]/.test(text) ? undefined : parseNumber(text);
  const isEloquent =
    map.notes('decimal').length > 0 ? /^\d+$/.test(text) : map.isCompiled && /^[\dA-F]{1,2}$/.test(text);
  if (word !== undefined && !isEloquent) return constant(text, { kind: 'word', number: word });

  const symbols = map.isCompiled ? [] : map.debug.symbols.map(({ name }) => name);
  return compileEloquent(text, map, {
    names: [...variableNames(frame.activation, map), ...procedureNames(map), ...symbols],
    lookUp: (name) => parseName(name, frame, map) ?? refuse(name, frame, map),
  });
}

/** Those of the user's own. */
function procedureNames(map: ProgramMap): string[] {
  const { lines, scopes } = map.debug;
  const own = lines.flatMap(({ address }) => map.chainAt(address).filter((location) => map.isUsers(location)));
  const names = own.flatMap(({ scope = -1 }) => scopes[scope]?.name ?? []);
  return map.isCompiled ? [...new Set([...names, ...proceduresWithoutCode(map).map(({ name }) => name)])] : [];
}

function parseName(text: string, { activation: where }: Frame, map: ProgramMap): Expression | undefined {
  const isNamed = ({ name }: { readonly name: string }): boolean => name === text;
  const variable = (
    depends: Expression['depends'],
    find: (at: Activation) => SourceVariable | undefined,
  ): Expression => ({
    text,
    depends,
    read(subject, activation, cells) {
      const found = find(activation);
      return found ? readVariable(subject, found, activation, cells) : { kind: 'absent', cause: 'not in scope' };
    },
    write: (subject, activation, value) => assignVariable(subject, find(activation)!, activation, value),
  });
  const local = (at: Activation): SourceVariable | undefined => localVariables(at, map).findLast(isNamed);
  if (local(where)) return variable('locals', local);
  const global = globalVariables(map).findLast(isNamed);
  if (global) return variable('globals', () => global);
  if (lostGlobals(map).includes(text))
    throw new CommandError(`'${text}' is optimised out`, 'compile with -O0, which keeps every variable');
  // A procedure that is only ever called has no closure, and its name no cell. It may have no entry either.
  if (procedureNames(map).includes(text)) return constant(text, { kind: 'procedure', name: text });

  // In assembly a name that stands alone is a cell, whether it is a label or was given by `.equ`.
  const symbol = map.debug.symbols.find(isNamed);
  if (!symbol) return registers.find((each) => each.text === text);
  return symbol.space === 'code'
    ? constant(text, { kind: 'word', number: symbol.value })
    : contents(text, symbol.value);
}

function refuse(name: string, frame: Frame, map: ProgramMap): never {
  const known = [...variableNames(frame.activation, map), ...map.debug.symbols.map((symbol) => symbol.name)];
  if (known.includes(`${name}.low`) && map.hasVariables)
    throw new CommandError(`the number '${name}' is kept as two words`, 'build the program again');
  const reason = map.isCompiled ? whyNoLocals(frame, map) : undefined;
  throw new CommandError(
    `there is no variable '${name}' here${reason && reason !== OPTIMISED ? `: ${reason.cause}` : ''}`,
    reason?.fix ?? didYouMean(name, [...known, ...registerNames(map)]),
  );
}
