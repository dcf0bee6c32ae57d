/** Reads the files that the user has chosen or dropped. */
import { unzipSync } from 'fflate';
import type { Decoded } from '../../machine/formats/container.js';
import { MAX_SOURCE_BYTES } from '../../source/load.js';

export interface GivenFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** What archivers and version control leave in a folder. */
const LITTER = /(^|\/)(\.[^./]|__MACOSX\/)|\/$/;

/** A ZIP archive stands for the files in it. The problem is a whole sentence. */
export async function readFiles(files: readonly File[]): Promise<Decoded<GivenFile[]>> {
  const read: GivenFile[] = [];
  let room = MAX_SOURCE_BYTES;
  for (const file of files) {
    const refusal = (reason: string): Decoded<never> => ({ problem: `Cannot open ${file.name}: ${reason}.` });
    const buffer = (room -= file.size) < 0 ? undefined : await file.arrayBuffer().catch(() => undefined);
    if (!buffer) return refusal('it is too large, or not a file');
    const bytes = new Uint8Array(buffer);
    try {
      const entries = /\.zip$/i.test(file.name)
        ? unzipSync(bytes, { filter: ({ name, originalSize }) => !LITTER.test(name) && (room -= originalSize) >= 0 })
        : { [file.name]: bytes };
      for (const [name, contents] of Object.entries(entries)) read.push({ name, bytes: contents });
    } catch {
      return refusal('it is cut short or damaged');
    }
    if (room < 0) return refusal('what it holds is too large');
  }
  const twin = read.find(({ name }, at) => read.findIndex((other) => other.name === name) < at);
  if (!twin) return { value: read };
  return {
    problem: `Cannot open two files called ${twin.name}: a browser does not tell their folders. Open a ZIP of the project.`,
  };
}
