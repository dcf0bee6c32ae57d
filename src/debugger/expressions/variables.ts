/** The variables of the source, and their values. One of fLisp's may be made of several of the compiler's. */
import { isNumber, Note, numberParts, type NumberType, parsePartName } from '../../runtime/flisp/layout.js';
import { NIL } from '../../runtime/layout.js';
import { globalsWithoutCell, OPTIMISED, type Reason, whyNoLocals, whyNoVariables } from '../inspect/availability.js';
import { dialectOf } from '../inspect/dialects.js';
import type { Activation, Frame } from '../inspect/frames.js';
import { numberIn, type ProgramMap, textIn } from '../inspect/program-map.js';
import type { Subject } from '../inspect/values.js';
import { cellOf, globalsOf, localsOf, valueOf, type Variable } from '../inspect/variables.js';
import { lisp, type NamedValue, type Value } from './value.js';

export interface SourceVariable {
  readonly name: string;
  /** Set for a number of fLisp's, whose parts are its low word, its high word and perhaps whether it is not null. */
  readonly type?: NumberType | 'word';
  readonly parts: readonly Variable[];
}

export interface Scope {
  readonly variables: readonly (NamedValue & { readonly isEclipsed?: boolean })[];
  /** A sentence on those that cannot be shown. */
  readonly missing?: string;
}

/** Gathers the parts of each variable. One that has lost a part to the optimiser is left out. */
function gathered(variables: readonly Variable[], map: ProgramMap): SourceVariable[] {
  if (!dialectOf(map).isFlisp) return variables.map((variable) => ({ name: variable.name, parts: [variable] }));
  return variables.flatMap((variable, index): SourceVariable | [] => {
    const { name, part } = parsePartName(variable.name);
    if (part === undefined) return { name, parts: [variable] };
    const sibling = (wanted: string): Variable | undefined => {
      const isIt = (each: Variable): boolean => each.name === `${name}.${wanted}`;
      const next = variables.findIndex((each, at) => at > index && each.name === variable.name);
      // Locals come in order, and may share a name. Globals do neither.
      return (
        variables.slice(index, next < 0 ? undefined : next).find(isIt) ??
        (variable.isGlobal ? variables.find(isIt) : undefined)
      );
    };
    // The first release's debug files do not give the type, so its words are all that can be shown.
    if (part === 'low' || (part === 'high' && variables.some((each) => each.name === `${name}.low`)))
      return { name: variable.name, type: 'word', parts: [variable] };
    const [high, present] = numberParts.map(sibling);
    const isLost = variable.isGlobal && globalsWithoutCell(map).includes(`${name}.present`);
    return isNumber(part) && high && !isLost
      ? { name, type: part, parts: [variable, high, ...(present ? [present] : [])] }
      : [];
  });
}

/** From the outermost scope to the innermost. */
export function localVariables(activation: Activation, map: ProgramMap): SourceVariable[] {
  return gathered(localsOf(activation, map), map);
}

export function globalVariables(map: ProgramMap): SourceVariable[] {
  return gathered(globalsOf(map), map);
}

/** The top-level variables that have no cell of their own. */
export function lostGlobals(map: ProgramMap): string[] {
  const kept = new Set(globalVariables(map).map(({ name }) => name));
  const names = globalsWithoutCell(map).map((name) => (dialectOf(map).isFlisp ? parsePartName(name).name : name));
  return [...new Set(names)].filter((name) => !kept.has(name));
}

export function variableNames(activation: Activation, map: ProgramMap): string[] {
  return [
    ...[...localVariables(activation, map), ...globalVariables(map)].map(({ name }) => name),
    ...lostGlobals(map),
  ];
}

/** Adds the cells that it reads to `cells`. */
export function readVariable(
  subject: Subject,
  { type, parts }: SourceVariable,
  activation?: Activation,
  cells?: number[],
): Value {
  for (const part of cells ? parts : []) cells?.push(cellOf(subject, part, activation) ?? 0);
  return assembled(
    type,
    parts.map((part) => valueOf(subject, part, activation)),
  );
}

function assembled(type: SourceVariable['type'], [first, high, present]: readonly number[]): Value {
  if (type === undefined) return lisp(first);
  if (type === 'word') return { kind: 'word', number: first };
  return present === NIL ? lisp(NIL) : { kind: 'number', type, bits: first | (high << 16) };
}

function described(
  subject: Subject,
  variables: readonly SourceVariable[],
  activation?: Activation,
): Scope['variables'] {
  return variables.map((variable, index) => ({
    name: variable.name,
    value: readVariable(subject, variable, activation),
    isEclipsed: variables.findLastIndex(({ name }) => name === variable.name) > index,
  }));
}

function unavailable(what: string, { cause, fix }: Reason): string {
  return `${what} are not available: ${cause}${fix ? `; ${fix}` : ''}.`;
}

export function localsIn(subject: Subject, frame: Frame): Scope {
  const reason = whyNoLocals(frame, subject.map);
  if (reason) return { variables: [], missing: unavailable('Locals', reason) };
  return { variables: described(subject, localVariables(frame.activation, subject.map), frame.activation) };
}

export function globalsIn(subject: Subject): Scope {
  const { map } = subject;
  const reason = whyNoVariables(map);
  if (reason && reason !== OPTIMISED) return { variables: [], missing: unavailable('Globals', reason) };
  const lost = lostGlobals(map).map((name): NamedValue => ({
    name,
    value: { kind: 'absent', cause: 'optimised out' },
  }));
  return {
    variables: [...described(subject, globalVariables(map)), ...lost],
    // A debug file need not name what is lost, so an optimised program always gets the remark.
    missing: reason && unavailable('Globals without a cell of their own', reason),
  };
}

/** What the call of `frame` has given, now that the `ret` at `address` has run. Nothing if there is no telling. */
export function returnedValue({ engine, map }: Subject, { name }: Frame, address: number): Value | undefined {
  // The library's private procedures may give raw words.
  if (!map.isCompiled || map.isAssembly(address) || name?.startsWith('%')) return undefined;
  const note = map.noteAt(address, 'returns');
  const words = note?.operands.map((_, index) => engine.cells[numberIn(note, index)]) ?? [];
  const result = map.notes(Note.RESULT).find((each) => textIn(each, 0) === name);
  const type = textIn(result, 1);
  if (words.length !== (result ? numberIn(result, 2) : 1)) return { kind: 'absent', cause: 'optimised out' };
  return words.length === 0 ? lisp(NIL) : assembled(isNumber(type) ? type : undefined, words);
}
