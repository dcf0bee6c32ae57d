const compiled = new Map<string, string>();

/**
 * The assembly of the evaluators that have been compiled with the default options, by language and target. Compiling
 * one takes longer than all the rest of a build, so for the bundled commands tools/package/precompile.ts does it beforehand.
 */
export function compiledEvaluators(): Map<string, string> {
  return compiled;
}
