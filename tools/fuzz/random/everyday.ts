/** Random uses of the derived forms, of symbols, vectors and records, and of the library. */
import { hex } from '../../../src/machine/hex.js';
import { type Form, type Place, scalar, type Type, types } from './place.js';

/** A node's `next` is always a node, so there are cycles from the start. */
export const PRELUDE = `(define-record node count items next)
(define-record tally count)
(define-record holder item)
(define (new-node count items) (let ((node (make-node count items %))) (set-node-next! node node)))
(define board (make-vector 6 1))
(define score (make-tally 0))
(define root (new-node 2 (vector 4 3 2 1)))
(define digits '(0 1 2 3 4 5 6 7 8 9))
`;

const SYMBOLS = ['ant', 'bee', 'cat', 'doe', 'elk', 'fox', 'gnu', 'hen', 'if'];

const vector = (place: Place, index: number): string => place.child(index, 'vector');
const record = (place: Place, index: number): string => place.child(index, 'record');
const number = (place: Place, index: number): string => place.child(index, 'number');
const list = (place: Place, index: number): string => place.child(index, 'list');
const truth = (place: Place, index: number): string => place.child(index, 'truth');
/** Now and then it is past the end. */
const indexOf = (place: Place, index: number): string =>
  `(and ${scalar(place, index)} ${place.choose([3, 3, 3, 3, 3, 3, 7], 4)})`;
/** Every constant is as likely as any other, since each is multiplied and divided by in its own way. */
const constant = (place: Place, below: number): number =>
  (place.choose(Array.from({ length: 251 }, (_, at) => at)) * place.choose([1, 7, 257], 3)) % below;
const anything = (place: Place, index: number): string => place.child(index, place.choose(types, index + 1));

export const leaves = {
  vector: (place: Place) =>
    place.choose(
      [
        'board',
        '(vector 1 (in) 3 4)',
        '(make-vector 5 (in))',
        'board',
        '(node-items root)',
        '(vector 0 0 0 0)',
        '#(9 8 7 6)',
      ],
      1,
    ),
  record: (place: Place) => place.choose(['root', '(new-node (in) board)', '(node-next root)'], 1),
  symbol: (place: Place) =>
    place.choose([`'${place.choose(SYMBOLS, 2)}`, `(vector-ref #(${SYMBOLS.join(' ')}) (and (in) 7))`], 1),
  number: (place: Place) =>
    place.choose(['(cons (in) (in))', '(in)', `#x${hex(constant(place, 0x10000))}`, '#xFFFF'], 1),
};

export const effects: readonly ((place: Place) => string)[] = [
  (place) => `(vector-set! ${vector(place, 0)} ${indexOf(place, 1)} ${scalar(place, 2)})`,
  (place) =>
    `(set-node-${place.choose([`count! ${record(place, 0)} ${scalar(place, 1)}`, `next! ${record(place, 0)} ${record(place, 1)}`, `items! ${record(place, 0)} ${vector(place, 1)}`])})`,
  (place) => `(write ${anything(place, 0)})`,
  (place) => `(display ${anything(place, 0)} " and " ${number(place, 1)})`,
  (place) =>
    `(${place.choose(['when', 'unless'])} ${truth(place, 0)} (vector-fill! ${vector(place, 1)} ${scalar(place, 2)}))`,
  (place) => `(vector-for-each out ${vector(place, 0)})`,
];

/** Reads a place, does something that may change it, and reads it again. */
const reread: Form = (place) => {
  const [name] = place.names();
  const [type, read] = place.choose([
    ['vector', `(vector-ref ${name} 1)`],
    ['record', `(node-count ${name})`],
    ['record', `(vector-ref (node-items ${name}) 0)`],
  ] as const);
  const inner = place.with(name, type, true);
  return `(let ((${name} ${place.child(0, type)})) (sub ${read} (begin ${inner.choose(effects, 2)(inner)} ${scalar(inner, 3)} ${read})))`;
};

export const anyForms: readonly Form[] = [
  (place, type) => {
    const [[one, other], kind] = [place.names(), place.choose(types, 2)];
    const bindings = `((${one} ${place.child(1, kind)}) (${other} (in)))`;
    return `(${place.choose(['let', 'let*'])} ${bindings} ${place.with(one, kind).with(other, 'scalar').child(0, type)})`;
  },
  (place, type) =>
    `(cond (${truth(place, 2)} ${place.child(0, type)}) (${truth(place, 3)} ${place.child(1, type)}) (else ${place.child(4, type)}))`,
  (place, type) => {
    const first = place.choose([0, 1, 0x30]);
    const isSymbolic = place.choose([true, false], 1);
    const data = isSymbolic ? SYMBOLS : SYMBOLS.map((_, at) => hex(first + at + Number(at > 5)));
    const key = isSymbolic ? place.child(2, 'symbol') : `(add ${hex(first)} (and ${scalar(place, 2)} F))`;
    const clauses = data.slice(2).map((datum, at) => `((${datum}) (out ${at}) ${place.child(5 + at, type)})`);
    return `(case ${key} ((${data[0]} ${data[1]}) ${place.child(0, type)}) ${clauses.join(' ')} (else ${place.child(1, type)}))`;
  },
  (place, type) => {
    const [name] = place.names();
    const step = `(assign ${name} ${place.with(name, type).child(0, type)})`;
    return `(let ((${name} ${place.child(1, type)}) (left (and (in) 3))) (while (less? 0 left) (assign left (sub left 1)) ${step}) ${name})`;
  },
  (place, type) => {
    const [name] = place.names();
    const step = place.with(name, type).child(0, type);
    return `(let again ((${name} ${place.child(1, type)}) (left 3)) (if (zero? left) (again ${step} (sub left 1)) ${name}))`;
  },
  (place, type) => `(vector-ref (vector ${place.child(0, type)} ${place.child(1, type)}) (and (in) 1))`,
  (place, type) =>
    `(let ((held (make-holder ${place.child(0, type)}))) (when ${truth(place, 1)} (set-holder-item! held ${place.child(2, type)})) (holder-item held))`,
];

