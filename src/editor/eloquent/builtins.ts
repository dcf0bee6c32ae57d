/** The reference for what is built into the compiler, and so has no definition with a comment above it. */
import type { Reference } from '../../library/reference.js';

const table: Readonly<Record<string, string>> = {
  '(if test on-false on-true)': 'Runs `on-false` if `test` is `%`, and otherwise `on-true`. The false arm comes first.',
  '(begin form ...)': 'Runs the forms in order, in a scope of their own, and gives the value of the last.',
  '(define name value)': 'Makes a variable in this scope. `(define (name parameter ...) form ...)` makes a procedure.',
  '(assign name value)': 'Changes the nearest variable of that name, and gives `value`.',
  '(lambda (parameter ...) form ...)': 'Makes a procedure. Within it, `self` is that procedure.',
  '(let ((name value) ...) form ...)': 'Evaluates the values, and then runs the forms with the names bound to them.',
  '(while test form ...)': 'Runs the forms for as long as `test` is true, and gives `%`.',
  '(case key ((datum ...) form ...) ...)': 'Runs the first clause with a datum that is `same?` as `key`.',
  '(assert test)': 'Traps if `test` is `%`, and otherwise gives its value.',
  '(define-record name field ...)':
    'Defines `make-name`, `name?`, and for each field `name-field` and `set-name-field!`.',
  '(define-syntax name rules)': 'Defines a macro. `rules` is a `syntax-rules`.',
  '(syntax-rules (literal ...) (pattern template ...) ...)': 'Rewrites a use by the first pattern that matches it.',
  '(syntax-error "text" form ...)': 'In a template, makes the use of the macro a compile error with this message.',
  else: 'Starts the last clause of a `cond` or a `case`, which runs if no other does.',
  '(#include "file")': 'The forms of that file. A program takes each file once.',
  '(#extern name arity)': 'Defines `name` as a procedure in assembly, which the linker finds.',
  '(#decimal)': 'As the first form of a file, makes its bare numbers decimal.',

  '(cons a b)': 'A pair of `a` and `b`.',
  '(car pair)': 'The left half of a pair, which is the first item of a list.',
  '(cdr pair)': 'The right half of a pair, which is the rest of a list.',
  '(num? value)': 'Whether `value` is a scalar.',
  '(nil? value)': 'Whether `value` is `%`.',
  '(proc? value)': 'Whether `value` is a procedure.',
  '(atom? value)': 'Whether `value` is no pair.',
  '(eq? a b)': 'Whether both are the very same procedure, symbol, vector or record. For scalars, use `same?`.',
  '(same? a b)': 'Whether both are the same atom, or the very same pair.',
  '(zero? value)': 'Whether `value` is the scalar 0.',
  '(less? x y)': 'Whether the scalar `x` is below `y`.',
  '(apply procedure arguments)': 'Calls `procedure` with the items of the list `arguments`.',
  '(add x y)': 'The sum, which wraps at 8 bits.',
  '(sub x y)': 'The difference, which wraps at 8 bits.',
  '(and x y)': 'The bits that both scalars have. To combine tests, use `and?`.',
  '(or x y)': 'The bits that either scalar has. To combine tests, use `or?`.',
  '(xor x y)': 'The bits that just one of the scalars has.',
  '(shift x y)': '`x` shifted left for a `y` from 0 to F, and right by `y` less 10 for one from 10 to 1F.',
  '(set address source)': 'Writes a scalar, or the cell at another address, to the cell at `(high . low)`.',
  '(symbol? value)': 'Whether `value` is a symbol.',
  '(vector? value)': 'Whether `value` is a vector.',
  '(make-vector count item)': 'A new vector that holds `item` `count` times.',
  '(vector-ref vector index)': 'The item at `index`, which counts from 0 and is a scalar or `(high . low)`.',
  '(vector-set! vector index item)': 'Stores `item` at `index`, which counts from 0.',
  '(vector-fill! vector item)': 'Stores `item` at every index.',
  '(halt)': 'Ends the program.',
};

export const builtinReferences: ReadonlyMap<string, Reference> = new Map(
  Object.entries(table).map(([call, text]) => [/[^\s()]+/.exec(call)![0], { call, text }]),
);
