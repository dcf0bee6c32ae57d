/**
 * Random Eloquent programs. fast-check makes and shrinks a tree of numbers, and each node is then read as a form of
 * whatever type is wanted at its place. So every tree is a program that compiles, and most run for a while.
 */
import fc from 'fast-check';
import { hex } from '../../../src/machine/hex.js';
import * as everyday from './everyday.js';
import { type Form, type Grammar, type Node, Place, scalar, type Type, types } from './place.js';

const SCALARS = [0, 1, 2, 3, 7, 8, 0xf, 0x10, 0x11, 0x17, 0x1f, 0x20, 0x40, 0x7f, 0x80, 0xc0, 0xfe, 0xff];
const OPERATORS = ['add', 'sub', 'and', 'or', 'xor', 'shift', 'add', 'sub'];

const PRELUDE = `(define out (lambda (v) (set (cons FF FC) v)))
(define in (lambda % (set (cons FF FD) (cons FF FD))))
(define total (lambda (xs) (if xs 0 (add (car xs) (self (cdr xs))))))
(define upto (lambda (n xs) (if (zero? n) (self (sub n 1) (cons n xs)) xs)))
(define fold (lambda (f s xs) (if xs s (self f (f s (car xs)) (cdr xs)))))
${everyday.PRELUDE}`;

const address = (place: Place, index: number): string =>
  place.choose(
    [
      `(cons 1 ${scalar(place, index)})`,
      `(cons (and ${scalar(place, index)} F) 7)`,
      `(cons (and ${scalar(place, index)} 1) (and ${scalar(place, index + 1)} 3))`,
      "'(1 . 2)",
      `(cons FF (or FC (and 1 ${scalar(place, index)})))`,
      '(0 . 3)',
      `(if ${place.child(index, 'truth')} (FF . FC) (1 . 2))`,
      `(cons (and ${scalar(place, index)} ${place.choose(['F', 'F', '7', '1F'], 3)}) 0)`,
    ],
    index + 1,
  );

function lambda(place: Place, arity: number, rest: boolean): string {
  const names = place.names().slice(0, arity);
  let inner = names.reduce((within, name) => within.with(name, 'scalar'), place);
  const last = place.names()[3];
  if (rest) inner = inner.with(last, 'list');
  const head = !rest ? `(${names.join(' ')})` : arity === 0 ? last : `(${names.join(' ')} . ${last})`;
  return `(lambda ${head} ${scalar(inner, 0)})`;
}

const leaves: Record<Type, (place: Place) => string> = {
  ...everyday.leaves,
  scalar: (place) => place.choose(['(in)', hex(place.choose(SCALARS, 2)), hex(place.choose(SCALARS, 3))], 1),
  list: (place) => place.choose(['%', "'(3 1 2)", '"ab"', '(upto (and (in) 7) %)'], 1),
  truth: (place) => place.choose(['%', '1', '(less? (in) 80)', '(zero? (and (in) 1))'], 1),
  pair: (place) => place.choose(["'(4 . 5)", '(cons (in) 9)', '(6 . 7)'], 1),
  thunk: () => 'in',
  unary: (place) => place.choose(['out', '(lambda (n) (add n 1))'], 1),
  binary: (place) => place.choose(OPERATORS, 1),
  variadic: (place) => place.choose(['(lambda xs (total xs))', '(lambda (n . xs) (sub n (total xs)))'], 1),
};

const effects: readonly ((place: Place) => string)[] = [
  (place) => `(out ${place.as('scalar')})`,
  (place) => `(out (total ${place.as('list')}))`,
  (place) => `(set ${address(place, 1)} ${scalar(place, 0)})`,
  (place) => anyForms[0](place, place.choose(types, 3)),
  (place) => `(if ${place.child(0, 'truth')} (out ${scalar(place, 1)}) ${anyForms[0](place, 'scalar')})`,
];

/** A counted loop with an accumulator, whose step may be before or after the recursive call. */
const loop: Form = (place, type) => {
  const [counter, state] = place.names();
  const inner = place.with(counter, 'scalar', true).with(state, type);
  const bound = `(and ${scalar(place, 2)} 7)`;
  const [test, next, first] = place.choose(
    [
      [`(zero? ${counter})`, `(sub ${counter} 1)`, bound],
      [`(same? ${counter} 5)`, `(add ${counter} 1)`, '0'],
      [`(less? 6 ${counter})`, `(add ${counter} 2)`, bound],
      [`(same? ${counter} bound)`, `(add ${counter} 1)`, '0'],
      [`(zero? ${counter})`, `(add ${counter} 1)`, `(or ${scalar(place, 2)} F8)`],
    ],
    2,
  );
  const step = inner.child(0, type);
  const again = place.choose(
    [
      `(self ${next} ${step})`,
      `(self ${next} ${step})`,
      `((lambda (${state}) ${step}) (self ${next} ${state}))`,
      `(self ${next} (self ${next} ${step}))`,
    ],
    3,
  );
  const made = `((lambda (${counter} ${state}) (if ${test} ${again} ${state})) ${first} ${place.child(1, type)})`;
  return test.includes('bound') ? `((lambda (bound) ${made}) ${bound})` : made;
};

