/** The whole front end up to translation, with the mistakes of syntax and of scope reported in one run. */
import { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile } from '../../source/source-file.js';
import type { Program } from './ast.js';
import { draftProgram, type ParseOptions } from './parse/includes.js';
import type { Resolution } from './scopes/resolution.js';
import { analyseScopes, type ScopeOptions } from './scopes/analyser.js';

export interface Analysed {
  readonly program: Program;
  readonly resolution: Resolution;
}

export function analyseEloquent(
  file: SourceFile,
  options: ParseOptions & ScopeOptions,
  diagnostics: Diagnostics,
): Analysed | undefined {
  const found = new Diagnostics();
  const draft = draftProgram(file, options, found);
  const resolution = draft && analyseScopes(draft.program, options, found, draft.doubtful);
  if (draft && resolution && found.errorCount === 0) {
    diagnostics.addInSourceOrder(found.all);
    return { program: draft.program, resolution };
  }
  // A definition may seem unused only because its use was in a malformed form.
  diagnostics.addInSourceOrder(found.all.filter(({ severity }) => severity === 'error'));
  return undefined;
}
