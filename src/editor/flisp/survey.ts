/** Surveys a program of fLisp with the compiler's own scope analyser, whatever mistakes it has. */
import { entryOf } from '../../algorithms/maps.js';
import type { Parameter } from '../../frontends/flisp/ast.js';
import type { Binding } from '../../frontends/flisp/bindings.js';
import { loadProgram } from '../../frontends/flisp/load.js';
import { resolveNames } from '../../frontends/flisp/scopes.js';
import type { FrontEndOptions } from '../../frontends/front-end.js';
import { commentAbove, type Reference } from '../../library/reference.js';
import { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile, Span } from '../../source/source-file.js';
import type { Definition, Survey } from '../survey.js';

export function surveyFlisp(main: SourceFile, options: FrontEndOptions): Survey {
  const ignored = new Diagnostics();
  const loaded = loadProgram(main, options, ignored, true)!;
  const { bindings, functions } = resolveNames(loaded, ignored);
  const topLevel = new Map<Span, Span>();
  const forms = [...loaded.program.body];
  for (const form of forms) {
    if (form.kind === 'module') for (const inner of form.body) forms.push(inner);
    if (form.kind === 'let' || form.kind === 'var') topLevel.set(form.name.span, form.span);
  }

  const known = new Map<Binding, Definition>();
  const declared = [...functions.values()].map((binding) => [binding.form.name, binding] as const);
  return {
    mentions: [...declared, ...bindings].map(([{ span }, binding]) => ({
      span,
      definition: entryOf(known, binding, () => definitionOf(binding, topLevel)),
    })),
  };
}

/** `topLevel` has the forms that declare variables there, by the span of the name. */
function definitionOf(binding: Binding, topLevel: ReadonlyMap<Span, Span>): Definition {
  if (binding.kind === 'builtin') return { name: binding.name, kind: 'procedure', describe: () => undefined };
  if (binding.kind === 'variable') {
    const { text: name, span: place } = binding.name;
    const extent = topLevel.get(place) ?? (binding.role === 'var' ? place : undefined);
    return { name, kind: 'variable', place, extent, describe: () => referenceOf(spelt(binding), extent) };
  }
  const { name, parameters, span: extent } = binding.form;
  const describe = (): Reference => referenceOf(`(${[name.text, ...parameters.map(spelt)].join(' ')})`, extent);
  return { name: name.text, kind: 'procedure', place: name.span, extent, describe };
}

function spelt({ name, type }: Parameter): string {
  return name.text + (type ? `:${type}` : '');
}

function referenceOf(call: string, form: Span | undefined): Reference {
  return { call, text: form ? commentAbove(form.file.text, form.start, '#').join('\n').trim() : '' };
}
