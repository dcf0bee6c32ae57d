import { SymbolTable } from '../../core/symbols.js';
import type { IoMode } from '../../machine/targets.js';
import { FIRST_SYMBOL } from '../../runtime/layout.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { FrontEnd, FrontEndOptions, Translation } from '../front-end.js';
import { type Analysed, analyseEloquent } from './analyse.js';
import { printExpanded } from './expanded/print.js';
import type { Resolution } from './scopes/resolution.js';
import { builtins } from './translate/builtins-all.js';
import { checkSymbolsFit, Literals, notesOn } from './translate/literals.js';
import { translate } from './translate/translate.js';

export const eloquent: FrontEnd = {
  ending: '.h5elq',
  translate(file, options, diagnostics) {
    const analysed = analyseEloquent(file, { ...options, builtins }, diagnostics);
    return analysed && translateAnalysed(analysed, options, diagnostics);
  },
};

export function translateAnalysed(
  analysed: Analysed,
  options: FrontEndOptions,
  diagnostics: Diagnostics,
): Translation | undefined {
  const { program, resolution } = analysed;
  const symbols = new SymbolTable(options.mostSymbols);
  const translated = translate(program, resolution, { literals: new Literals(symbols) });
  if (!checkSymbolsFit(symbols, diagnostics)) return undefined;
  return {
    tree: program,
    expanded: () => printExpanded(program, resolution),
    program: { ...translated, symbolLimit: FIRST_SYMBOL + symbols.symbolCount },
    notes: [...notesOn(symbols), ...(analysed.leaves.isDecimal ? ['decimal'] : [])],
    io: ioModeOf(resolution),
  };
}

/** A program speaks text if it uses any part of the library that does. */
export function ioModeOf({ library }: Resolution): IoMode {
  return library.some(({ span }) => /\/text[^/]*$/.test(span.file.name)) ? 'text' : 'hex';
}
