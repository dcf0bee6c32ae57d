/**
 * Eloquent's syntax tree. Each form is generic in its parts: the visitor leaves the lists among them unparsed, and the
 * scope analyser, which knows whether they are uses of macros, gives the finished `Expression`.
 */
import type { Span } from '../../source/source-file.js';

/** A name as it stands in the source. The scope analyser says which variable it means. */
export interface Name {
  readonly kind: 'name';
  readonly text: string;
  /** Set if a macro's template brought it. Names with different marks are different names. */
  readonly marks?: string;
  readonly span: Span;
}

export type Datum =
  | { readonly kind: 'scalar'; readonly value: number }
  | { readonly kind: 'nil' }
  | { readonly kind: 'symbol'; readonly name: string }
  /** At least one item. `tail` is not a list. */
  | { readonly kind: 'list'; readonly items: readonly Datum[]; readonly tail: Datum; readonly isText?: true }
  | { readonly kind: 'vector'; readonly items: readonly Datum[] }
  /** These two lie in the graphics ROM. A row of a map is a vector of scalars. */
  | { readonly kind: 'image' | 'row'; readonly cells: Uint16Array };

/** `(#image "path")`, `(#tiles "path" width height)` or `(#map "path")`. */
export interface PictureForm {
  readonly head: '#image' | '#tiles' | '#map';
  readonly path: string;
  readonly width?: number;
  readonly height?: number;
}

/** A number, `%`, quoted data, a vector, a string, or what a file holds. */
export interface Literal {
  readonly kind: 'literal';
  readonly datum: Datum;
  /** The form that read it, with the path from the folder of the main source. */
  readonly picture?: PictureForm;
  readonly span: Span;
}

/** `(high . low)`: the core `cons` of two scalars or names, whatever `cons` means here. */
export interface DottedPair<Part = Expression> {
  readonly kind: 'pair';
  readonly car: Part;
  readonly cdr: Part;
  readonly span: Span;
}

/** An arm that defines something is a `Begin`. */
export interface If<Part = Expression> {
  readonly kind: 'if';
  readonly test: Part;
  readonly onFalse: Part;
  readonly onTrue: Part;
  readonly span: Span;
}

export interface Begin<Part = Expression> {
  readonly kind: 'begin';
  readonly forms: readonly Part[];
  readonly span: Span;
}

/** Forms that stand in the scope around them: those of an `#include`, or a rule's several templates. None is `%`. */
export interface Sequence<Part = Expression> {
  readonly kind: 'sequence';
  readonly forms: readonly Part[];
  readonly span: Span;
}

export interface Define<Part = Expression> {
  readonly kind: 'define';
  readonly name: Name;
  readonly value: Part;
  readonly span: Span;
}

export interface Assign<Part = Expression> {
  readonly kind: 'assign';
  readonly name: Name;
  readonly value: Part;
  readonly span: Span;
}

export interface Lambda<Part = Expression> {
  readonly kind: 'lambda';
  readonly parameters: readonly Name[];
  readonly rest?: Name;
  /** Those of its keyword, and so of the `self` that it binds. */
  readonly marks?: string;
  /** Set for the procedure of a named `let`, which binds no `self`. */
  readonly isLoop?: true;
  readonly forms: readonly Part[];
  readonly span: Span;
}

export interface Call<Part = Expression> {
  readonly kind: 'call';
  readonly operator: Part;
  readonly operands: readonly Part[];
  readonly span: Span;
}

export interface Let<Part = Expression> {
  readonly kind: 'let';
  readonly bindings: readonly { readonly name: Name; readonly value: Part }[];
  readonly body: Begin<Part>;
  readonly span: Span;
}

/** Each pass is a scope, which holds the test and the body. */
export interface While<Part = Expression> {
  readonly kind: 'while';
  readonly test: Part;
  readonly body: Begin<Part>;
  readonly span: Span;
}

export interface Case<Part = Expression> {
  readonly kind: 'case';
  readonly key: Part;
  readonly clauses: readonly Clause<Part>[];
  readonly span: Span;
}

export interface Clause<Part = Expression> {
  readonly data: readonly Datum[];
  /** The name in the place of the data, which has to be `else`. */
  readonly otherwise?: Name;
  readonly body: Begin<Part>;
}

export interface Assert<Part = Expression> {
  readonly kind: 'assert';
  readonly test: Part;
  /** The test as it was written. */
  readonly text: string;
  readonly span: Span;
}

/** The procedure that `(#extern name arity)` stands for. That form is a `Define` with this as its value. */
export interface Extern {
  readonly kind: 'extern';
  readonly name: string;
  readonly arity: number;
  readonly span: Span;
}

/** Its identity is the object's: one for each `define-record` in the expanded text. */
export interface RecordType {
  readonly name: string;
  readonly fields: readonly string[];
}

/** `forms` define the type's procedures, in the scope around. Its value is `%`. */
export interface DefineRecord<Part = Expression> {
  readonly kind: 'define-record';
  readonly type: RecordType;
  readonly forms: readonly Define<Part>[];
  readonly span: Span;
}

export interface RecordProcedure {
  readonly kind: 'record-procedure';
  readonly type: RecordType;
  readonly operation: 'make' | 'test' | 'get' | 'set';
  /** For the last two, its index in `type.fields`. */
  readonly field?: number;
  readonly span: Span;
}

export type Expression =
  | Name
  | Literal
  | DottedPair<Expression>
  | If<Expression>
  | Begin<Expression>
  | Sequence<Expression>
  | Define<Expression>
  | Assign<Expression>
  | Lambda<Expression>
  | Call<Expression>
  | Let<Expression>
  | While<Expression>
  | Case<Expression>
  | Assert<Expression>
  | Extern
  | DefineRecord<Expression>
  | RecordProcedure;

export interface Program<Part = Expression> {
  readonly kind: 'program';
  readonly forms: readonly Part[];
  readonly span: Span;
}

/** The expressions directly within one, in the order of the text. */
export function partsOf(form: Expression): readonly Expression[] {
  switch (form.kind) {
    case 'pair':
      return [form.car, form.cdr];
    case 'if':
      return [form.test, form.onFalse, form.onTrue];
    case 'define':
    case 'assign':
      return [form.value];
    case 'call':
      return [form.operator, ...form.operands];
    case 'let':
      return [...form.bindings.map(({ value }) => value), form.body];
    case 'while':
      return [form.test, form.body];
    case 'case':
      return [form.key, ...form.clauses.map(({ body }) => body)];
    case 'assert':
      return [form.test];
    default:
      return 'forms' in form ? form.forms : [];
  }
}
