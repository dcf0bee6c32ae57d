/** Every procedure that the compiler itself knows, by name. */
import * as core from '../../../core/core.js';
import { type Builtin, userBuiltins } from './builtins.js';
import { dataBuiltins } from './builtins-data.js';
import { imageBuiltins } from './builtins-images.js';
import { internalBuiltins } from './builtins-internal.js';

/** The address of the table of the symbols' names, which only `Literals` knows. */
export const SYMBOL_NAMES = '%symbol-names';

export const builtins: ReadonlyMap<string, Builtin> = new Map([
  ...userBuiltins,
  ...dataBuiltins,
  ...internalBuiltins,
  ...imageBuiltins,
  [SYMBOL_NAMES, { arity: 0, extension: false, expand: (_, site) => core.values(site) }],
]);