const anyForms: readonly Form[] = [
  (place, type) => {
    const names = place.variables(type, true);
    return names.length > 0 ? `(assign ${place.choose(names, 1)} ${place.child(0, type)})` : place.child(0, type);
  },
  (place, type) => `(if ${place.child(2, 'truth')} ${place.child(0, type)} ${place.child(1, type)})`,
  (place, type) => `(begin ${place.sequence(type)})`,
  (place, type) => `((lambda % ${place.sequence(type)}))`,
  (place, type) => {
    const [[name], kind] = [place.names(), place.choose(types, 2)];
    return `((lambda (${name}) ${place.with(name, kind).child(0, type)}) ${place.child(1, kind)})`;
  },
  (place, type) => `(car (cons ${place.child(0, type)} ${place.child(1, place.choose(types))}))`,
  (place, type) => {
    const [name] = place.names();
    const body = place.with(name, 'scalar').child(0, type);
    return `(begin (define twice (lambda (${name}) ${body})) (twice ${scalar(place, 1)}) (twice ${scalar(place, 2)}))`;
  },
  (place, type) => {
    const [name] = place.names();
    const inner = place.with(name, 'scalar', true);
    const half = (other: string, index: number): string =>
      `(lambda (${name}) (if (zero? ${name}) (${other} (sub ${name} 1)) ${inner.child(index, type)}))`;
    const start = place.choose(['ping', '(car (cons pong ping))'], 2);
    return `(begin (define ping ${half('pong', 0)}) (define pong ${half('ping', 1)}) (${start} (and ${scalar(place, 2)} 7)))`;
  },
  loop,
  loop,
];

const operation: Form = (place) => `(${place.choose(OPERATORS)} ${scalar(place, 0)} ${scalar(place, 1)})`;

const forms: Partial<Record<Type, readonly Form[]>> = {
  scalar: [
    operation,
    operation,
    operation,
    (place) => `(out ${scalar(place, 0)})`,
    (place) => `(${place.child(0, 'unary')} ${scalar(place, 1)})`,
    (place) => `(${place.child(0, place.choose(['binary', 'variadic']))} ${scalar(place, 1)} ${scalar(place, 2)})`,
    (place) => `(${place.child(0, 'thunk')})`,
    (place) => `(apply ${place.child(0, 'variadic')} (cons 1 ${place.child(1, 'list')}))`,
    (place) => `(apply ${place.child(0, 'binary')} (cons ${scalar(place, 1)} ${place.choose(["'(2)", '(upto 1 %)'])}))`,
    (place) => `(fold ${place.child(0, 'binary')} ${scalar(place, 1)} ${place.child(2, 'list')})`,
    (place) => `(${place.choose(['car', 'cdr'])} ${place.child(0, 'pair')})`,
    (place) => `(set ${address(place, 0)} ${address(place, 1)})`,
  ],
  list: [
    (place) => `(cons ${scalar(place, 0)} ${place.child(1, 'list')})`,
    (place) => `((lambda (xs) (if xs % (cdr xs))) ${place.child(0, 'list')})`,
    (place) => `((lambda xs xs) ${scalar(place, 0)} ${scalar(place, 1)})`,
    (place) => `(apply (lambda (n . xs) xs) (cons 0 ${place.child(0, 'list')}))`,
    (place) => `(begin (upto FF (upto FF %)) ${place.child(0, 'list')})`,
    (place) =>
      `((lambda (each xs) (if xs ${place.child(2, 'list')} (cons (each (car xs)) (self each (cdr xs))))) ` +
      `${place.child(0, 'unary')} ${place.child(1, 'list')})`,
  ],
  truth: [
    (place) => `(${place.choose(['less?', 'same?'])} (or 0 ${scalar(place, 0)}) ${scalar(place, 1)})`,
    (place) => `(less? ${scalar(place, 0)} ${scalar(place, 1)})`,
    (place) =>
      `((lambda (n m) (less? ${place.choose(['(add n m) n', 'n (sub n m)'])})) ${scalar(place, 0)} ${scalar(place, 1)})`,
    (place) => `(zero? ${scalar(place, 0)})`,
    (place) => place.child(0, 'list'),
    (place) => {
      const [one, other] = [1, 2].map((salt) => place.child(salt, place.choose(types, salt)));
      return `(${place.choose(['num?', 'nil?', 'proc?', 'atom?'])} (if ${place.child(0, 'truth')} ${one} ${other}))`;
    },
    (place) => `((lambda (n) (eq? n ${place.choose(['n', 'add', 'out'], 1)})) ${place.child(0, place.choose(types))})`,
  ],
  pair: [(place) => `(cons ${scalar(place, 0)} ${scalar(place, 1)})`],
  thunk: [(place) => lambda(place, 0, false)],
  unary: [(place) => lambda(place, 1, false), (place) => place.child(0, 'variadic')],
  binary: [(place) => lambda(place, 2, false), (place) => place.child(0, 'variadic')],
  variadic: [(place) => lambda(place, place.choose([0, 1]), true)],
};

const grammar: Grammar = {
  leaves,
  forms: Object.fromEntries(
    types.map((type) => [type, [...(forms[type] ?? []), ...(everyday.forms[type] ?? [])]]),
  ) as Record<Type, Form[]>,
  anyForms: [...anyForms, ...everyday.anyForms],
  effects: [...effects, ...everyday.effects],
};

function nodes(depth: number): fc.Arbitrary<Node> {
  const numbers = { form: fc.noBias(fc.nat(9999)), pick: fc.noBias(fc.nat(99_999)) };
  const leaf = fc.record({ ...numbers, children: fc.constant([]) });
  if (depth === 0) return leaf;
  const branch = fc.record({ ...numbers, children: fc.array(nodes(depth - 1), { maxLength: 4, size: 'max' }) });
  return fc.oneof({ withCrossShrink: true }, { arbitrary: leaf, weight: 1 }, { arbitrary: branch, weight: 5 });
}

export const programs: fc.Arbitrary<string> = fc
  .record({
    form: fc.nat(9999),
    pick: fc.nat(99_999),
    children: fc.array(nodes(4), { minLength: 1, maxLength: 8, size: 'max' }),
  })
  .map((root) => `${PRELUDE}${new Place(root, new Map(), grammar).sequence(types[root.form % types.length], '\n')}\n`);
