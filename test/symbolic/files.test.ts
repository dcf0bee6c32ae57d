import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { measureSymbolic } from '../../tools/bench/symbolic.js';
import { useProject } from '../cli/support.js';
import { build, execute } from '../compiler/support.js';
import { openRepl, runFile, SLOW, times } from './support.js';

const read = (path) => readFileSync(path, 'utf8');

describe('a file of HLisp or PREVSL', function () {
  this.timeout(SLOW);

  it('prints the value of each form that defined nothing, up to an error, which has the line of its form', () => {
    const source = "(label a 'x)\n(defun f (x) (car x))\n(list (label b a))\na (list a b)\n  'c (f\n a)\n'never";
    const { lines, ending, report } = runFile('dir/a.hl', source);
    expect([lines, ending]).to.deep.equal([['x', '(x x)', 'c'], 'type']);
    const { message, place } = report().diagnostic;
    expect([message, place]).to.deep.equal([
      'car takes a pair, not x',
      { file: 'a.hl', line: 5, column: 6, text: "  'c (f" },
    ]);
  });

  it('traps at the start with another program’s drive', () => {
    const [one, other] = ["'a", "'b"].map((source) => build(source, { name: 'a.hl', verifies: false }));
    expect(execute({ ...one, drive: other.drive })).to.deep.include({ ending: 'wrong-drive', output: [] });
  });

  it('has no prelude under --strict', () => {
    const { lines, ending, report } = runFile('a.hl', "(cons 'a ()) list", { strict: true });
    expect([lines, ending, report().diagnostic.message]).to.deep.equal([['(a)'], 'undefined', 'unbound symbol list']);
  });

  it('may nest 1,000 levels', () => {
    const nested = (open, core) => `${open.repeat(1000)}${core}${')'.repeat(1000)}`;
    expect(runFile('a.hl', `${nested("(cons 'a ", '()')} '${nested('(', 'a')}`).lines).to.deep.equal([
      `(${'a '.repeat(999)}a)`,
      nested('(', 'a'),
    ]);
    const source = `${nested('(not ', 'nil')} (quot ${nested('(', 'a')}) ${nested('(list ', 'a')}`;
    expect(runFile('a.vsl', source).lines).to.deep.equal(['nil', nested('(', 'a'), nested('(', 'a')]);
  });

  /** More than the drive has constant pairs for. */
  const lists = Array.from({ length: 1200 }, (_, n) => `(a (b c) d e f g s${n})`);

  it('may have more text than fits as constant pairs', () => {
    const source = `${times(1200, (n) => `'${lists[n]}`)} (defun late (x) (list x 'late)) (late 'very)`;
    expect(runFile('a.hl', source).lines).to.deep.equal([...lists, '(very late)']);
  });

  it('may be typed into the REPL all the same', async () => {
    const repl = await openRepl('prevsl');
    await repl.load(times(600, (n) => `(fun f${n} () (return (quot ${lists[n]})))`));
    await repl.replay(`
      (list (f0) (f599)) ==> (${lists[0]} ${lists[599]})
      (quot ${'a '.repeat(40_000)}) ==> error: the drive has no room left for the text and names of this form
      (quot ${times(3000, (n) => `t${n}`).replaceAll('\n', ' ')}) ==> error
      (f599) ==> ${lists[599]}`);
  });

  const printed = {
    'examples/derivative.hl': ['3', '(+ (* x x) (* x (+ x x)))', 'x'],
    'examples/family-tree.vsl': [
      ...['(ada ((ben ((dora ()) (emil ()))) (cleo ())))', 'find', 'find-among', 'lineage', '(ada ben emil)'],
      ...['(ada ((ben ((dora ()) (emil ()))) (cleo ((finn ())))))', '(ada cleo finn)'],
    ],
  };
  for (const name of readdirSync('examples').filter((each) => /\.(hl|vsl)$/.test(each))) {
    it(`examples/${name} prints what it should`, () => {
      expect(runFile(name, read(`examples/${name}`)).lines).to.deep.equal(printed[`examples/${name}`]);
    });
  }

  for (const [name, budget] of Object.entries({ 'decimal.hl': 7_700_000, 'trees.vsl': 2_600_000 })) {
    it(`bench/symbolic/${name} stays within ${budget} steps, most of them for dispatch`, () => {
      const { steps, stepsOf } = measureSymbolic(name);
      expect(steps).to.be.below(budget);
      expect(stepsOf.dispatch).to.equal(Math.max(...Object.values(stepsOf)));
    });
  }
});

