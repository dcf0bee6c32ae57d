import { Diagnostics } from '../../source/diagnostics.js';
import type { FrontEnd } from '../front-end.js';
import { checkTypes } from './check.js';
import { ENDING, loadProgram } from './load.js';
import { resolveNames } from './scopes.js';
import { translate } from './translate/program.js';

export const flisp: FrontEnd = {
  ending: ENDING,
  translate(file, options, diagnostics) {
    const found = new Diagnostics();
    const loaded = loadProgram(file, options, found);
    const resolution = loaded && resolveNames(loaded, found);
    if (resolution) checkTypes(loaded.program, resolution, found);
    diagnostics.addInSourceOrder(found.all);
    if (!resolution || found.errorCount > 0) return undefined;
    return { tree: loaded.program, ...translate(loaded.program, resolution), io: 'text', needsNoUserRam: true };
  },
};
