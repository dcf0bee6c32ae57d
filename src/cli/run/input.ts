/** Where a program's input comes from. Nothing is read before it is asked for. */
import { read } from 'node:fs';
import { promisify } from 'node:util';
import { Descriptor, StreamError } from '../streams.js';
import { describeError, errorCode } from '../system-errors.js';

/** Gives the next bytes: none at the end, and nothing if the wait was interrupted. */
export type InputSource = () => Promise<Uint8Array | undefined>;

const CHUNK_BYTES = 0x10000;
const RETRY_MILLISECONDS = 5;

export function inputOf(bytes: Uint8Array): InputSource {
  const chunks = [bytes];
  return async () => chunks.pop() ?? new Uint8Array();
}

/** Waits off the main thread, so that signals are still handled. Each call reuses the memory of the last. */
export function standardInput(): () => Promise<Uint8Array> {
  const buffer = new Uint8Array(CHUNK_BYTES);
  return async () => {
    for (;;) {
      try {
        const { bytesRead } = await promisify(read)(Descriptor.INPUT, buffer, 0, buffer.length, null);
        return buffer.subarray(0, bytesRead);
      } catch (error) {
        // Windows reports the end of a pipe as an error, and another process may have made it non-blocking.
        if (errorCode(error) === 'EOF') return new Uint8Array();
        if (errorCode(error) !== 'EAGAIN') throw new StreamError(`cannot read standard input: ${describeError(error)}`);
        await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
      }
    }
  };
}

/** The same bytes, but never past the end of a line, so that two readers can take turns. */
export function byLines(source: () => Promise<Uint8Array>): () => Promise<Uint8Array> {
  let rest: Uint8Array = new Uint8Array();
  return async () => {
    if (rest.length === 0) rest = await source();
    const line = rest.subarray(0, rest.indexOf(0x0a) + 1 || rest.length);
    rest = rest.subarray(line.length);
    return line;
  };
}
