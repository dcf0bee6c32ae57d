import { expect } from 'chai';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { SourceFile } from '../../src/source/source-file.js';
import { fuzzHLispSessions } from '../../tools/fuzz/hlisp-sessions.js';
import { openRepl, SLOW, times, useRepl } from './support.js';

/** Loops and lists are measured out by a constant list, which costs no heap. */
const tally = (count) => `'(${'i '.repeat(count)})`;

const TOOLS = `
  (defun copy (items done) (if items (copy (cdr items) (cons 'x done)) done))
  (defun nest (items done) (if items (nest (cdr items) (cons done ())) done))
  (defun nest-dotted (items done) (if items (nest-dotted (cdr items) (cons done 'x)) done))
  (defun double (items done) (if items (double (cdr items) (cons done done)) done))
  (defun same (x) x)
  (defun down (items) (if items (cons 'd (down (cdr items))) ()))
  (defun down-first (items other) (if items (cons (down-first (cdr items) other) ()) other))
  (defun down-nested (items) (if items (let (rest (same (same (down-nested (cdr items))))) (same rest)) 'bottom))`;

describe('HLisp', function () {
  this.timeout(SLOW);
  const repl = useRepl('hlisp');
  beforeEach(() => repl.load(TOOLS));

  const tailCalls = {
    'a function': '(loop (cdr items))',
    'the prelude’s macros': "(let (rest (cdr items)) (cond (() 'no) (else (and 't (or () (loop rest))))))",
    apply: '(apply loop (list (cdr items)))',
    eval: "(eval '(loop (cdr items)))",
    'a compound head': "((car '(loop)) (cdr items))",
  };
  for (const [name, call] of Object.entries(tailCalls)) {
    it(`makes a tail call through ${name} in constant space`, async () => {
      await repl.load(`(defun loop (items) (if items ${call} 'done))`);
      await repl.replay(`(loop ${tally(5000)}) ==> done`);
    });
  }

  it('holds 3,000 pairs and recurses 300 deep, with 500 lines of definitions loaded', async () => {
    const repl = await openRepl('hlisp');
    await repl.load(TOOLS);
    const body = (n) => `(if (atom? x) (list 's${n} y) (f${n} (cdr x) (cons (car x) y)))`;
    await repl.load(times(500, (n) => `(label f${n} (lambda (x y) ${body(n)}))`));
    await repl.replay(`
      (label held (copy ${tally(3000)} ())) ==> ()
      (f499 '(a b) ()) ==> (s499 (b a))
      (car (down ${tally(300)})) ==> d
      (down-nested ${tally(300)}) ==> bottom
      (atom? (down-first ${tally(300)} 'a)) ==> ()
      (= held (copy () held)) ==> t`);
  });

  it('refers to a global or a primitive in the same time, however many there are', async () => {
    await repl.load("(label early 'x) (defun before (x) (car (cons early x)))");
    const first = await repl.steps('(before ())');
    await repl.load(`${times(400, (n) => `(defun g${n} () 'x)`)} (defun after (x) (car (cons early x)))`);
    // A collection may fall in any one run.
    const least = async (entry) => Math.min(await repl.steps(entry), await repl.steps(entry));
    expect([await least('(before ())'), await least('(after ())')]).to.deep.equal([first, first]);
  });

  it('frees the value of a name that is defined again, unless a closure can see it', async () => {
    for (let round = 0; round < 5; round++) await repl.replay(`(label big (copy ${tally(2500)} ())) ==> ()`);
    await repl.load(times(1500, () => '(label again (lambda (x) x))'));
    await repl.replay("(list (again 'a) (car big)) ==> (a x)");
  });

  it('makes room for more symbols than it started with, if the heap can spare it', async () => {
    const repl = await openRepl('hlisp');
    const symbols = `(car '(${times(3000, (n) => `s${n}`).replaceAll('\n', ' ')}))`;
    await repl.load(`${TOOLS} (label big (copy ${tally(3200)} (copy ${tally(3200)} ())))`);
    expect((await repl.enter(symbols))[0]).to.contain('the heap is too full to make room for more symbols');
    await repl.replay('(car big) ==> x');

    const roomy = await openRepl('hlisp');
    await roomy.load("(label x 'old) (defun get () x) (label x 'new)");
    await roomy.replay(`
      ${symbols} ==> s0
      (list (get) x 's2999) ==> (old new s2999)`);
  });

  it('prints and compares deep data', async () => {
    expect(await repl.enter(`(nest ${tally(5000)} 'a)`)).to.deep.equal([`${'('.repeat(5000)}a${')'.repeat(5000)}`]);
    await repl.load(`(label deep (nest-dotted ${tally(2500)} 'a))`);
    expect(await repl.enter('deep')).to.deep.equal([`${'('.repeat(2500)}a${' . x)'.repeat(2500)}`]);
    await repl.replay(`
      (= deep deep) ==> t
      (= deep (nest-dotted ${tally(2500)} 'b)) ==> ()`);
  });

  it('defines, and names in an error, data that is shared beyond all printing', async () => {
    await repl.load(`(label vast (double ${tally(100)} 'a))`);
    const [message] = await repl.enter('(vast)');
    expect(message).to.match(/^error: cannot call vast, whose value is not a function but \(+a \. a\).*\.\.\.$/);
  });

  it('survives a full heap and a full stack, with its bindings as they were', async () => {
    await repl.replay(`
      (label kept 'safe) ==> ()
      (defun grow (items) (grow (cons 'x items))) ==> ()
      (defun sink (x) (cons x (sink x))) ==> ()
      (label kept (grow ())) ==> error: out of memory: the heap is full
      (list (label kept 'lost) (sink 'a)) ==> error: stack overflow: the recursion is too deep
      (list kept (car (copy ${tally(4000)} ()))) ==> (safe x)`);
  });

  it('survives an interruption', async () => {
    await repl.load("(label kept 'safe) (defun spin (x) (spin (list 'garbage)))");
    const answer = repl.session.enter(
      new SourceFile('entry', "(list (label kept 'lost) (spin ()))"),
      new Diagnostics(),
    );
    setImmediate(() => repl.machine.interrupt());
    expect((await answer).failure).to.deep.equal({ kind: 'interrupt' });
    await repl.replay('kept ==> safe');
  });

  it('completes the names of the program, and none of the evaluator’s messages', () => {
    expect(repl.session.names()).to.include.members(['lambda', 'atom?', 'foldl', 'nest-dotted']);
    expect(repl.session.names().filter((name) => /[ ()<"]/.test(name))).to.be.empty;
  });

  it('answers random sessions as a plain model of the rulings does', async () => {
    expect(await fuzzHLispSessions(30, 1)).to.be.above(300);
  });

  it('has a prelude that takes long lists', async () => {
    const long = tally(2500);
    await repl.replay(`(car (append (filter same (map same ${long})) (foldr cons () '(z)))) ==> i`);
  });
});
