/** Checks what callers pass, since JavaScript has no types to do it. */
import * as v from 'valibot';
import { targetNames } from '../machine/targets.js';
import { forms } from '../pipeline/compile.js';
import { languageNames } from '../pipeline/languages.js';
import type { Diagnostics } from '../source/diagnostics.js';

const whole = (least: number, most: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(most));

const count = v.union([whole(0, Number.MAX_SAFE_INTEGER), v.literal(Infinity)], 'it has to be a whole number from 0');
/** Not by `instanceof`, which fails for an array from another frame or from a test runner's sandbox. */
const bytes = v.custom<Uint8Array>(
  (value) => Object.prototype.toString.call(value) === '[object Uint8Array]',
  'it has to be a Uint8Array',
);
/** Valibot's own `record` drops keys such as `constructor`, which are ordinary names here. */
const table = <Value>(value: v.GenericSchema<Value>): v.GenericSchema<unknown, Map<string, Value>> =>
  v.pipe(
    v.custom<object>((given) => typeof given === 'object' && given !== null, 'it has to be an object'),
    v.transform((given) => (given instanceof Map ? given : new Map(Object.entries(given)))),
    v.map(v.string(), value),
  );

const options = <Entries extends v.ObjectEntries>(entries: Entries): v.GenericSchema<unknown, Options<Entries>> =>
  v.partial(
    v.strictObject(entries, ({ expected }) => (expected === 'never' ? 'there is no such option' : 'it is no object')),
  ) as v.GenericSchema<unknown, Options<Entries>>;
type Options<Entries extends v.ObjectEntries> = { [Key in keyof Entries]?: v.InferOutput<Entries[Key]> };

const contents = v.union([v.string(), bytes], 'it has to be a string or a Uint8Array');
const objects = v.array(v.object({ name: v.string(), bytes }));
const linking = { target: v.picklist(targetNames) };
const reading = { ...linking, name: v.string(), files: table(contents), includePaths: v.array(v.string()) };
const building = {
  ...reading,
  language: v.picklist(languageNames),
  level: v.picklist([0, 1, 2, 's']),
  strict: v.boolean(),
  userRam: v.union([v.literal('none'), v.object({ first: whole(0, 0xffff), last: whole(0, 0xffff) })]),
};

/** The parameters of each function. */
export const signatures = {
  compile: v.object({ source: contents, options: options({ ...building, emit: v.picklist(forms) }) }),
  assemble: v.object({ source: contents, options: options({ ...reading, defines: table(whole(-0x8000, 0xffff)) }) }),
  link: v.object({ objects: v.pipe(objects, v.nonEmpty('there has to be one')), options: options(linking) }),
  build: v.object({ source: contents, options: options(building) }),
  run: v.object({
    program: v.object({
      image: bytes,
      drive: v.optional(bytes),
      graphics: v.optional(bytes),
      debug: v.optional(bytes),
    }),
    options: options({
      ...linking,
      io: v.picklist(['hex', 'text']),
      input: contents,
      maxSteps: count,
      frames: count,
      buttons: v.array(whole(0, 0xff)),
      save: bytes,
      recordSound: v.boolean(),
    }),
  }),
};

export type Arguments<Name extends keyof typeof signatures> = v.InferOutput<(typeof signatures)[Name]>;

/** Gives nothing once it has reported what is wrong. */
export function checked<Output>(
  signature: v.GenericSchema<unknown, Output>,
  given: object,
  diagnostics: Diagnostics,
): Output | undefined {
  const result = v.safeParse(signature, given);
  for (const issue of result.issues ?? []) refuse(v.getDotPath(issue)!, issue.message, diagnostics);
  return result.success ? result.output : undefined;
}

export function refuse(argument: string, reason: string, diagnostics: Diagnostics): undefined {
  diagnostics.error('bad-argument', undefined, `cannot use ${argument}: ${reason}`);
  return undefined;
}
