/** The `.h5obj` format. See docs/low-level/formats.md. */
import * as v from 'valibot';
import { operators } from '../arithmetic.js';
import { deviceNames } from '../devices.js';
import { targetNames } from '../targets.js';
import { type ContainerFormat, damaged, type Decoded, integerSchema, seal, tableSchema, unseal } from './container.js';
import * as tables from './debug-tables.js';
import type { ObjectFile, Section, Term } from './object.js';
import { codeFields, dataFields, sectionFlags, spaces, wordsPerAddress } from './object.js';

export const objectFormat: ContainerFormat = { magic: 'h5obj', version: 2, description: 'an object file' };

export function encodeObjectFile(object: ObjectFile): Uint8Array {
  const hasDevices = object.devices.length > 0;
  const contents = {
    target: object.target,
    io: object.io,
    devices: hasDevices ? object.devices : undefined,
    generated: object.generated,
    sections: object.sections.map(storeSection),
    terms: object.terms.map(storeTerm),
    symbols: object.symbols.map(({ name, term, exported, location }) =>
      exported ? [name, term, tables.storeLocation(location)] : [name, term],
    ),
    assertions: object.assertions.map(({ term, message, location }) => [term, message, tables.storeLocation(location)]),
    reserved: object.reserved.map(({ first, last }) => [first, last]),
    files: tables.storeFiles(object.files),
    scopes: tables.storeScopes(object.scopes),
  };
  return seal(objectFormat, contents, hasDevices || object.sections.some(({ space }) => space === 'graphics') ? 2 : 1);
}

function storeSection(section: Section): unknown {
  const { name, space, size, flags, at, align, words, verbatim } = section;
  return {
    ...{ name, space, size, flags, at, align, location: tables.storeLocation(section.location), words, verbatim },
    patches: section.patches.map(({ offset, field, term }) => [offset, field, term]),
    lines: tables.storeLines(section.lines),
    notes: section.notes.map(({ offset, kind, operands }) => [offset, kind, ...operands]),
  };
}

function storeTerm(term: Term): unknown {
  switch (term.kind) {
    case 'number':
      return term.value;
    case 'import':
      return term.name;
    case 'address':
      return ['address', term.section, term.offset];
    case 'end':
      return ['end', term.section];
    case 'operation':
      return [term.operator, term.left, term.right];
  }
}

export function decodeObjectFile(bytes: Uint8Array, name: string): Decoded<ObjectFile> {
  const decoded = unseal(objectFormat, bytes, objectSchema());
  if (!decoded.value) return decoded;
  const object = { ...decoded.value, name };
  const part = invalidPart(object);
  return part ? damaged(`${part} is not valid`) : { value: object };
}

const index = integerSchema(0);
const cell = integerSchema(0, 0xffff);

function objectSchema(): v.GenericSchema<unknown, Omit<ObjectFile, 'name'>> {
  const symbol = v.union([
    v.pipe(
      v.strictTuple([v.string(), index]),
      v.transform(([name, term]) => ({ name, term, exported: false })),
    ),
    v.pipe(
      v.strictTuple([v.string(), index, tables.locationSchema()]),
      v.transform(([name, term, location]) => ({ name, term, exported: true, location })),
    ),
  ]);
  const assertion = v.pipe(
    v.strictTuple([index, v.string(), tables.locationSchema()]),
    v.transform(([term, message, location]) => ({ term, message, location })),
  );
  const range = v.pipe(
    v.strictTuple([cell, cell]),
    v.transform(([first, last]) => ({ first, last })),
  );
  return v.object({
    target: v.optional(v.picklist(targetNames)),
    io: v.optional(v.picklist(['hex', 'text'])),
    devices: v.optional(v.array(v.picklist(deviceNames)), []),
    generated: v.boolean(),
    sections: v.array(sectionSchema()),
    terms: v.array(termSchema()),
    symbols: v.array(symbol),
    assertions: v.array(assertion),
    reserved: v.array(range),
    files: tables.filesSchema(),
    scopes: tables.scopesSchema(),
  });
}

