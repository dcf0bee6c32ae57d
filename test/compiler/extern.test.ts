import { expect } from 'chai';
import { targets } from '../../src/machine/targets.js';
import { build, io, levels, run } from './support.js';

/** In one section, as most people write it, so the linker keeps all of it or none. */
const assemblyFor = (target) => `
        .import elq_arg1, elq_arg2, elq_result, elq_return, elq_return_value, ELQ_NIL
        .export minus, rest, odd_p, tick_x, face_, say, store, twice
minus:  set elq_result elq_arg1
        sub elq_result elq_arg2
        set elq_arg1 =FFFF
        set elq_arg2 =FFFF
        jmp elq_return
rest:   add elq_arg1 =1
        set elq_result *elq_arg1
        jmp elq_return_value
odd_p:  set elq_result =ELQ_NIL
        and elq_arg1 =1
        skpz =1
        set elq_result =1
        jmp elq_return_value
tick_x: add ticks =1
        set elq_result ticks
        jmp elq_return
face_:  set elq_result table+1
        jmp elq_return
say:    set _OU elq_arg1
        jmp elq_return
store:  set 10 =1234
        jmp elq_return
twice:  func =${(targets[target].subroutineIds - 8).toString(16)}
        add elq_arg1 elq_arg1
        ret =0 =stack
        call =${(targets[target].subroutineIds - 8).toString(16)} =stack
        set elq_result elq_arg1
        jmp elq_return
        .data
table:  .word 0, CAFE
        .bss
ticks:  .space 1
        .section stack, ram, align=100
stack:  .space 4
`;

const declarations = `${io}(#extern minus 2) (#extern rest 1) (#extern odd? 1) (#extern tick! 0) (#extern face 0)
  (#extern say 1) (#extern store 0) (#extern twice 1)\n`;

/** More procedures than there are subroutine ids on h5vm, none of which can be inlined. */
const crowd = Array.from({ length: 70 }, (_, n) => n).map((n) => {
  const inner = n === 0 ? '(twice 1)' : `(step${n - 1} 1)`;
  return `(define step${n} (lambda (k) (if (zero? k) (add (self (sub k 1)) ${inner}) ${n % 2})))`;
});

const cases = [
  ['passes arguments in order, and cuts the result to 8 bits', '(cons (minus 5 3) (minus 3 5))', '(02 . FE)'],
  ['keeps its arguments from what the assembly does to them', '(define n (in)) (cons (minus n n) n)', '(00 . 07)'],
  ['takes the result of a call as an argument', '(minus (minus 9 1) (minus 4 1))', '05'],
  ['returns any value', "(list (rest (list 1 2)) (rest '(3 4)) ((rest (cons 1 car)) '(5)))", '((02) (04) 05)'],
  ['can be a test', '(list (if (odd? 2) 0 1) (if (odd? 3) 0 1))', '(00 01)'],
  ['has data and cells of its own', '(tick!) (tick!) (cons (tick!) (face))', '(03 . FE)'],
  ['is a value', '(list (map odd? (list 1 2)) (fold-left minus 9 (list 1 2)) (eq? rest rest))', '((01 %) 06 01)'],
  ['can be chosen at run time', '((if (zero? (in)) minus add) 5 1)', '04'],
  ['can be applied', '(cons (apply minus (list 7 2)) (apply tick! %))', '(05 . 01)'],
  ['can be assigned', '(define old minus) (assign minus add) (cons (minus 2 1) (old 2 1))', '(03 . 01)'],
  ['may write words to the program’s cells', '(set (0 . 10) 1) (store) (same? (set (0 . 10) (0 . 10)) 34)', '01'],
  [
    'leaves live values alone in a recursion',
    '((lambda (n) (if (zero? n) (cons (twice n) (self (sub n 1))) %)) 3)',
    '(06 04 02)',
  ],
  ['has subroutine ids of its own', `${crowd.join('\n')} (step69 1)`, '25'],
  [
    'gives a pair that outlives collections',
    '(define kept (rest (list 1 (in) 3))) (repeat FF (lambda (i) (rest (iota 40)))) (cons (rest (cons 0 kept)) kept)',
    '((07 03) 07 03)',
  ],
];

describe('A procedure in assembly', () => {
  const settings = [
    ...levels.map((level) => ({ level, target: 'h5vm' })),
    { level: 2, target: 'gear' },
    ...[0, 2].map((level) => ({ level, target: 'h5vm', collectsAlways: true })),
  ];
  const each = (source, check) => {
    for (const options of settings) {
      const result = run(declarations + source, { ...options, assembly: assemblyFor(options.target), input: [7] });
      check(result, JSON.stringify(options));
    }
  };

  for (const [title, source, value] of cases) {
    it(title, () =>
      each(source, (result, how) =>
        expect(result.ending === 'halt' ? result.value() : result.ending, how).to.equal(value),
      ),
    );
  }

  it('is called in order, even if its result is not used', () => {
    each('(say 1) (out 2) (say 1) (repeat 2 (lambda (i) (say 3)))', ({ output }, how) => {
      expect(output, how).to.deep.equal([1, 2, 1, 3, 3]);
    });
  });

  it('is not reached with the wrong number of arguments', () => {
    for (const source of ['(say)', '(apply say (list 1 2))']) {
      each(source, ({ ending, output }, how) => expect([ending, output], how).to.deep.equal(['arity', []]));
    }
  });

  it('costs nothing if no call is left', () => {
    const assembly = assemblyFor('h5vm');
    expect(build(`${declarations}(if 1 (minus 2 1) 3)`, { assembly }).size).to.equal(build('3').size);
  });

  it('is missed at its declaration', () => {
    for (const level of levels) {
      expect(() => build('1\n  (#extern gone! 0)\n(gone!)', { level })).to.throw(
        /^test\.h5elq:2:3: error: gone_x is used/,
      );
    }
  });

  const wide = `
        .import elq_arg1, elq_arg12, elq_result, elq_return
        .export first, twelfth
first:  set elq_result elq_arg1
        jmp elq_return
twelfth: set elq_result elq_arg12
        jmp elq_return
`;
  const both = '(#extern first 1) (#extern twelfth C) ';

  it('links although the only call of some or all of it is gone', () => {
    const assembly = `${wide}.section kept, code, keep\njmp first`;
    for (const level of levels) {
      expect(run(`${both}(first 4)`, { level, assembly }).value()).to.equal('04');
      expect(run(`${both}(if 1 (first 4) 3)`, { level, assembly }).value()).to.equal('03');
    }
  });

  it('takes more than 8 arguments', () => {
    for (const level of levels) {
      expect(run(`${both}(apply twelfth (iota C))`, { level, assembly: wide }).value()).to.equal('0B');
    }
  });
});
