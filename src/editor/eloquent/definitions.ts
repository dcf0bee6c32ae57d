/** The scope analyser's variables, as an editor's definitions. */
import { entryOf } from '../../algorithms/maps.js';
import { mangle } from '../../core/routines.js';
import {
  type Define,
  type DefineRecord,
  type Expression,
  type Lambda,
  type Name,
  partsOf,
  type Program,
  type RecordProcedure,
} from '../../frontends/eloquent/ast.js';
import { procedureName } from '../../frontends/eloquent/parse/records.js';
import type { ScopeAnalyser } from '../../frontends/eloquent/scopes/analyser.js';
import type { Binding } from '../../frontends/eloquent/scopes/binding.js';
import { userBuiltins } from '../../frontends/eloquent/translate/builtins.js';
import { bundledLibrary } from '../../library/library.js';
import { libraryReference, type Reference, referenceAt } from '../../library/reference.js';
import { outermostUse, type Span } from '../../source/source-file.js';
import { type Definition, type Mention, textAt } from '../survey.js';

const PREDEFINED = 'it is predefined';

export class Definitions {
  /** The names of records and of their fields, which are no variables. */
  readonly recordNames: Mention[] = [];
  private readonly known = new Map<Binding, Definition>();

  constructor(
    program: Program,
    private readonly analyser: ScopeAnalyser,
    macros: ReadonlyMap<Binding, Span>,
  ) {
    for (const [binding, span] of macros) this.add(binding.declaration, 'macro', span);
    const forms: Expression[] = [...program.forms];
    for (const form of forms) {
      if (form.kind === 'define') this.addDefine(form);
      if (form.kind === 'define-record') this.addRecord(form);
      else for (const part of partsOf(form)) forms.push(part);
    }
    for (const [lambda, self] of analyser.selves) {
      const { file, start } = lambda.span;
      const describe = (): Reference => ({ call: callOf('self', lambda), text: 'The procedure that this stands in.' });
      this.known.set(self, {
        name: 'self',
        kind: 'procedure',
        place: file.span(start, start + 1),
        describe,
        fixed: PREDEFINED,
      });
    }
  }

  of(binding: Binding): Definition {
    const { name, role, declaration } = binding;
    if (this.analyser.environment.predefined.isFixed(binding)) return predefined(name);
    const text = role === 'parameter' ? 'A parameter.' : '';
    return entryOf(this.known, binding, () => ({
      name,
      kind: 'variable',
      place: declaration?.span,
      describe: () => ({ call: name, text }),
    }));
  }

  private addDefine({ name, value, span }: Define): void {
    if (value.kind === 'lambda') this.add(name, 'procedure', span, callOf(name.text, value));
    else if (value.kind !== 'extern') this.add(name, 'variable', span);
    else {
      const operands = Array.from({ length: Math.min(value.arity, 0xff) }, (_, at) => ` arg${at + 1}`);
      this.add(name, 'procedure', span, `(${name.text}${operands.join('')})`, {
        link: { symbol: mangle(name.text), isExported: false },
        fixed: 'its assembly exports it by this name',
      });
    }
  }

  private addRecord({ type, forms, span }: DefineRecord): void {
    const part = (name: string, kind: 'record' | 'field', place: Span): Definition => {
      const extent = kind === 'record' ? extentOf(place, span) : place;
      const describe = (): Reference => ({ ...referenceAt(span.file, span.start, name), call: name });
      const definition = { name, kind, place, extent: place.expansion ? undefined : extent, describe };
      if (textAt(place) === name) this.recordNames.push({ span: place, definition });
      return definition;
    };
    const record = part(type.name, 'record', forms[0].name.span);
    const fields = new Map<number, Definition>();
    for (const { name, value } of forms) {
      const procedure = value as RecordProcedure;
      const { operation, field } = procedure;
      const namedAfter = new Map([[record, (text: string) => procedureName(text, procedure)]]);
      if (field !== undefined) {
        namedAfter.set(
          entryOf(fields, field, () => part(type.fields[field], 'field', name.span)),
          (text) =>
            procedureName(type.name, { ...procedure, type: { ...type, fields: type.fields.with(field, text) } }),
        );
      }
      const operands = { make: type.fields, test: ['value'], get: [type.name], set: [type.name, 'value'] }[operation];
      this.add(name, 'procedure', span, `(${[name.text, ...operands].join(' ')})`, {
        extent: undefined,
        namedAfter,
        fixed: 'rename the record or its field, in the define-record',
      });
    }
  }

  /** `call` serves where neither the comment nor the text of the definition shows one. */
  private add(
    name: Name | undefined,
    kind: Definition['kind'],
    form: Span,
    call?: string,
    more?: Partial<Definition>,
  ): void {
    const binding = name && this.analyser.environment.variables.get(name);
    if (!binding || binding.declaration !== name) return;
    const extent = extentOf(name.span, form);
    const describe = (): Reference => {
      const reference = referenceAt(extent.file, extent.start, name.text);
      return call && reference.call === name.text ? { ...reference, call } : reference;
    };
    const isListed = !name.marks && extent.file === name.span.file;
    this.known.set(binding, {
      name: name.text,
      kind,
      place: name.span,
      extent: isListed ? extent : undefined,
      describe,
      ...more,
    });
  }
}

/** Where a macro defines a name that it was given, the use of the macro is the definition. */
function extentOf(name: Span, form: Span): Span {
  return name.expansion ? form : outermostUse(form);
}

function callOf(name: string, { parameters, rest }: Lambda): string {
  return `(${[name, ...parameters.map(({ text }) => text), ...(rest ? [rest.text, '...'] : [])].join(' ')})`;
}

const predefinedDefinitions = new Map<string, Definition>();

/** A keyword, or a name of the compiler's or the library's. */
export function predefined(name: string): Definition {
  return entryOf(predefinedDefinitions, name, (): Definition => {
    const entry = bundledLibrary.entries.get(name);
    if (!entry) {
      const kind = userBuiltins.has(name) ? 'procedure' : 'form';
      return { name, kind, describe: () => libraryReference(name), fixed: PREDEFINED };
    }
    const { file, start, end } = entry.span;
    const reference = { ...referenceAt(file, start, name), target: entry.target };
    const at = start + file.text.slice(start, end).search(/(?<=^\S+\s+\(?)[^\s(]/);
    const kind = entry.isMacro ? 'macro' : reference.call === name ? 'constant' : 'procedure';
    return { name, kind, place: file.span(at, at + name.length), describe: () => reference, fixed: PREDEFINED };
  });
}
