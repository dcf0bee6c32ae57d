import { getSystemErrorMap } from 'node:util';

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error ? (error as NodeJS.ErrnoException).code : undefined;
}

const reasons = new Map([
  ['EISDIR', 'it is a folder'],
  ['ENOENT', 'there is no such folder'],
  ['ENOTDIR', 'a part of its path is not a folder'],
  ['ENOSPC', 'the disk is full (no space left on device)'],
  ['ERR_INVALID_ARG_VALUE', 'no file can have that name'],
]);

/** Completes "cannot write NAME: ", without Node's code and the name of the call that failed. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { code = '', errno = 0 } = error as NodeJS.ErrnoException;
  return reasons.get(code) ?? getSystemErrorMap().get(errno)?.[1] ?? error.message;
}