const binary = (place: Place, names: readonly string[], variable: Type, below: number): string => {
  const [x, y] = [
    place.child(0, variable),
    place.choose([`#x${hex(constant(place, below))}`, `#x${hex(constant(place, 17))}`, place.child(1, variable)], 4),
  ];
  return `(${place.choose(names, 5)} ${place.choose([`${x} ${y}`, `${x} ${y}`, `${x} ${y}`, `${y} ${x}`, `${y} ${y}`], 2)})`;
};

export const forms: Partial<Record<Type, readonly Form[]>> = {
  scalar: [
    (place) => binary(place, ['mul', 'quotient', 'remainder', 'min', 'max'], 'scalar', 0x100),
    (place) => `(${place.choose(['low-byte', 'high-byte'])} ${number(place, 0)})`,
    (place) => `(vector-ref ${vector(place, 0)} ${indexOf(place, 1)})`,
    (place) => `(node-count ${record(place, 0)})`,
    (place) => `(set-tally-count! score (add (tally-count score) ${scalar(place, 0)}))`,
    (place) =>
      `(list-ref ${place.choose(['digits', '(list 5 6 7 8)', `(append ${list(place, 1)} digits)`])} ${indexOf(place, 0)})`,
    (place) => `(length ${list(place, 0)})`,
    (place) => {
      const [name, index] = place.names();
      const inner = place.with(name, 'vector').with(index, 'scalar');
      const step = `(assign sum (add sum (vector-ref ${name} ${index}))) ${scalar(inner, 1)}`;
      return `(let ((${name} ${vector(place, 0)}) (sum 0)) (repeat (vector-length ${name}) (lambda (${index}) ${step})) sum)`;
    },
    reread,
  ],
  number: [
    (place) =>
      binary(place, ['add16', 'sub16', 'mul16', 'quotient16', 'remainder16', 'xor16', 'min16'], 'number', 0x10000),
    (place) => binary(place, ['quotient16', 'remainder16', 'mul16'], 'number', 0x10000),
    (place) => `(or? (parse-decimal (decimal-string ${number(place, 0)})) 0)`,
    (place) => `(vector-length16 ${vector(place, 0)})`,
  ],
  list: [
    (place) => `(${place.choose(['map', 'filter'])} ${place.child(0, 'unary')} ${list(place, 1)})`,
    (place) => `(member ${scalar(place, 0)} ${place.choose(['digits', list(place, 1)])})`,
    (place) =>
      `(${place.choose([`reverse ${list(place, 0)}`, `sort ${list(place, 0)} less?`, `append ${list(place, 0)} ${list(place, 1)}`])})`,
    (place) => `(vector->list ${vector(place, 0)})`,
    (place) => `(symbol->string ${place.child(0, 'symbol')})`,
  ],
  truth: [
    (place) => `(${place.choose(['and?', 'or?'])} ${truth(place, 0)} ${truth(place, 1)})`,
    (place) => binary(place, ['less16?', 'same16?'], 'number', 0x10000),
    (place) => `(signed-less? ${scalar(place, 0)} ${scalar(place, 1)})`,
    (place) =>
      `(${place.choose(['symbol?', 'vector?', 'node?', 'tally?', 'proc?', 'atom?'])} (if ${truth(place, 2)} ${anything(place, 0)} ${anything(place, 1)}))`,
    (place) => {
      const type = place.choose(['vector', 'record', 'symbol'] as const, 1);
      return `(${place.choose(['eq?', 'same?', 'equal?'])} ${place.child(0, type)} ${place.child(1, type)})`;
    },
    (place) => `(${place.choose(['equal?', 'same?'])} ${list(place, 0)} (list 1 2))`,
    (place) => `(pair? (assoc ${anything(place, 0)} '((ant . 1) (0 . 2) ((3 1 2) . 3) (% . 4))))`,
    (place) =>
      `(or? ${truth(place, 0)} (less? (in) F0) ${place.choose([`(assert ${truth(place, 1)})`, `(error "no" ${anything(place, 1)})`])})`,
  ],
  vector: [
    (place) => `(vector ${[0, 1, 2, 3].map((index) => scalar(place, index)).join(' ')})`,
    (place) => `(make-vector (add 4 ${indexOf(place, 0)}) ${scalar(place, 1)})`,
    (place) => `(vector-map ${place.child(0, 'unary')} ${vector(place, 1)})`,
    (place) => `(list->vector (append ${list(place, 0)} digits))`,
    (place) => `(node-items ${record(place, 0)})`,
  ],
  record: [
    (place) => `(make-node ${scalar(place, 0)} ${vector(place, 1)} ${record(place, 2)})`,
    (place) => `(node-next ${record(place, 0)})`,
    (place) => `(set-node-next! ${record(place, 0)} ${record(place, 1)})`,
  ],
  symbol: [(place) => `(list-ref '(${SYMBOLS.join(' ')}) ${indexOf(place, 0)})`],
};
