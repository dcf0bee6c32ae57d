/** The standard streams, used synchronously: what was written has arrived when the call returns. */
import { fstatSync, readSync, writeSync } from 'node:fs';
import { describeError, errorCode } from './system-errors.js';

export const Descriptor = { INPUT: 0, OUTPUT: 1, ERROR: 2 } as const;

/** Thrown when nobody reads standard output any more. `runCommand` then ends quietly. */
export class ClosedPipe extends Error {}

/** Thrown when a stream fails, as on a full disk. `runCommand` reports the message. */
export class StreamError extends Error {}

/** Another process may have made a shared descriptor non-blocking, and then waiting is up to us. */
function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN' && errorCode(error) !== 'EINTR') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function writeAll(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let at = 0; at < bytes.length;) at += patiently(() => writeSync(descriptor, bytes, at));
}

/** Waits for at least one byte, and returns how many came: 0 only at the end. */
export function readSome(descriptor: number, buffer: Uint8Array): number {
  try {
    return patiently(() => readSync(descriptor, buffer));
  } catch (error) {
    // Windows reports the end of a pipe as an error.
    if (errorCode(error) === 'EOF') return 0;
    throw error;
  }
}

export function writeStandardOutput(data: string | Uint8Array): void {
  try {
    writeAll(Descriptor.OUTPUT, data);
  } catch (error) {
    if (errorCode(error) === 'EPIPE') throw new ClosedPipe();
    throw new StreamError(`cannot write to standard output: ${describeError(error)}`);
  }
}

export function writeStandardError(text: string): void {
  try {
    writeAll(Descriptor.ERROR, text);
  } catch {
    // There is nowhere left to say so, and the exit code still tells how the command went.
  }
}

/** Loading `node:tty` costs a tenth of a bare start, so a file or a pipe is told without it. */
export function isTerminal(descriptor: number): boolean {
  return fstatSync(descriptor).isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(descriptor);
}

/** Follows no-color.org and force-color.org. */
export function wantsColour(descriptor: number): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR) return FORCE_COLOR !== '0';
  return isTerminal(descriptor) && TERM !== 'dumb';
}
