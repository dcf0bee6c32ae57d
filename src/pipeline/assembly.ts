/** The steps from assembly text to a program, in memory. */
import { assemble, type AssembleOptions } from '../assembler/assemble.js';
import { link, type Linked, type LinkOptions } from '../linker/link.js';
import type { Diagnostics } from '../source/diagnostics.js';
import type { SourceFile } from '../source/source-file.js';

export { readDefines } from '../assembler/defines.js';
export { formatFlat } from '../linker/flat.js';
export { formatListing } from '../linker/listing.js';
export { formatMap, formatUsage } from '../linker/map.js';
export { assemble, type AssembleOptions, link, type Linked, type LinkOptions };

/** Every source is assembled, so that one run reports the errors of all. */
export function assembleAndLink(
  sources: readonly SourceFile[],
  options: AssembleOptions & LinkOptions,
  diagnostics: Diagnostics,
): Linked | undefined {
  const objects = sources.map((source) => assemble(source, options, diagnostics));
  return objects.every((object) => object !== undefined) ? link(objects, options, diagnostics) : undefined;
}
