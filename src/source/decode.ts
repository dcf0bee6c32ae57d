/** Turns bytes into text, however an editor saved them, and back. */

/** `reason` completes "cannot read NAME: ". */
export type Decoded =
  | { readonly kind: 'text'; readonly text: string; readonly storage: Storage }
  | { readonly kind: 'unreadable'; readonly reason: string };

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** How a text was stored. */
export interface Storage {
  readonly encoding: Encoding | 'windows-1252';
  /** What is no part of the text: a byte order mark before it, and a control-Z after it. */
  readonly before: string;
  readonly after: string;
}

const marks: readonly (readonly [Encoding, readonly number[]])[] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

const utf32Marks = [
  [0xff, 0xfe, 0, 0],
  [0, 0, 0xfe, 0xff],
];

/** Bytes 80 to 9F of Windows-1252. Node 20's TextDecoder reads them as Latin-1, unlike a browser's. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

/** How many characters from the start decide whether a file is text. */
const SAMPLE = 4096;

export function decode(bytes: Uint8Array): Decoded {
  const startsWith = (mark: readonly number[]): boolean => mark.every((byte, index) => bytes[index] === byte);
  if (utf32Marks.some(startsWith)) return { kind: 'unreadable', reason: 'it is in UTF-32; save it as UTF-8' };

  const marked = marks.find(([, mark]) => startsWith(mark))?.[0];
  const [encoding, text] = marked ? [marked, decodeAs(marked, bytes)] : decodeUnmarked(bytes);
  if (marked && text === undefined) {
    return { kind: 'unreadable', reason: `it is marked as ${marked.toUpperCase()}, but is damaged or cut short` };
  }
  if (text === undefined || isBinary(text)) return { kind: 'unreadable', reason: 'it is a binary file, not text' };
  // DOS editors end a file with control-Z.
  const after = text.endsWith('\x1A') ? '\x1A' : '';
  const storage = { encoding, before: marked ? '\uFEFF' : '', after };
  return { kind: 'text', text: text.slice(0, text.length - after.length), storage };
}

/** The reverse of `decode`, for a text that has no characters but ASCII and those that were decoded. */
export function encode(text: string, { encoding, before, after }: Storage): Uint8Array {
  const whole = before + text + after;
  if (encoding === 'utf-8') return new TextEncoder().encode(whole);
  if (encoding === 'windows-1252') {
    return Uint8Array.from(whole, (each) =>
      WINDOWS_1252.includes(each) ? 0x80 + WINDOWS_1252.indexOf(each) : each.charCodeAt(0),
    );
  }
  const view = new DataView(new ArrayBuffer(2 * whole.length));
  for (let at = 0; at < whole.length; at++) view.setUint16(2 * at, whole.charCodeAt(at), encoding === 'utf-16le');
  return new Uint8Array(view.buffer);
}

function decodeUnmarked(bytes: Uint8Array): [Storage['encoding'], string | undefined] {
  if (!bytes.includes(0)) {
    const text = decodeAs('utf-8', bytes);
    return text === undefined ? ['windows-1252', decodeWindows1252(bytes)] : ['utf-8', text];
  }

  // Text holds a zero byte only in UTF-16, as the high half of a character that is most often ASCII.
  const little = decodeAs('utf-16le', bytes) ?? '';
  const big = decodeAs('utf-16be', bytes) ?? '';
  const isLittle = asciiShare(little) >= asciiShare(big);
  const text = isLittle ? little : big;
  return [isLittle ? 'utf-16le' : 'utf-16be', asciiShare(text) >= 1 / 16 ? text : undefined];
}

function decodeAs(encoding: Encoding, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeWindows1252(bytes: Uint8Array): string {
  const units = new Uint8Array(bytes.length * 2);
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    const code = byte >= 0x80 && byte <= 0x9f ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte;
    units[2 * at] = code;
    units[2 * at + 1] = code >> 8;
  }
  return new TextDecoder('utf-16le').decode(units);
}

function asciiShare(text: string): number {
  const sample = text.slice(0, SAMPLE);
  return (sample.match(/[\t-\r -~]/g)?.length ?? 0) / Math.max(sample.length, 1);
}

/** A stray control character leaves a file text, so that the lexer can point at it. */
function isBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE);
  const controls = sample.match(/[^\t-\r -\uFFFF]/g)?.length ?? 0;
  return text.includes('\0') || (controls > 2 && controls > sample.length / 20);
}
