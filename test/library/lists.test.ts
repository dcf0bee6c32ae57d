import { expect } from 'chai';
import fc from 'fast-check';
import { build, execute, levels } from '../compiler/support.js';
import { finished, halvesOf, io, itGives, itTraps, range } from './support.js';

describe("The library's lists", () => {
  itGives({
    list: [
      ['(list)', '%'],
      ['(list 1 % (list 2))', '(01 % (02))'],
      ["(apply list '(1 2))", '(01 02)'],
    ],
    'pair?': [["(map pair? (list 1 % car '(1 . 2)))", '(% % % 01)']],
    'list?': [["(map list? (list 1 % car '(1 . 2) '(1 2) '(1 2 . 3)))", '(% 01 % % 01 %)']],
    caar: [["(caar '((1 . 2) 3))", '01']],
    cdar: [["(cdar '((1 . 2) 3))", '02']],
    cadr: [["(cadr '(1 2 3))", '02']],
    cddr: [["(cddr '(1 2 3))", '(03)']],
    caddr: [["(caddr '(1 2 3 4))", '03']],
    length: [
      ['(length %)', '00'],
      ["(length '(1 (2 3)))", '02'],
      ['(length (iota FF))', 'FF'],
    ],
    length16: [
      ['(length16 %)', '(00 . 00)'],
      ['(length16 (make-list (1 . 2) 0))', '(01 . 02)'],
    ],
    'make-list': [
      ['(make-list 0 1)', '%'],
      ['(make-list 2 (1 . 2))', '((01 . 02) (01 . 02))'],
    ],
    iota: [
      ['(iota 0)', '%'],
      ['(iota 3)', '(00 01 02)'],
    ],
    append: [
      ['(append)', '%'],
      ["(append '(1))", '(01)'],
      ["(append % '(1 2) % '(3) '(4))", '(01 02 03 04)'],
      ["(append '(1) 2)", '(01 . 02)'],
      ["((lambda (end) (same? end (cdr (append '(1) end)))) (iota 2))", '01'],
    ],
    reverse: [
      ['(reverse %)', '%'],
      ["(reverse '(1 (2 3) 4))", '(04 (02 03) 01)'],
    ],
    'list-ref': [
      ["(list-ref '(7 8 9) 0)", '07'],
      ["(list-ref '(7 8 9) (0 . 2))", '09'],
    ],
    'list-head': [
      ["(list-head '(7 8 9) 0)", '%'],
      ["(list-head '(7 8 9) 2)", '(07 08)'],
      ["(list-head '(7) 1)", '(07)'],
    ],
    'list-tail': [
      ["(list-tail '(7 8 9) 1)", '(08 09)'],
      ["(list-tail '(7 8 9) 3)", '%'],
    ],
    last: [
      ["(last '(7))", '07'],
      ["(last '(7 8 9))", '09'],
    ],
    'equal?': [
      ["(equal? '(1 (2 . 3) %) (list 1 (2 . 3) %))", '01'],
      ["(equal? '(1 (2 . 3) 4) (list 1 (2 . 4) 4))", '%'],
      ["(equal? '(1 2) '(1 2 3))", '%'],
      ["(equal? '(1 2 3) '(1 2))", '%'],
      ['(list (equal? 5 5) (equal? 0 %) (equal? car car) (equal? car cdr) (equal? 5 (0 . 5)))', '(01 % 01 % %)'],
    ],
    member: [
      ["(member 2 '(1 2 3))", '(02 03)'],
      ["(member 4 '(1 2 3))", '%'],
      ["(member (list 2) '(2 (2)))", '((02))'],
    ],
    assoc: [
      ["(assoc 2 '((1 . 7) (2 . 8) (2 . 9)))", '(02 . 08)'],
      ["(assoc 3 '((1 . 7)))", '%'],
      [`(cdr (assoc (list 62) '(("a" . 1) ("b" . 2))))`, '02'],
    ],
    'for-each': [["(begin (define seen %) (for-each (lambda (x) (assign seen (x . seen))) '(1 2)) seen)", '(02 01)']],
    map: [
      ['(map car %)', '%'],
      ["(map (lambda (row) (map negate row)) '((1 2) % (3)))", '((FF FE) % (FD))'],
      ["(begin (define n 0) (map (lambda (x) (assign n (add n 1))) '(9 9 9)))", '(01 02 03)'],
      ["((lambda (x) (define walk self) (if (num? x) (map walk x) (add x 1))) '(1 ((2) 3) 4))", '(02 ((03) 04) 05)'],
    ],
    filter: [
      ['(filter odd? (iota 6))', '(01 03 05)'],
      ["(filter odd? '(2 4))", '%'],
    ],
    'fold-left': [
      ["(fold-left cons 0 '(1 2))", '((00 . 01) . 02)'],
      ['(fold-left add 7 %)', '07'],
    ],
    'fold-right': [
      ["(fold-right cons 0 '(1 2))", '(01 02 . 00)'],
      ['(fold-right add 7 %)', '07'],
    ],
    find: [
      ["(find even? '(1 4 6))", '04'],
      ["(find even? '(1))", '%'],
    ],
    any: [
      ["(any cdr '((1) (2 . 3) 4))", '03'],
      ["(any odd? '(2))", '%'],
      ['(any odd? %)', '%'],
    ],
    every: [
      ["(every car '((1) (2)))", '02'],
      ["(every car '((%) 4))", '%'],
      ['(every odd? %)', '01'],
    ],
    sort: [
      ['(sort % less?)', '%'],
      ["(sort '(1) less?)", '(01)'],
      ["(sort '(3 1 2 5 1) greater?)", '(05 03 02 01 01)'],
    ],
  });

  itTraps({
    range: [
      '(length (make-list (1 . 0) 0))',
      "(list-ref '(1 2) 2)",
      "(list-ref '(1 2) (1 . 0))",
      "(list-head '(1 2) 3)",
      "(list-tail '(1 2) 3)",
    ],
    type: [
      "(length '(1 . 2))",
      '(length16 1)',
      "(append 1 '(2))",
      '(reverse car)',
      "(list-ref '(1) %)",
      "(list-ref '(1) '(0))",
      "(make-list '(% . 1) 0)",
      '(iota %)',
      '(last %)',
      "(cadr '(1))",
      "(member 1 '(2 . 3))",
      "(assoc 1 '(2))",
      "(map not '(1 . 2))",
      '(filter not 1)',
      '(for-each not 1)',
      '(fold-right cons % 1)',
      "(sort '(1 . 2) less?)",
      "(sort '(1 %) less?)",
    ],
    'not-procedure': ["(map 1 '(1))", "(sort '(1 2) %)"],
    arity: ["(map cons '(1))", '(length)'],
  });

  const items = range(2000).map((index) => (index * 167 + (index >> 3)) & 0xff);
  const reads = `${io} (define read (lambda (count) (map (lambda (zero) (in)) (make-list count 0))))`;

  for (const level of levels) {
    it(`works on 2,000 items at -O${level}`, () => {
      const results = {
        '(out16 (length16 items))': halvesOf(2000),
        '(for-each out (reverse items))': items.toReversed(),
        "(for-each out (append items '(1)))": [...items, 1],
        '(for-each out (map negate items))': items.map((item) => -item & 0xff),
        '(for-each out (filter odd? items))': items.filter((item) => item & 1),
        '(for-each out (list-head items (7 . CF)))': items.slice(0, -1),
        '(for-each out (fold-right cons % items))': items,
        '(for-each out (sort items less?))': items.toSorted((a, b) => a - b),
        '(out (fold-left xor 0 items))': [items.reduce((a, b) => a ^ b)],
        '(out (list-ref items (7 . CF))) (out (last items))': [items[1999], items[1999]],
        '(out (equal? items (map (lambda (x) x) items))) (out (list? items))': [1, 1],
        '(out (member % items)) (out (find nil? items)) (out (any nil? items)) (out (every num? items))': [0, 0, 0, 1],
        "(out (assoc 1 (make-list (7 . D0) '(2))))": [0],
        '(out (equal? (fold-left cons % items) (fold-left cons % items)))': [1],
      };
      // Under the calls of `deep`, the stack has no room for even two cells an item.
      const source = `${reads} (define items (read (7 . D0)))
        (define deep (lambda (n) (if (zero16? n) (begin (self (sub16 n 1)) (out (low-byte n))) (work))))
        (define work (lambda % ${Object.keys(results).slice(0, -1).join('\n')}))
        (deep (1 . 0))
        (assign items (list-head items (5 . 0)))
        ${Object.keys(results).at(-1)}`;
      const expected = Object.values(results);
      expected.splice(
        -1,
        0,
        range(0x100).map((index) => (index + 1) & 0xff),
      );
      for (const target of ['h5vm', 'gear']) {
        expect(finished(source, { level, target, input: items }).output).to.deep.equal(expected.flat());
      }
    });
  }

  it('sorts stably', () => {
    const linked = build(`${reads} (for-each out (sort (read (in)) (lambda (a b) (less? (and a 3) (and b 3)))))`);
    const property = fc.property(fc.array(fc.nat(0xff), { maxLength: 70, size: 'max' }), (keys) => {
      const { output } = execute(linked, { input: [keys.length, ...keys] });
      expect(output).to.deep.equal(keys.toSorted((a, b) => (a & 3) - (b & 3)));
    });
    fc.assert(property, { seed: 1 });
  });
});
