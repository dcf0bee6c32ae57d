/** Programs of any length, for timing how the compiler's work grows. */
import { hex } from '../../src/machine/hex.js';

/** Writes a procedure that takes two scalars and gives one. `earlier` is a procedure that comes before it. */
type Shape = (name: string, earlier: string, number: string) => string;

const shapes: readonly Shape[] = [
  (name, earlier, number) => `(define ${name} (lambda (n total)
  (if (zero? n)
      (self (sub n 1) (${earlier} (and n 1) (add total ${number})))
      total)))`,
  (name, earlier, number) => `(define ${name} (lambda (x y)
  (if (less? x ${number})
      (xor (shift y 1) (${earlier} (and x 1) y))
      (add x y))))`,
  (name, earlier, number) => `(define ${name} (lambda (x y) (begin
  (define pair (cons (add x ${number}) y))
  (set (cons 1 (car pair)) (cdr pair))
  (${earlier} (and (car pair) 1) (set (1 . y) (1 . y))))))`,
  (name, earlier, number) => `(define ${name} (lambda (x y)
  (fold (lambda (sum item) (add (xor sum x) item))
        (${earlier} 0 y)
        (cons x (cons ${number} %)))))`,
];

const PRELUDE = [
  '(define in (lambda % (set (FF . FD) (FF . FD))))',
  '(define fold (lambda (f sum xs) (if xs sum (self f (f sum (car xs)) (cdr xs)))))',
  '(define step0 (lambda (x y) (sub x y)))',
];

const stepOf = (index: number, earlier: number): string =>
  shapes[index % shapes.length](`step${index}`, `step${earlier}`, hex((index * 37) & 0xff));

const useOf = (index: number): string => `(set (FF . FC) (step${index} (in) (in)))`;

/** The usual kinds of procedure, of four lines each, in runs of ten. */
export function largeProgram(procedures: number): string {
  const forms = [...PRELUDE];
  for (let index = 1; index < procedures; index++) {
    forms.push(stepOf(index, index % 10 === 0 ? index >> 1 : index - 1));
    if (index % 10 === 9) forms.push(useOf(index));
  }
  return `${forms.join('\n')}\n`;
}

/** About so many lines, nearly all of them in derived forms. */
export function derivedFormsProgram(lines: number): string {
  const procedures = Array.from(
    { length: Math.floor(lines / 9) },
    (_, index) => `(define (step${index + 1} x y)
  (let* ((sum (add x y))
         (mixed (xor sum ${hex((index * 37) & 0xff)})))
    (cond ((and? (zero? x) (less? y mixed)) sum)
          ((or? (same? x y) (less? mixed 9)) (when (zero? sum) (poke x y)) mixed)
          ((less? x y) (let ((rest (sub y x))) (step${index >> 1} rest mixed)))
          (else (unless (zero? y) (poke y x))
                (step${index >> 1} mixed x)))))
${useOf(index + 1)}`,
  );
  return `${[...PRELUDE, ...procedures].join('\n')}\n`;
}

const lines = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n');

interface GrowingProgram {
  readonly name: string;
  /** How many the smaller of two programs has. */
  readonly parts: number;
  /** Given if the larger does not fit at -O2, where it alone would be compiled twice. */
  readonly level?: 's';
  write(parts: number): string;
}

/** Each strains another stage. */
export const growingPrograms: readonly GrowingProgram[] = [
  { name: 'procedures.h5elq', parts: 500, write: largeProgram },
  {
    name: 'live-locals.h5elq',
    parts: 150,
    write: (parts) => `(define (keep n)
${lines(parts, (index) => `(define v${index} (peek (cons 1 ${hex(index & 0xff)})))`)}
(unless (zero? n) (keep (sub n 1)))
${lines(parts, (index) => `(poke 1 v${index})`)})
(keep (peek 0))`,
  },
  {
    name: 'mutual-calls.fl',
    level: 's',
    parts: 150,
    write: (parts) => `(import console)
${lines(parts, (index) => `(fn (f${index} n:int) (if (< n 1) ${index}) (else (+ 1 (f${(index + 1) % parts} (- n 1)))))`)}
(write (f0 (:int (input))))`,
  },
  {
    name: 'displays.h5elq',
    parts: 150,
    write: (parts) => lines(parts, (index) => `(display "${index} " (peek ${hex(index & 0xff)}))`),
  },
  {
    name: 'closures.h5elq',
    level: 's',
    parts: 150,
    write: (parts) => `(define (steps y) (list
${lines(parts, (index) => `(lambda (n) (add (xor n y) ${hex(index & 0xff)}))`)}))
(for-each (lambda (step) (poke 1 (step (peek 0)))) (steps (peek 1)))`,
  },
];
