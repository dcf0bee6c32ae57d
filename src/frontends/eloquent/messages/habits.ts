/** What to write in Eloquent for what people are used to writing in Scheme and other languages. */
import { hex } from '../../../machine/hex.js';

export interface Habit {
  readonly fix: string;
  /** Whether it heads a form whose parts are not expressions, so that checking them would only add noise. */
  readonly isSyntax: boolean;
}

const LAMBDA = 'write (define name (lambda (parameter ...) body))';

const syntax: Readonly<Record<string, string>> = {
  'let let* letrec letrec*': 'write (begin (define name value) ... body) for local variables',
  'cond case': 'nest if forms, the false arm first: (if test onfalse ontrue)',
  'do while for loop dotimes': 'write (repeat count (lambda (i) ...)), or a lambda that calls self',
  'defun defn def': LAMBDA,
  'fn λ': 'write lambda',
  quote: "write '(1 2 3) for constant data",
  'define-syntax define-macro defmacro': `there are no macros; ${LAMBDA}`,
};

const words: Readonly<Record<string, string>> = {
  'set! setq setf': 'write (assign name value) to change a variable',
  'set-car! set-cdr!': 'pairs never change; make a new one with cons',
  when: 'write (if test % (begin ...)): the false arm comes first',
  unless: 'write (if test (begin ...) %): the false arm comes first',
  progn: 'write begin',
  '+': 'write add',
  '-': 'write sub',
  '1+': 'write (add x 1)',
  '1-': 'write (sub x 1)',
  '* multiply': 'write mul, or mul16 for a product above FF',
  '/ div divide': 'write quotient',
  'mod modulo rem': 'write remainder',
  '= == eqv? eql eq': 'write same? to compare scalars',
  '!= /=': 'write different?',
  '<': 'write less?',
  '>': 'write greater?',
  '<=': 'write at-most?',
  '>=': 'write at-least?',
  '& && bitwise-and logand': 'write and, which works on the bits of two scalars',
  '| || bitwise-or bitwise-ior logior': 'write or, which works on the bits of two scalars',
  '^ bitwise-xor logxor': 'write xor',
  '<< >> ash arithmetic-shift': 'write (shift x y): left for y from 0 to F, right for y from 10 to 1F',
  '#t #true true t else': 'write 1: everything but % is true',
  '#f #false false': 'write %, the only false value',
  'nil null empty NIL': 'write % for the empty list, and for false',
  'null? empty?': 'write nil?',
  'cons?': 'write pair?',
  'number? integer?': 'write num?',
  'procedure?': 'write proc?',
  first: 'write car',
  rest: 'write cdr',
  exit: 'write (halt)',
  'print println princ printf': 'write (display "text" number ...), or (write-line "text")',
  'read read-char': 'write read-byte, read-line or read-decimal',
  'write-char': 'write write-byte',
  'number->string': 'write decimal-string or hex-string',
  'string->number': 'write parse-decimal or parse-hex',
  'string-append': 'write append: a string is the list of its bytes',
  'string-length': 'write length: a string is the list of its bytes',
  'string=?': 'write equal?',
  'fold foldl reduce': 'write (fold-left (lambda (total item) ...) start list)',
  foldr: 'write (fold-right (lambda (item total) ...) start list)',
  'memq memv': 'write member',
  'assq assv': 'write assoc',
  nth: 'write (list-ref list index)',
  take: 'write (list-head list count)',
  drop: 'write (list-tail list count)',
  'include load import require': 'write (#include "file")',
  extern: 'write (#extern name arity)',
};

const table = (rows: Readonly<Record<string, string>>, isSyntax: boolean): [string, Habit][] =>
  Object.entries(rows).flatMap(([keys, fix]) =>
    keys.split(' ').map((key): [string, Habit] => [key, { fix, isSyntax }]),
  );

export const habits: ReadonlyMap<string, Habit> = new Map([...table(syntax, true), ...table(words, false)]);

/** How to write the scalar that `word` is in another notation, if it is one. */
export function scalarAdvice(word: string): string | undefined {
  const hexadecimal = /^(?:0x|#x|\$)([\da-f]+)$|^(\d[\da-f]*)h?$|^([\da-f]{2})$/i.exec(word);
  const binary = /^(?:0b|#b|%)([01]{3,})$/.exec(word);
  const character = /^#\\([!-~])$/.exec(word);
  if (binary) return spell(parseInt(binary[1], 2), 'scalars are hexadecimal');
  if (hexadecimal) return spell(parseInt(hexadecimal.slice(1).join(''), 16), 'scalars are bare upper-case hexadecimal');
  if (character) return spell(character[1].charCodeAt(0), 'a character is the scalar of its code');
  if (/^-\d+$/.test(word) && Number(word) >= -0x80) return spell(Number(word) & 0xff, 'scalars have no sign, and wrap');
  return undefined;
}

function spell(value: number, reason: string): string {
  return value <= 0xff ? `write ${hex(value, 1)}: ${reason}` : `${reason}, from 0 to FF`;
}
