/** Reads the Eloquent files that `(source FILE)` names. */
import type { Diagnostics } from '../../source/diagnostics.js';
import { decodeSource, findInclude, includeCandidates, includedName } from '../../source/load.js';
import type * as eloquent from '../eloquent/ast.js';
import { parseEloquent } from '../eloquent/parse/includes.js';
import type { FrontEndOptions } from '../front-end.js';
import type { Extension, Name } from '../symbolic/language.js';
import type { TopLevelForm } from './ast.js';

/** A file that is named twice is taken once. */
export function readSources(
  forms: readonly TopLevelForm[],
  options: FrontEndOptions,
  diagnostics: Diagnostics,
): Extension[] {
  const seen = new Set<string>();
  const read = ({ name, span }: Name): Extension | undefined => {
    if (/\.[ch]$/i.test(name)) {
      return void diagnostics.error(
        'c-source',
        span,
        `${name} is C, which H5VM cannot run: here a source is Eloquent`,
        {
          fix: 'write the primitives in a .h5elq file, and register each with vsl-primitive',
        },
      );
    }
    const candidates = includeCandidates(name, span.file.name, options.includePaths);
    const found = findInclude(options.host, candidates, span, diagnostics);
    if (!found || seen.has(found.identity)) return undefined;
    seen.add(found.identity);
    const file = decodeSource(found, span, diagnostics, includedName(name, span.file, found));
    const program = file && parseEloquent(file, { ...options, strict: false }, diagnostics);
    return program && { program, names: namesIn(program), identity: found.identity };
  };
  return forms.flatMap((form) => (form.kind === 'source' ? form.files.flatMap((name) => read(name) ?? []) : []));
}

/** The strings of a program that could be read as symbols. */
function namesIn({ forms }: eloquent.Program): string[] {
  const names = new Set<string>();
  const decoder = new TextDecoder();
  const waiting: (eloquent.Expression | eloquent.Datum)[] = [...forms];
  for (const node of waiting) {
    for (const part of partsOf(node)) waiting.push(part);
    if (node.kind !== 'list') continue;
    const bytes = node.items.flatMap((item) => (item.kind === 'scalar' ? item.value : []));
    const text = bytes.length === node.items.length ? decoder.decode(Uint8Array.from(bytes)) : '';
    if (/^[^\s()\p{Cc}\uFFFD]+$/u.test(text)) names.add(text);
  }
  return [...names];
}

function partsOf(node: eloquent.Expression | eloquent.Datum): readonly (eloquent.Expression | eloquent.Datum)[] {
  switch (node.kind) {
    case 'literal':
      return [node.datum];
    case 'list':
      return node.items;
    case 'if':
      return [node.test, node.onFalse, node.onTrue];
    case 'define':
    case 'assign':
      return [node.value];
    case 'call':
      return [node.operator, ...node.operands];
    default:
      return 'forms' in node ? node.forms : [];
  }
}