function sectionSchema(): v.GenericSchema<unknown, Section> {
  const patch = v.pipe(
    v.strictTuple([index, v.picklist([...codeFields, ...dataFields]), index]),
    v.transform(([offset, field, term]) => ({ offset, field, term })),
  );
  const note = v.pipe(
    v.tupleWithRest([index, v.string()], v.union([index, v.string()])),
    v.transform(([offset, kind, ...operands]) => ({ offset, kind, operands })),
  );
  return v.object({
    name: v.string(),
    space: v.picklist(spaces),
    size: index,
    flags: v.array(v.picklist(sectionFlags)),
    at: v.optional(cell),
    align: integerSchema(1, 0xffff),
    location: tables.locationSchema(),
    words: tableSchema(1),
    verbatim: tableSchema(1),
    patches: v.array(patch),
    lines: tables.linesSchema(),
    notes: v.array(note),
  });
}

function termSchema(): v.GenericSchema<unknown, Term> {
  const signed = integerSchema(-0x80000000);
  return v.union([
    v.pipe(
      v.strictTuple([v.literal('address'), index, signed]),
      v.transform(([kind, section, offset]): Term => ({ kind, section, offset })),
    ),
    v.pipe(
      signed,
      v.transform((value): Term => ({ kind: 'number', value })),
    ),
    v.pipe(
      v.string(),
      v.transform((name): Term => ({ kind: 'import', name })),
    ),
    v.pipe(
      v.strictTuple([v.literal('end'), index]),
      v.transform(([kind, section]): Term => ({ kind, section })),
    ),
    v.pipe(
      v.strictTuple([v.picklist(operators), index, index]),
      v.transform(([operator, left, right]): Term => ({ kind: 'operation', operator, left, right })),
    ),
  ]);
}

/** The first part that refers to something which is not there. */
function invalidPart(object: ObjectFile): string | undefined {
  const { sections, terms } = object;
  const isValidTerm = (term: Term, at: number): boolean =>
    term.kind === 'operation'
      ? term.left < at && term.right < at
      : !('section' in term) || term.section < sections.length;
  const areKnown = (entries: ObjectFile['symbols'] | ObjectFile['assertions']): boolean =>
    entries.every(({ term, location }) => term < terms.length && tables.isKnownLocation(object, location));
  const verdicts = {
    scopes: tables.areValidScopes(object),
    terms: terms.every(isValidTerm),
    symbols: areKnown(object.symbols),
    assertions: areKnown(object.assertions),
    reserved: object.reserved.every(({ first, last }) => first <= last),
    sections: sections.every((section) => isValidSection(section, object)),
  };
  return Object.entries(verdicts).find(([, isValid]) => !isValid)?.[0];
}

function isValidSection(section: Section, object: ObjectFile): boolean {
  const { space, size, flags, words, patches, lines, notes } = section;
  const fields: readonly string[] = { code: codeFields, drive: dataFields, graphics: dataFields, ram: [] }[space];
  const isTerm = (term: number): boolean => term < object.terms.length;
  return (
    (space === 'code' || !flags.some((flag) => flag === 'entry' || flag === 'first')) &&
    (!flags.includes('rest') || (space === 'ram' && section.at === undefined)) &&
    words.length === size * wordsPerAddress[space] &&
    words.every((word, at) => word <= (space === 'code' && at % wordsPerAddress.code === 0 ? 0xff : 0xffff)) &&
    patches.every(({ offset, field, term }) => offset < size && fields.includes(field) && isTerm(term)) &&
    notes.every(
      ({ offset, operands }) => offset <= size && operands.every((o) => typeof o === 'string' || isTerm(o)),
    ) &&
    lines.every(({ address }) => address < size) &&
    tables.areValidLines(object, lines) &&
    tables.isKnownLocation(object, section.location)
  );
}
