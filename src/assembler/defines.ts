import { Diagnostics } from '../source/diagnostics.js';
import { SourceFile } from '../source/source-file.js';
import { assemble } from './assemble.js';

/**
 * The constants that `-D NAME=VALUE` options define, or what is wrong with one. A value may use the names before it,
 * and is 1 if it is left out. Of two definitions of a name, the last holds.
 */
export function readDefines(options: readonly string[]): Map<string, number> | string {
  const defines = new Map<string, number>();
  for (const option of options) {
    const [, name, value = '1'] = /^([a-z_][\w.$]*)(?:=([^\r\n]+))?$/i.exec(option) ?? [];
    if (!name) return `-D takes NAME or NAME=VALUE, not '${option}'`;
    const diagnostics = new Diagnostics();
    const object = assemble(new SourceFile('-D', `.set ${name}, (${value})`), { defines }, diagnostics);
    const term = object?.terms[object.symbols.findLast((symbol) => symbol.name === name)?.term ?? -1];
    if (term?.kind !== 'number') return `-D ${option}: ${diagnostics.all[0]?.message ?? 'the value is not a constant'}`;
    defines.set(name, term.value);
  }
  return defines;
}
