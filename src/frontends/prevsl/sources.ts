/** Reads the Eloquent files that `(source FILE)` names. */
import { Text } from '../../../grammar/eloquent/tokens.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import { decodeSource, findInclude, includeCandidates, includedName } from '../../source/load.js';
import { ProgramReader } from '../eloquent/parse/includes.js';
import { stringText } from '../eloquent/parse/strings.js';
import { formsWithin, itemsOf, type Token } from '../eloquent/parse/token.js';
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
    if (!file) return undefined;
    const errorsBefore = diagnostics.errorCount;
    const code = new ProgramReader(file, { ...options, strict: false }, diagnostics).readMain();
    if (diagnostics.errorCount > errorsBefore) return undefined;
    return { forms: code, span: file.span(0, file.text.length), names: namesIn(code), identity: found.identity };
  };
  return forms.flatMap((form) => (form.kind === 'source' ? form.files.flatMap((name) => read(name) ?? []) : []));
}

/** The strings and lists of bytes in a program that could be read as symbols. */
function namesIn(forms: readonly Token[]): string[] {
  const texts = [...formsWithin(forms)].map((form) => {
    if (form.tokenType === Text) return stringText(form.image);
    const bytes = itemsOf(form)?.map(({ value }) => value) ?? [];
    return bytes.every((byte) => byte !== undefined) ? new TextDecoder().decode(Uint8Array.from(bytes)) : '';
  });
  return [...new Set(texts)].filter((text) => /^[^\s()\p{Cc}\uFFFD]+$/u.test(text));
}