describe('h5elqc with HLisp and PREVSL', function () {
  this.timeout(SLOW);
  const project = useProject();

  it('builds an image that prints text, and whose error names the form', () => {
    const source = "(label λ 'é)\r\n(cons λ\u00A0λ)\r\n(cons λ missing)";
    project.write({ 'a.hl': Buffer.from(`\uFEFF${source}`, 'utf16le') });
    expect(project.run('h5elqc a.hl && h5run a.h5bin')).to.deep.equal({
      status: 3,
      stdout: '(é . é)\n',
      stderr: 'a.hl:3:1: error: unbound symbol missing\n(cons λ missing)\n^\n',
    });
    project.output('h5elqc -S a.hl && h5asm -c a.h5asm && h5ld a.h5obj -o b.h5bin');
    for (const ending of ['h5bin', 'h5drive', 'h5dbg']) {
      expect(project.bytes(`b.${ending}`).equals(project.bytes(`a.${ending}`)), ending).to.equal(true);
    }
  });

  it('takes several files as one program, in order, and names each in its errors', () => {
    project.write({ 'base.hl': "(defun f (x) (car x))\n'base", 'empty.hl': '', 'main.hl': "(f '(a))\n(f 'b)" });
    const failed = {
      status: 3,
      stdout: 'base\na\n',
      stderr: "main.hl:2:1: error: car takes a pair, not b\n(f 'b)\n^\n",
    };
    expect(project.run('h5elqc --run base.hl empty.hl main.hl')).to.deep.equal(failed);
    expect(project.run('h5elqc -MD base.hl main.hl && h5run base.h5bin')).to.deep.equal(failed);
    expect(project.text('base.d')).to.equal('base.h5bin: base.hl \\\n main.hl\n');
    expect(project.output('h5elqc base.hl -e "(f \'(last))"')).to.equal('base\nlast\n');

    project.write({ 'base.vsl': '(fun f (x) (return (head x)))', main: '(f (quot a b))' });
    expect(project.output('h5elqc --run base.vsl main')).to.equal('f\na\n');
    expect(project.failure('h5elqc --run base.hl base.vsl', 2)).to.contain('in different languages');
  });

  it('tells apart files with the same name, even with the same text', () => {
    project.write({ 'good.hl': "(label v '(a))", 'bad.hl': "(label v 'a)", 'a/x.hl': '(car v)', 'b/x.hl': '(car v)' });
    expect(project.run('h5elqc good.hl a/x.hl bad.hl b/x.hl && h5run good.h5bin').stderr).to.match(/^b\/x.hl:1:1: /);
  });

  it('says with the first error which language it took an unknown ending for', () => {
    project.write({ 'lib.lisp': '(defun f (x) x)\n(label y t)', 'lib.h5elq': '(defun f (x) x)' });
    const [, first, ...others] = project.failure('h5elqc lib.lisp').split(': error: ');
    expect(first).to.match(/lib.lisp was read as Eloquent.*--lang hlisp/);
    expect(others.join())
      .to.match(/not defined/)
      .and.not.contain('--lang');
    for (const known of ['lib.h5elq', '--lang eloquent lib.lisp']) {
      expect(project.failure(`h5elqc ${known}`)).not.to.contain('--lang');
    }
  });

  it('prints no value of its own after -e and --run', () => {
    project.write({ 'a.vsl': '(quot a b)' });
    expect(project.output('h5elqc --lang hlisp -e "\'a" && h5elqc --run a.vsl')).to.equal('a\n(a b)\n');
  });

  it('loads files silently in the REPL, and prints each error as a line among the values', () => {
    project.write({
      'a.hl': "(label x 'loaded)\n'silent\n(car x)\n(label y x)",
      input: "(list x\n y) ; two lines\n\n(cdr ()) 'next\n'(a . b)\n)\n(defun spin () (spin))\n(spin)\nx",
    });
    const { status, stdout, stderr } = project.run('h5elqc --repl --max-steps 1000000 a.hl < input');
    expect([status, stderr.split('\n')[0]]).to.deep.equal([0, 'a.hl:3:1: error: car takes a pair, not loaded']);
    expect(stdout.split('\n')).to.deep.equal([
      ...['(loaded loaded)', 'error: cdr takes a pair, not ()', 'next'],
      'error: <stdin>:5:5: a dot cannot stand in the text of a program',
      ...['error: <stdin>:6:1: this parenthesis closes nothing', '()'],
      ...['error: step limit: the program was stopped after 1000000 steps', 'loaded', ''],
    ]);
  });
});
