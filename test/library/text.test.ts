import { expect } from 'chai';
import { hex } from '../../src/machine/hex.js';
import { build, execute, levels } from '../compiler/support.js';
import { bytesOf, finished, halvesOf, io, itGives, itTraps, range } from './support.js';

describe("The library's strings", () => {
  itGives({
    'decimal-string': [["(map decimal-string '(0 A (0 . 9) (FF . FF)))", '((30) (31 30) (39) (36 35 35 33 35))']],
    'hex-string': [["(map hex-string '(9 A0 (0 . F)))", '((30 39) (41 30) (30 30 30 46))']],
    'parse-decimal': [
      [`(map parse-decimal '("0" "255" "256" "65535" "0000000007"))`, '(00 FF (01 . 00) (FF . FF) 07)'],
      [`(map parse-decimal '("" "65536" "65540" "99999" "655350" "1A" "-1" " 1" "/" ":"))`, '(% % % % % % % % % %)'],
    ],
    'parse-hex': [
      [`(map parse-hex '("0" "fF" "100" "FFFF" "00000a"))`, '(00 FF (01 . 00) (FF . FF) 0A)'],
      ['(map parse-hex \'("" "10000" "G" "g" "@" "`" "0x1"))', '(% % % % % % %)'],
    ],
  });

  it('writes and parses numbers of every length', () => {
    const numbers = [1, 10, 100, 1000, 10000].flatMap((n) => [n - 1, n, n + 1, 6 * n + 5]).concat(255, 256, 65535);
    const linked = build(`${io} (define n (in16)) (write-decimal n) (write-string " ") (write-string (decimal-string n))
      (write-string " ") (write-hex n) (write (same16? n (parse-decimal (decimal-string n))))
      (write (same16? n (parse-hex (hex-string n))))`);
    for (const n of numbers)
      expect(execute(linked, { input: halvesOf(n) }).text()).to.equal(`${n} ${n} ${hex(n, 4)}0101`);
  });
});

describe("The library's input and output", () => {
  const lines = '((lambda % (if (eof?) (begin (write (read-line)) (self)) %)))';
  const cases = [
    ['(write-byte 41) (newline)', '', 'A\n'],
    ['(write-string "π = 3") (write-string "")', '', 'π = 3'],
    ['(write-line "a") (write-line "")', '', 'a\n\n'],
    ["(for-each (lambda (n) (write-decimal n) (newline)) '(0 9 A 64 FF (3 . E8)))", '', '0\n9\n10\n100\n255\n1000\n'],
    ['(write-hex 9) (write-hex FA) (write-hex (0 . B))', '', '09FA000B'],
    [
      `(write (list 1 % '(2 . 3) "a" '((4) 5 . 6) (cons car car)))`,
      '',
      '(01 % (02 . 03) (61) ((04) 05 . 06) (<procedure> . <procedure>))',
    ],
    ['(display) (display "é\\t" 2A " " (1 . 0) % "\\r\\n\\x1B")', '', 'é\t42 256\r\n\x1b'],
    [`(display '(1 2) '("a") '(41 42 . 43) '(% . 1) car)`, '', '(01 02)((61))(41 42 . 43)(% . 01)<procedure>'],
    ['(write (list (read-byte) (read-byte) (read-byte) (read-byte)))', 'é\r', '(C3 A9 0D 00)'],
    ['(write (list (peek-byte) (peek-byte) (read-byte) (read-byte) (peek-byte)))', 'ab', '(61 61 61 62 00)'],
    [lines, '', ''],
    [lines, 'ab\n\nc', '(61 62)%(63)'],
    [lines, 'a\r\n\r\nb\rc\n', '(61)%(62 0D 63)'],
    [
      '(write (list (read-word) (read-word) (read-line) (read-word)))',
      ' \ta\nbc\r\nd e\n ',
      '((61) (62 63) (64 20 65) %)',
    ],
    ['(repeat 6 (lambda (i) (write (read-decimal))))', '12\n 300 x 70000 0', '0C(01 . 2C)%%00%'],
    ['(repeat 4 (lambda (i) (write (read-hex))))', 'ff 1Fe g', 'FF(01 . FE)%%'],
  ];
  for (const [source, input, expected] of cases) {
    it(`${source} on ${JSON.stringify(input)}`, () => {
      for (const level of levels) {
        expect(finished(source, { level, input: bytesOf(input), collectsAlways: true }).text()).to.equal(expected);
      }
    });
  }

  it('asks for no byte beyond the line or the word that it reads', () => {
    const { output } = finished(`${io} (read-line) (out (in)) (read-word) (out (in))`, { input: bytesOf('a\nXb\nY') });
    expect(output).to.deep.equal(bytesOf('XY'));
  });

  it('reads and writes 2,000 items', () => {
    const line = range(2000).map((index) => 0x41 + (index % 26));
    const text = String.fromCharCode(...line);
    const source =
      '(define line (read-line)) (write-string line) (display line) (write line) (write-string (read-word))';
    for (const level of levels) {
      const result = finished(source, { level, input: [...line, 10, ...line] });
      expect(result.text()).to.equal(`${text}${text}(${line.map((byte) => hex(byte)).join(' ')})${text}`);
    }
  });

  it('writes a value that is nested 1,000 deep', () => {
    for (const level of levels) {
      const { text } = finished('(write (fold-left cons % (make-list (3 . E8) %)))', { level });
      expect(text()).to.equal(`${'('.repeat(1000)}%${')'.repeat(1000)}`);
    }
  });

  it('makes a program a text program just if it reads or writes text', () => {
    const modeOf = (source) => build(source).debug.io;
    for (const source of ['(newline)', '(read-byte)', '(eof?)', '(write 1)']) expect(modeOf(source)).to.equal('text');
    for (const source of ['(decimal-string 1)', '(parse-hex "1")', '(define write car) (write (1 . 2))']) {
      expect(modeOf(source)).to.equal('hex');
    }
  });

  itTraps({
    type: [
      '(write-byte %)',
      '(write-string 41)',
      `(write-line '("a"))`,
      '(write-decimal "1")',
      '(write-hex %)',
      '(decimal-string %)',
      '(hex-string car)',
      '(parse-decimal 1)',
      "(parse-hex '(%))",
    ],
  });
});
