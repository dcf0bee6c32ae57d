/** Damages objects, images, drives and debug files. A reader must refuse each, or give what is safe to use. */
import fc from 'fast-check';
import { ok } from 'node:assert';
import { type ContainerFormat, seal } from '../../src/machine/formats/container.js';
import { debugFormat, decodeDebugFile, encodeDebugFile } from '../../src/machine/formats/debug-file.js';
import { decodeDrive, decodeImage, encodeDrive } from '../../src/machine/formats/image.js';
import { decodeObjectFile, encodeObjectFile, objectFormat } from '../../src/machine/formats/object-file.js';
import { targets } from '../../src/machine/targets.js';
import { disassemble } from '../../src/pipeline/disassembly.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { assembleSample, linkFully, samples } from './assembly.js';

interface Specimen {
  readonly bytes: Uint8Array;
  readonly format?: ContainerFormat;
  /** Reads the file and uses it. Gives whether it was accepted. */
  use(bytes: Uint8Array): boolean;
}

function specimensOf(sample: string): Specimen[] {
  const object = assembleSample(sample, new Diagnostics());
  const program = linkFully(object, new Diagnostics());
  ok(object && program, `a sample does not build:\n${sample}`);
  const { image, drive, debug } = program;
  const target = targets[debug.target];
  const reader =
    <Value>(decode: (bytes: Uint8Array) => Value | undefined, use: (value: Value) => unknown) =>
    (bytes: Uint8Array): boolean => {
      const value = decode(bytes);
      if (value) use(value);
      return value !== undefined;
    };
  return [
    {
      bytes: encodeObjectFile(object),
      format: objectFormat,
      use: reader(
        (bytes) => decodeObjectFile(bytes, 'main.h5obj').value,
        (each) => linkFully(each, new Diagnostics()),
      ),
    },
    {
      bytes: encodeDebugFile(debug),
      format: debugFormat,
      use: reader(
        (bytes) => decodeDebugFile(bytes).value,
        (each) => disassemble(image, { target, debug: each }),
      ),
    },
    {
      bytes: image,
      use: reader(
        (bytes) => decodeImage(bytes).value,
        (each) => disassemble(each, { target, debug }),
      ),
    },
    {
      bytes: encodeDrive(drive),
      use: reader(
        (bytes) => decodeDrive(bytes, target).value,
        (each) => disassemble(image, { target, drive: each }),
      ),
    },
  ];
}

const numbers = [0, 1, 2, 3, 5, 9, -1, 0.5, 0x100, 0x3fff, 0x4000, 0xffff, 0x10000, 0x7fffffff, -0x80000000, 1e300];
const others = ['', 'main', 'code', 'ram', 'drive', 'rest', 'entry', 'keep', 'branch', 'byte', '/', null, true, [], {}];

/** Each gives a place in a file's JSON a new value, or a copy of what is at another place. */
const edit = fc.noBias(
  fc.tuple(
    fc.nat(),
    fc.oneof(fc.constantFrom(...numbers), fc.constantFrom<unknown>(...others)),
    fc.option(fc.nat(), { freq: 2 }),
  ),
);

type Place = readonly [Record<string, unknown>, string];

function placesIn(value: unknown): Place[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]): Place[] => [[value as Place[0], key], ...placesIn(inner)]);
}

/** Damage that the checksum cannot see, as a faulty tool would do it. */
function reseal(
  bytes: Uint8Array,
  format: ContainerFormat,
  edits: readonly (readonly [number, unknown, number | null])[],
): Uint8Array {
  const contents: unknown = JSON.parse(new TextDecoder().decode(bytes.subarray(bytes.indexOf(10))));
  const places = placesIn(contents);
  for (const [to, value, from] of edits) {
    const [[holder, key], [source, sourceKey]] = [to, from ?? 0].map((index) => places[index % places.length]);
    holder[key] = structuredClone(from === null ? value : source[sourceKey]);
  }
  return seal(format, contents);
}

/** Checks `runs` files, and gives how many were accepted. */
export function fuzzStoredFiles(runs: number, seed?: number): number {
  let accepted = 0;
  const specimen = fc.noBias(fc.constantFrom(...samples.flatMap(specimensOf)));
  const edits = fc.array(edit, { minLength: 1, maxLength: 2 });
  const property = fc.property(
    specimen,
    edits,
    fc.nat(),
    fc.nat(254),
    ({ bytes, format, use }, changes, where, flip) => {
      const at = where % Math.max(1, bytes.length);
      const damaged = [bytes.subarray(0, at), bytes.map((byte, index) => (index === at ? byte ^ (flip + 1) : byte))];
      for (const each of damaged) ok(!use(each) || !format, 'damage went unnoticed');
      if (format && use(reseal(bytes, format, changes))) accepted++;
    },
  );
  fc.assert(property, { numRuns: runs, seed, includeErrorInReport: true });
  return accepted;
}
