/** What to write in Eloquent for what people are used to writing in Scheme and other languages. */
import { hex } from '../../../machine/hex.js';
import type { SourceFile } from '../../../source/source-file.js';

export interface Habit {
  readonly fix: string;
  /** Whether it heads a form whose parts are not expressions, so that checking them would only add noise. */
  readonly isSyntax: boolean;
}

const syntax: Readonly<Record<string, string>> = {
  'letrec letrec*': 'write (begin (define (name parameter ...) body) ... body): such definitions see each other',
  do: 'write (let loop ((name value) ...) body), (while test body), or begin for a sequence',
  'for loop dotimes': 'write (repeat count (lambda (i) ...)), (while test body), or (let loop ((name value) ...) body)',
  'defun defn def': 'write (define (name parameter ...) body)',
  'fn λ': 'write lambda',
  quote: "write '(1 2 3) for constant data, and 'name for a symbol",
  'define-macro defmacro define-syntax-rule': 'write (define-syntax name (syntax-rules () (pattern template) ...))',
  'let-syntax letrec-syntax': 'write define-syntax within a begin',
  'define-record-type define-struct defstruct struct': 'write (define-record name field ...)',
};

const words: Readonly<Record<string, string>> = {
  'set! setq setf': 'write assign, as in (assign name value), to change a variable',
  'set-car! set-cdr!': 'pairs never change; make a new one with cons, or use a vector or a record',
  '=>': 'cond has no =>; bind the test with let first',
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
  '&&': 'write and?, or and for the bits of two scalars',
  '||': 'write or?, or or for the bits of two scalars',
  '& bitwise-and logand': 'write and, which works on the bits of two scalars',
  '| bitwise-or bitwise-ior logior': 'write or, which works on the bits of two scalars',
  '^ bitwise-xor logxor': 'write xor',
  '<< >> ash arithmetic-shift': 'write (shift x y): left for y from 0 to F, right for y from 10 to 1F',
  '#t #true true t': 'write 1: everything but % is true',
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

/** The word that a fix such as `write add` or `write 1F: …` offers in the place of the wrong one, if it is one word. */
export function offeredWord(fix: string): string | undefined {
  return /^write ([^\s(',:]+)(?:$|[,:]| (?:to|for) )/.exec(fix)?.[1];
}

const SAYS_DECIMAL = /^(?:\s|;.*\n)*\(\s*#decimal\s*\)/;

/** How to write the scalar that `word` is in another notation, if it is one. */
export function scalarAdvice(word: string, { text }: SourceFile): string | undefined {
  const hexadecimal = /^(?:0x|\$)([\da-f]+)$|^(\d[\da-f]*)h?$|^([\da-f]{2})$/i.exec(word);
  const binary = /^(?:0b|%)([01]{3,})$/.exec(word);
  if (binary) return `write #b${binary[1]}`;
  if (!hexadecimal) return undefined;
  const value = parseInt(hexadecimal.slice(1).join(''), 16);
  if (SAYS_DECIMAL.test(text)) return `write #x${hex(value, 1)}: bare numbers are decimal in this file`;
  return spell(value, 'scalars are bare upper-case hexadecimal');
}

function spell(value: number, reason: string): string {
  return value <= 0xff ? `write ${hex(value, 1)}: ${reason}` : `${reason}, from 0 to FF`;
}
