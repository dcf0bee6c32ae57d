/** Errors in the constants that reach the Gear's library: a faulty tune, and a map with a number that has no tile. */
import { entryOf } from '../../../algorithms/maps.js';
import { LONGEST_TUNE } from '../../../machine/devices.js';
import { parseTune } from '../../../machine/tune.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import { type Call, type Expression, type Literal, partsOf, type Program } from '../ast.js';
import type { Pictures } from '../pictures/pictures.js';
import { NO_TILE } from '../pictures/tile-map.js';
import type { Resolution, Variable } from '../scopes/resolution.js';

/** Where the value of an expression may come from. */
interface Origins {
  readonly literals: readonly Literal[];
  /** Whether it comes from nothing else. */
  readonly isComplete: boolean;
}

export function checkConstants(
  program: Program,
  resolution: Resolution,
  pictures: Pictures,
  diagnostics: Diagnostics,
): void {
  if (!resolution.library.some(({ name }) => name.text === 'play-tune' || name.text === 'draw-map')) return;
  const { calls, originsOf } = follow(program, resolution);
  const callsOf = (name: string, arity: number): Call[] =>
    calls.filter(({ operator, operands }) => {
      const callee = operator.kind === 'name' ? resolution.variables.get(operator) : undefined;
      return callee?.role === 'library' && callee.name === name && operands.length === arity;
    });
  const tunes = new Set(callsOf('play-tune', 3).flatMap(({ operands }) => originsOf(operands[1]).literals));
  for (const tune of tunes) checkTune(tune, diagnostics);
  for (const call of callsOf('draw-map', 4)) {
    const [maps, sheets] = call.operands.slice(2).map(originsOf);
    if (sheets.isComplete) for (const map of maps.literals) checkMap(map, sheets.literals, call, pictures, diagnostics);
  }
}

/** Follows values back through variables, the arms of conditions, and the parameters of procedures called by name. */
function follow(program: Program, { variables }: Resolution): { calls: Call[]; originsOf(form: Expression): Origins } {
  const variableOf = (form: Expression): Variable | undefined =>
    form.kind === 'name' ? variables.get(form) : undefined;
  const stored = new Map<Variable | undefined, Expression[]>();
  const store = (name: Expression, value: Expression): unknown =>
    entryOf(stored, variableOf(name), () => []).push(value);
  const forms = [...program.forms];
  for (const form of forms) {
    if (form.kind === 'define' || form.kind === 'assign') store(form.name, form.value);
    if (form.kind === 'let') for (const { name, value } of form.bindings) store(name, value);
    for (const part of partsOf(form)) forms.push(part);
  }
  const calls = forms.filter((form) => form.kind === 'call');
  for (const { operator, operands } of calls) {
    const [callee, ...others] = stored.get(variableOf(operator)) ?? [];
    if (callee?.kind !== 'lambda' || others.length > 0) continue;
    callee.parameters.slice(0, operands.length).forEach((name, at) => store(name, operands[at]));
  }

  function originsOf(first: Expression): Origins {
    const reached = new Set([first]);
    let isComplete = true;
    for (const form of reached) {
      const sources = form.kind === 'name' ? stored.get(variableOf(form)) : resultsOf(form);
      for (const source of sources ?? []) reached.add(source);
      isComplete &&= sources !== undefined;
    }
    return { literals: [...reached].filter((form) => form.kind === 'literal'), isComplete };
  }
  return { calls, originsOf };
}

function resultsOf(form: Expression): readonly Expression[] | undefined {
  if (form.kind === 'literal') return [];
  if (form.kind === 'if' || form.kind === 'case') return partsOf(form).slice(1);
  return form.kind === 'begin' || form.kind === 'let' ? partsOf(form).slice(-1) : undefined;
}

function checkTune({ datum, span }: Literal, diagnostics: Diagnostics): void {
  if (datum.kind !== 'list' || !datum.isText) return;
  const text = datum.items.map((item) => (item.kind === 'scalar' ? String.fromCharCode(item.value) : '')).join('');
  if (text.length > LONGEST_TUNE) {
    const message = `this tune has ${text.length} characters, which is over the limit of ${LONGEST_TUNE}`;
    return diagnostics.error('bad-tune', span, message, { fix: 'write what repeats once, as in [c e g]4' });
  }
  const { fault } = parseTune(text);
  if (!fault) return;
  // All before the fault is ASCII, so each of its characters is one in the source, or one escape.
  const written = [...span.file.text.slice(span.start, span.end).matchAll(/\\x..|\\.|[^]/gu)];
  const { index, 0: character } = written[written.findIndex(([each]) => each === '"') + 1 + fault.offset] ?? written[0];
  const place = { ...span, start: span.start + index, end: span.start + index + character.length };
  diagnostics.error('bad-tune', place, `this tune cannot be played: ${fault.cause}`);
}

/** A map is wrong if none of the sheets that it may be drawn with is long enough. */
function checkMap(
  map: Literal,
  sheets: readonly Literal[],
  call: Call,
  pictures: Pictures,
  diagnostics: Diagnostics,
): void {
  const lengthOf = ({ datum }: Literal): number => (datum.kind === 'vector' ? datum.items.length : 0);
  const [sheet] = sheets.filter(({ picture }) => picture).sort((a, b) => lengthOf(b) - lengthOf(a));
  const cell =
    sheet &&
    pictures.maps
      .get(map.datum)
      ?.flat()
      .find(({ tile }) => tile !== NO_TILE && tile >= lengthOf(sheet));
  if (!cell) return;
  const message = `there is no tile ${cell.tile}: ${sheet.picture!.path} has the tiles 0 to ${lengthOf(sheet) - 1}`;
  diagnostics.error('missing-tile', cell.span, message, {
    notes: [{ message: 'the map is drawn with them here', place: call.span }],
  });
}
