/** What `--format` can write. */
import { formatFlat, type Linked } from '../../pipeline/assembly.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import { pageWriter } from '../web/files.js';

export interface Format {
  readonly ending: string;
  /** The files that go beside it. Those that the program does not need are removed, so that none is stale. */
  readonly companions: readonly ('.h5drive' | '.h5grom' | '.h5dbg')[];
  /** `title` is the name of the first input, without its folder and its ending. */
  write(program: Linked, title: string, diagnostics: Diagnostics): string | Uint8Array | undefined;
}

const table = {
  bin: { ending: '.h5bin', companions: ['.h5drive', '.h5grom', '.h5dbg'], write: ({ image }) => image },
  flat: {
    ending: '.h5flat',
    companions: ['.h5drive', '.h5grom'],
    write: ({ image }, _title, diagnostics) => formatFlat(image, diagnostics),
  },
  html: { ending: '.html', companions: [], write: (program, title) => pageWriter().playerPage(program, title) },
} satisfies Record<string, Format>;

export type FormatName = keyof typeof table;
export const formats: Readonly<Record<FormatName, Format>> = table;
export const formatNames = Object.keys(table) as readonly FormatName[];
