/** The reference for the predefined names that have no definition in the library: the forms, and the compiler's procedures. */

/** Each line is a call, and after the semicolon what it does. */
const TEXT = `
(if test onfalse ontrue) ; Runs \`onfalse\` if \`test\` is \`%\`, and otherwise \`ontrue\`. The false arm comes first.
(begin form ...) ; Runs the forms in order, in a scope of their own, and gives the value of the last.
(define name value) ; Makes a variable in the current scope. \`(define (name parameter ...) form ...)\` makes a procedure.
(assign name value) ; Changes the nearest variable of that name, and gives the value.
(lambda (parameter ...) form ...) ; Makes a procedure. With a name in place of the list, it gets all its arguments as a list.
self ; The procedure that the innermost \`lambda\` makes.
(let ((name value) ...) form ...) ; Binds the names for the forms. In \`(let loop ...)\`, a call of \`loop\` runs them again.
(while test form ...) ; Runs the forms for as long as \`test\` is true, and is \`%\`.
(case key ((datum ...) form ...) ... (else form ...)) ; Runs the first clause with a datum that is \`same?\` as the key, or is \`%\`.
else ; Starts the clause of a \`cond\` or a \`case\` that runs if no other does.
(assert test) ; The trap \`error\` if \`test\` is \`%\`, and otherwise its value.
(define-record name field ...) ; Defines \`make-name\`, \`name?\`, and for each field \`name-field\` and \`set-name-field!\`.
(define-syntax name (syntax-rules ...)) ; Defines a macro.
(syntax-rules (literal ...) (pattern template ...) ...) ; A macro's rules. A use becomes the templates of the first whose pattern it matches.
(syntax-error "text") ; In a macro's template, a compile error with that text.
(#include "file") ; The forms of that file. A program takes each file once.
(#extern name arity) ; Defines \`name\` as a procedure in assembly, which the linker finds.
(#decimal) ; As the first form of a file, makes its bare numbers decimal.
(#include "file") ; Stands for the forms of that file, unless the program has included it already.
(#extern name arity) ; Defines a procedure that is written in assembly, and takes so many arguments.
(#decimal) ; As a file's first form, makes the bare numbers in that file decimal.
(#image "file") ; A constant image, from a PNG file.
(#tiles "file" width height) ; A constant vector of the images that a PNG file is cut into, row by row.
(#map "file") ; A constant vector of rows, each a vector of tile numbers, from a CSV file.
(cons a b) ; A pair of \`a\` and \`b\`.
(car pair) ; The left half of a pair, which is the first item of a list.
(cdr pair) ; The right half of a pair, which is the rest of a list.
(num? value) ; Whether it is a scalar.
(nil? value) ; Whether it is \`%\`.
(proc? value) ; Whether it is a procedure.
(atom? value) ; Whether it is no pair.
(eq? a b) ; Whether both are the very same procedure, symbol, vector or record. For scalars, use \`same?\`.
(same? a b) ; Whether they are the same atom, or the very same pair.
(zero? value) ; Whether it is the scalar 0.
(less? x y) ; Whether the scalar \`x\` is below the scalar \`y\`.
(apply procedure list) ; Calls the procedure with the items of the list as its arguments.
(add x y) ; The sum of two scalars, which wraps around.
(sub x y) ; The difference of two scalars, which wraps around.
(and x y) ; The bits that both scalars have. To combine tests, use \`and?\`.
(or x y) ; The bits that either scalar has. To combine tests, use \`or?\`.
(xor x y) ; The bits that just one of two scalars has.
(shift x y) ; \`x\`, shifted left by \`y\` for \`0\` to \`F\`, and right by \`y\` less \`10\` for \`10\` to \`1F\`.
(set address source) ; Writes a scalar, or what is at another address, to the cell \`(high . low)\`, and gives what it wrote.
(halt) ; Ends the program, with the value \`%\`.
(symbol? value) ; Whether it is a symbol.
(vector? value) ; Whether it is a vector.
(make-vector count item) ; A new vector, each item of which is \`item\`.
(vector-ref vector index) ; The item at \`index\`, from 0, in constant time.
(vector-set! vector index item) ; \`item\`, after storing it at \`index\`.
(vector-fill! vector item) ; \`%\`, after storing \`item\` at every index.
`;

export function coreReference(name: string): { readonly call: string; readonly text: string } | undefined {
  const rows = [...TEXT.matchAll(/^(\(?([^\s)]+).*?) ; (.*)$/gm)];
  const [, call, , text] = rows.find((row) => row[2] === name) ?? [];
  return call === undefined ? undefined : { call, text };
}
