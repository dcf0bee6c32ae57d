/**
 * The readers of PNG and CSV, each loaded at its first use, so that a program without pictures never waits for them.
 * A build is synchronous, and only CommonJS can load a module in the middle of one.
 */
/* eslint-disable @typescript-eslint/no-require-imports, no-restricted-globals */
export = {
  png: (): typeof import('pngjs').PNG => require('pngjs').PNG,
  zlib: (): Pick<typeof import('fflate'), 'unzlibSync'> => require('fflate'),
  csv: (): typeof import('papaparse') => require('papaparse'),
};
