import { expect } from 'chai';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { until, useFolder } from '../run/support.js';

const H5ELQC = resolve('dist/bin/h5elqc.cjs');

const conversations = [
  {
    language: 'eloquent',
    files: { 'one.h5elq': '(#include "two.h5elq") (define one (sub two 1))', 'two.h5elq': '(define two 2)' },
    exchanges: [
      ['(#include "one.h5elq")', '01'],
      ['(add one two)', '03'],
    ],
  },
  {
    language: 'hlisp',
    files: {},
    exchanges: [
      ["(label x '(a b))", '()'],
      ['(cdr x)', '(b)'],
    ],
  },
  {
    language: 'prevsl',
    files: {
      'count.h5elq': '(#include "size.h5elq") (vsl-primitive "count" 1 1 % size)',
      'size.h5elq': '(define size (lambda (tree) (length (vsl-elements tree))))',
    },
    exchanges: [
      ['(source count.h5elq)', 'nil'],
      ['(count (quot a b c))', '3'],
    ],
  },
];

describe('The REPL on a pipe whose lines come one by one', () => {
  const folder = useFolder();

  function open(options) {
    const child = spawn(process.execPath, [H5ELQC, '--repl', ...options], { cwd: folder.path('') });
    let heard = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (heard += data));
    return {
      async ask(entry) {
        heard = '';
        child.stdin.write(`${entry}\n`);
        await until(() => heard.endsWith('\n'));
        return heard;
      },
      async close() {
        child.stdin.end();
        expect(await once(child, 'exit')).to.deep.equal([0, null]);
      },
    };
  }

  for (const { language, files, exchanges } of conversations) {
    it(`answers each entry of ${language} before the next is sent`, async () => {
      for (const [name, text] of Object.entries(files)) folder.write(name, text);
      const { ask, close } = open(['--lang', language]);
      for (const [entry, answer] of exchanges) expect(await ask(entry)).to.equal(`${answer}\n`);
      await close();
    });
  }

  it('refuses to include its own input', async () => {
    const { ask, close } = open([]);
    for (const name of ['/dev/stdin', '<stdin>']) {
      expect(await ask(`(#include "${name}")`)).to.include(`cannot read ${name}: the entries come from it`);
    }
    expect(await ask('(add 1 2)')).to.equal('03\n');
    await close();
  });
});

