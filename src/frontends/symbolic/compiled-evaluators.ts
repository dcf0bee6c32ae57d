const compiled = new Map<string, string>();

/**
 * What is known of the evaluators without extensions: under `hlisp gear` the assembly for the default options, and under
 * `hlisp symbols` the JSON of the names that it numbers. To translate and compile one takes longer than all the rest of a
 * build, so for the bundled commands tools/package/precompile.ts does it beforehand.
 */
export function compiledEvaluators(): Map<string, string> {
  return compiled;
}
