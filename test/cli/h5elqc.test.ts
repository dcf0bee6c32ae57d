import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { useProject } from './support.js';

const GREETING = '(#include "name.h5elq")\n(write-string "Hello, ")\n(write-line name)\n';
const NAME = '(define name "you")\n';
const ECHO = '(set (FF . FC) (add (set (FF . FD) (FF . FD)) 1))';

describe('h5elqc', () => {
  const project = useProject();
  const { output, failure, write } = project;
  const filesOf = (stem) => ['h5bin', 'h5drive', 'h5dbg'].map((ending) => project.bytes(`${stem}.${ending}`));

  it('has a version, and help with examples', () => {
    expect(output('h5elqc --version')).to.include(JSON.parse(readFileSync('package.json', 'utf8')).version);
    expect(output('h5elqc --help')).to.match(/^Usage: h5elqc[^]*\nExamples:\n {2}h5elqc /);
  });

  it('spells its options in the help as they are typed, and names their values', () => {
    const terms = [...output('h5elqc --help').matchAll(/^ {2}(-.*?) {2}/gm)].map(([, term]) => term);
    expect(terms).to.include.members(['-MD, -MMD', '-Werror', '-MF FILE', '-I DIR', '-S', '--target h5vm|gear']);
    expect(terms.filter((term) => /^--[-A-Z]/.test(term))).to.deep.equal([]);
  });

  it('has each of its options, and the other commands’, in the manual', () => {
    const manual = readFileSync('docs/commands.md', 'utf8');
    const help = output('for command in h5elqc h5asm h5ld h5run h5dis h5fmt h5lsp; do $command --help; done');
    const options = [...help.matchAll(/^ {2}(?:-\w+, )?(--?[\w-]+)/gm)].map(([, option]) => option);
    expect(options).to.include('--user-ram');
    expect(options.filter((option) => !manual.includes(`\`${option}`))).to.deep.equal([]);
  });

  it('writes beside its input, or where -o says', () => {
    write({ 'my src/é.h5elq': ECHO });
    output("h5elqc 'my src/é.h5elq' && h5elqc --no-debug - -o out.h5bin < 'my src/é.h5elq' && h5elqc -c -e 1");
    const beside = ['my src/é.h5bin', 'my src/é.h5dbg', 'my src/é.h5elq'];
    expect(project.list()).to.deep.equal(['a.h5obj', 'my src', ...beside, 'out.h5bin']);
    expect(output('echo 29 | h5run out.h5bin')).to.equal('2A\n');
  });

  it('runs without writing, with the value on standard error or, for -e, on standard output', () => {
    write({ 'echo.h5elq': ECHO });
    const { status, stdout, stderr } = project.run('echo 29 | h5elqc --run --stats echo.h5elq');
    expect([status, stdout]).to.deep.equal([0, '2A\n']);
    expect(stderr).to.match(/^=> 2A\nsteps: \d+\n$/);
    const expressions = ['(cons 1 2)', '(list 1 2)', '', '(write-string "a") 1'];
    expect(output(expressions.map((text) => `h5elqc -e '${text}'`).join(';'))).to.equal(
      '(01 . 02)\n(01 02)\n%\na\n01\n',
    );
    expect(project.list()).to.deep.equal(['echo.h5elq']);
  });

  for (const options of ['-O0', '-O1 --target gear', '--user-ram none']) {
    it(`gives the same files as three steps in a Makefile, with ${options}`, () => {
      const Makefile = [
        'main.h5bin: main.h5obj\n\th5ld $< -o $@',
        'main.h5obj: main.h5asm\n\th5asm -c $<',
        `main.h5asm: main.h5elq\n\th5elqc -S ${options} $<\n`,
      ].join('\n');
      write({ Makefile, 'main.h5elq': GREETING, 'name.h5elq': NAME });
      output(`make -s && h5elqc ${options} main.h5elq -o direct.h5bin`);
      expect(filesOf('main')).to.deep.equal(filesOf('direct'));
      expect(output('h5run main.h5bin')).to.equal('Hello, you\n');
    });
  }

  it('gives the same bytes from any folder, and in any locale', () => {
    write({ 'src/main.h5elq': GREETING, 'lib/name.h5elq': NAME });
    output('h5elqc -I lib src/main.h5elq -o one.h5bin');
    output('cd src && h5elqc -I../lib main.h5elq -o ../two.h5bin', { LANG: 'tr_TR.UTF-8', TZ: 'Asia/Tokyo' });
    output('here=$PWD; cd /; h5elqc -I "$here/lib/" "$here/src/main.h5elq" -o "$here/three.h5bin"');
    expect(filesOf('two')).to.deep.equal(filesOf('one'));
    expect(filesOf('three')).to.deep.equal(filesOf('one'));
  });

  it('names included files, and not the library, in a rule for Make', () => {
    write({ 'main.h5elq': GREETING, 'my lib/name.h5elq': NAME });
    expect(failure('h5elqc -MD main.h5elq')).to.match(/^main\.h5elq:1:\d+: error: cannot read name\.h5elq/);
    output("h5elqc -MD -MP -I 'my lib' main.h5elq");
    expect(project.text('main.d')).to.equal(
      'main.h5bin: main.h5elq \\\n my\\ lib/name.h5elq\n\nmy\\ lib/name.h5elq:\n',
    );
  });

  it('optimises by default, and less if it is told to', () => {
    write({ 'sum.h5elq': '(fold-left add 0 (map (lambda (n) (add n n)) (iota 20)))' });
    const [none, most, byDefault] = ['-O0', '-O2', ''].map((level) =>
      Number(/steps: (\d+)/.exec(project.run(`h5elqc --run --stats ${level} sum.h5elq`).stderr)[1]),
    );
    expect(most).to.be.below(none).and.equal(byDefault);
  });

  it('prints each form of a program', () => {
    write({ 'p.h5elq': ECHO });
    const forms = ['ast', 'core', 'flow', 'asm'].map((form) => output(`h5elqc --emit ${form} p.h5elq`));
    expect(new Set(forms).size).to.equal(4);
    for (const form of forms) expect(form).to.include('add');
    expect(output('h5elqc -S p.h5elq -o -')).to.include(forms[3]);
    expect(project.list()).to.deep.equal(['p.h5elq']);
  });

  it('runs assembly alone, which has no value', () => {
    write({ 'p.h5asm': 'set _OU =2A\nhalt' });
    expect(output('h5elqc --run p.h5asm')).to.equal('2A\n');
  });

  it('takes the language from --lang before the ending', () => {
    write({ 'p.h5elq': "(cons 'a '(b))" });
    expect(output('h5elqc --run --lang hlisp p.h5elq')).to.equal('(a b)\n');
  });

  it('reports all errors with code 1, and writes nothing', () => {
    write({ 'bad.h5elq': '(add one 1)\n(add 1 two)\n' });
    expect(failure('h5elqc bad.h5elq').match(/^\S+ error/gm)).to.deep.equal([
      'bad.h5elq:1:6: error',
      'bad.h5elq:2:8: error',
    ]);
    expect(failure('h5elqc gone.h5elq bad.h5elq')).to.include('cannot read gone.h5elq: there is no such file');
    expect(project.list()).to.deep.equal(['bad.h5elq']);
  });

  it('refuses extensions with --strict', () => {
    expect(output("h5elqc --strict -e '(add 1 2)'")).to.equal('03\n');
    for (const text of ['1 ; remark', '(zero? 0)', '(list 1)', '"a"']) {
      expect(failure(`h5elqc --strict -e '${text}'`)).to.match(/error: .*extension/);
    }
  });

  it('makes warnings errors with -Werror, whatever it is to do', () => {
    write({ 'w.h5elq': '(car 1)' });
    for (const mode of ['', '-S', '-c', '--run', '--emit core']) {
      expect(failure(`h5elqc -Werror ${mode} w.h5elq`)).to.match(/^w\.h5elq:1:1: error: .*\[-Werror\]/);
    }
    expect(project.list()).to.deep.equal(['w.h5elq']);
    expect(project.run('h5elqc w.h5elq')).to.include({ status: 0 });
  });

  it('ends with code 3 on a trap and at the step limit', () => {
    expect(failure("h5elqc -e '(car (read-byte))'", 3)).to.include('<expression>:1:1: error: type trap');
    expect(failure("h5elqc -e '((lambda % (self)))' --max-steps 99", 3)).to.include('after 99 steps');
  });

  it('makes a program that traps without its own drive, and leaves no stale one', () => {
    write({ 'a.h5elq': '(write-line "one")', 'b.h5elq': '(write-line "two")' });
    output('h5elqc a.h5elq && h5elqc b.h5elq');
    expect(failure('h5run a.h5bin --drive b.h5drive', 3)).to.include('wrong-drive');
    expect(failure('rm a.h5drive; h5run a.h5bin', 3)).to.include('wrong-drive');
    output('echo 1 > b.h5elq && h5elqc b.h5elq');
    expect(project.list()).to.not.include('b.h5drive');
  });

  for (const [options, inside, outside] of [
    ['', ['0 . 0', 'F . FF'], ['10 . 0']],
    ['--user-ram 0000-1FFF', ['1F . FF'], ['20 . 0']],
    ['--user-ram 3000-3fff', ['30 . 0', '3F . FF'], ['0 . 0', '2F . FF']],
    ['--user-ram 4000-4FFF --target gear', ['4F . FF'], ['50 . 0']],
    ['--user-ram none', [], ['0 . 0']],
  ]) {
    it(`gives the program its own cells, through collections, with ${options || 'no option'}`, () => {
      const stores = inside.map((cell) => `(set (${cell}) 2A)`).join(' ');
      const loads = inside.map((cell) => `(set (${cell}) (${cell}))`).join(' ');
      const source = `${stores} (repeat FF (lambda (i) (reverse (iota FF)))) (list 1 ${loads})`;
      expect(output(`h5elqc ${options} -O0 -e '${source}'`)).to.equal(`(01${' 2A'.repeat(inside.length)})\n`);
      for (const cell of outside) {
        expect(failure(`h5elqc ${options} -e '(set (${cell}) 1)'`, 3)).to.include('reserved-address trap');
      }
    });
  }

  it('says how full the spaces of a build are', () => {
    write({ 'echo.h5elq': ECHO });
    const { status, stderr } = project.run('h5elqc -Os --stats echo.h5elq');
    expect(status).to.equal(0);
    expect(stderr).to.match(/instructions: \d+ of 16384[^]*drive cells[^]*heap cells[^]*largest procedures/);
  });

  it('tells of a heap that needs no collector, of a lambda by its line, and the same when the drive overflows', () => {
    write({
      'few.h5elq': '(define x (cons (peek 0) %))\n(if (zero? (peek 1)) (lambda (n) (cons n x)) x)',
      'wide.h5elq': `(define v (make-vector (peek 0) 0)) (vector-ref #(${'1 '.repeat(9000)}) (vector-length v))`,
    });
    expect(project.run('h5elqc --stats few.h5elq').stderr).to.match(
      /heap cells: 12\d{3} of[^]*lambda at few.h5elq:2\n/,
    );
    expect(failure('h5elqc --target gear wide.h5elq')).to.match(
      /not fit in the drive.*\n +fix: the drive holds[^]*heap cells: 1\d{4} of/,
    );
  });

  it('ends with code 2 on wrong usage', () => {
    write({ 'a.h5elq': '1', 'b.lisp': '2', 'c.h5asm': 'halt' });
    for (const [options, message] of [
      ['', 'no input files'],
      ['--optimise a.h5elq', '--optimise'],
      ['-O3 a.h5elq', "-O cannot be '3'"],
      ['-S -c a.h5elq', 'cannot go with'],
      ['--run -o x a.h5elq', '--run cannot go with -o'],
      ['--stats -S a.h5elq', '--stats cannot go with -S'],
      ['a.h5elq b.lisp', 'a.h5elq and b.lisp are both programs'],
      ['-e 1 a.h5elq', 'are both programs'],
      ['--emit core --map m a.h5elq', '--emit cannot go with --map'],
      ['--emit core c.h5asm', '--emit takes a Lisp source'],
      ['--user-ram 100 a.h5elq', "--user-ram cannot be '100'"],
      ['--user-ram 0-3FFF a.h5elq', 'it has to leave 200 cells'],
      ['--repl --trace', '--repl cannot go with --trace'],
      ['--repl --map m', '--repl cannot go with --map'],
    ]) {
      expect(failure(`h5elqc ${options}`, 2)).to.include(message);
    }
    expect(project.list()).to.deep.equal(['a.h5elq', 'b.lisp', 'c.h5asm']);
  });
});