describe('The REPL on a terminal', () => {
  const folder = useFolder();

  async function open(options = '') {
    const terminal = folder.onTerminal(`H5ELQ_HISTORY=history exec "$NODE" "${H5ELQC}" --repl ${options}`);
    /** Types, and waits until the screen ends as it should. */
    const press = (keys, ending) => {
      terminal.type(keys);
      return terminal.until(() => terminal.text().replace(/ +$/gm, '').endsWith(ending));
    };
    const close = async () => {
      terminal.type('\x04');
      await terminal.until(() => terminal.exitCode !== null);
      expect(terminal.exitCode).to.equal(0);
    };
    await press('', '>');
    return { terminal, press, close };
  }

  it('prompts, continues an entry, and starts a value on a line of its own', async () => {
    const { press, close } = await open();
    await press('(add 1\r', '> (add 1\n.');
    await press('2)\r', '> (add 1\n. 2)\n03\n>');
    await press('(write-string "hi")\r', '\nhi\n%\n>');
    await press('(read-line)\r', '> (read-line)');
    await press('A\r', '> (read-line)\nA\n(41)\n>');
    await close();
  });

  it('completes the library’s names and the user’s', async () => {
    const { press } = await open();
    await press('(define zebra-stripes 4)\r', '\n04\n>');
    await press('(make-l', '> (make-l');
    await press('\t', '> (make-list');
    await press(' 2 zeb', 'zeb');
    await press('\t', 'zebra-stripes');
    await press(')\r', '\n(04 04)\n>');
  });

  it('keeps its history for the next session', async () => {
    const first = await open();
    await first.press('(add 1 2)\r', '03\n>');
    await first.press('(add 3 4)\r', '07\n>');
    await first.close();
    const second = await open();
    await second.press('\x1B[A', '> (add 3 4)');
    await second.press('\x1B[A', '> (add 1 2)');
    await second.press('\r', '\n03\n>');
  });

  it('recalls a whole entry, and shows text as a string too', async () => {
    const { press, close } = await open();
    await press('(append "a"\r  "b")\r', '(61 62)  ; "ab"\n>');
    await press('(add 1 ; one\r2)\r', '03\n>');
    await press('\x1B[A', '> (add 1 ; one↵2)');
    await press('\r', '2)\n03\n>');
    await press('\x1B[A\x1B[A', '> (append "a" "b")');
    await press('\r', '"b")\n(61 62)  ; "ab"\n>');
    await close();
  });

  it('plays a game, which goes on with its state after a procedure is redefined', async () => {
    const [RED, YELLOW] = [0xff0033, 0xffcc00];
    const { terminal, press, close } = await open('--target gear');
    await press('(define x 0) (define (draw) (plot x 0 red))\r', '<procedure draw>\n>');
    await press(
      '(define (game) (each-frame (lambda % (when (held? button-right) (assign x 5)) (draw))))\r',
      'game>\n>',
    );
    terminal.type(',play (game)\r');
    await terminal.until(() => terminal.pixel(0, 0) === RED);
    await terminal.until(() => terminal.pixel(5, 0) === RED || void terminal.type('d'));
    await press('q', 'interrupted\n>');
    await press('(define (draw) (plot x 1 yellow)) "é!"\r', '(C3 A9 21)  ; "é!"\n>');
    await press(',play\r', 'ends this.\n>');
    terminal.type('(game)\r');
    await terminal.until(() => terminal.pixel(5, 1) === YELLOW);
    await press('\x03', '(game)\ninterrupted\n>');
    await press(',screen\r', '▀\n>');
    await close();
  });

  it('drops the entry in hand on Ctrl-C', async () => {
    const { press, close } = await open();
    await press('(add 1\r', '\n.');
    await press('(car', '. (car');
    await press('\x03', '^C\n>');
    await press('5\r', '> 5\n05\n>');
    await close();
  });

  for (const { language, files, exchanges } of conversations) {
    it(`holds a conversation in ${language}`, async () => {
      for (const [name, text] of Object.entries(files)) folder.write(name, text);
      const { press, close } = await open(`--lang ${language}`);
      for (const [entry, answer] of exchanges) await press(`${entry}\r`, `> ${entry}\n${answer}\n>`);
      await press('(car\r', '> (car\n.');
      await press('\x03', '^C\n>');
      await close();
    });
  }

  it('ends only the input of the entry that is reading on Ctrl-D', async () => {
    const { press, close } = await open();
    for (const line of ['A', 'B']) {
      await press('(write-line "?") (list (read-line) (read-line))\r', '\n?');
      await press(`${line}\r\x04`, `\n${line}\n((${line.charCodeAt(0).toString(16)}) %)\n>`);
    }
    await press('\x1B[A', '> B');
    await press('\x03', '^C\n>');
    await close();
  });

  it('drops the rest of a pasted block on Ctrl-C', async () => {
    const { press, close } = await open();
    await press('(define n 1)\r(set (FF . FC) EE) ((lambda % (self)))\r(assign n 2)\r(assign n\r3)\r(assign', 'EE');
    await press('\x03', '\ninterrupted\n>');
    await press('n\r', '> n\n01\n>');
    await close();
  });

  for (const [kind, body] of [
    ['a loop', '((lambda % (self)))'],
    ['a loop that allocates', '((lambda % (assign kept (map (lambda (n) n) kept)) (self)))'],
    ['a wait for input', '(set (FF . FD) (FF . FD))'],
  ]) {
    it(`stops ${kind} on Ctrl-C, and loses nothing`, async () => {
      const { press, close } = await open();
      await press('(define kept (list 1 2 3))\r', '(01 02 03)\n>');
      for (let round = 0; round < 3; round++) {
        await press(`(set (FF . FC) EE) ${body}\r`, '\nEE');
        await press('\x03', '\ninterrupted\n>');
        await press('(repeat FF (lambda (i) (iota FF))) (reverse kept)\r', '\n(03 02 01)\n>');
      }
      await close();
    });
  }
});
