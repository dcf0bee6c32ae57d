import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { messagesOf, openRepl, runFile, SLOW } from './support.js';

const PROBES = `
  (define head (lambda (items) (car items)))
  (vsl-primitive "all" 0 % % (lambda values (vsl-tree values)))
  (vsl-primitive "mixed" 1 5 '(2 . 4) (lambda values (vsl-tree values)))
  (vsl-primitive "second-only" 2 3 '(2) (lambda values (vsl-tree values)))
  (vsl-primitive "twice" 1 1 1 (lambda (form) (vsl-evaluate form) (vsl-evaluate form)))
  (vsl-primitive "forever" 0 % 1 (lambda body ((lambda % (if (vsl-iterate body) % (self))))))
  (vsl-primitive "watch" 1 1 1 (lambda (form) (vsl-evaluate form) (vsl-print (vsl-truth (vsl-interrupted?)))))
  (vsl-primitive "first" 1 1 % (lambda (tree) (head (vsl-elements tree))))
  (vsl-primitive "kinds" 1 1 % (lambda (x) (vsl-tree (map vsl-truth (list (vsl-symbol? x) (vsl-tree? x) (num? x))))))
  (vsl-primitive "bytes" 1 1 % (lambda (symbol) (vsl-tree (vsl-name symbol))))
  (vsl-primitive "reversed" 1 1 % (lambda (symbol) (vsl-symbol (reverse (vsl-name symbol)))))
  (vsl-primitive "box" 1 1 % (lambda (value) (cons value (lambda % 7))))
  (vsl-primitive "unbox" 1 1 % (lambda (box) (vsl-tree (list (car box) ((cdr box))))))
  (vsl-primitive "refuse" 1 1 % (lambda (value) (vsl-fail "I will not take" value)))
  (vsl-primitive "quit" 0 0 % halt)
  (vsl-start-up (lambda % (vsl-set (vsl-symbol "order") (vsl-symbol "first"))))
  (vsl-start-up (lambda % (vsl-set (vsl-symbol "order") (vsl-tree (list (vsl-evaluate (vsl-symbol "order")) 2)))))`;

describe('(source FILE)', function () {
  this.timeout(SLOW);

  describe('in the REPL', () => {
    let repl;
    before(async () => {
      const files = { 'probes.h5elq': PROBES, 'broken.h5elq': '(vsl-start-up (lambda % (car 1)))' };
      repl = await openRepl('prevsl', { files, verifies: true });
      await repl.replay(`
        (set earlier (quot (kept))) ==> (kept)
        (source probes.h5elq) ==> nil`);
    });

    it('keeps what was defined before', () => repl.replay('earlier ==> (kept)'));
    it('runs the start-up procedures in order', () => repl.replay('order ==> (first 2)'));

    it('checks the number of arguments, and takes the declared ones literally', () =>
      repl.replay(`
        (all) ==> ()
        (mixed (not nil) (not nil) (not nil) (not nil) (not nil)) ==> (t (not nil) t (not nil) (not nil))
        (second-only (not nil) earlier earlier) ==> (t earlier (kept))
        (mixed) ==> error: mixed takes 1 to 5 arguments, not 0
        (second-only a b c d) ==> error: second-only takes 2 to 3 arguments, not 4`));

    it('lets a control form evaluate in the scope of its call', () =>
      repl.replay('((lam (x) (twice (set x (list x)))) a) ==> ((a))'));

    it('lets break, continue and return through a primitive, or end its loop', () =>
      repl.replay(`
        (block (set n nil) (while t (twice (block (set n (list n)) (break)))) n) ==> (nil)
        (block (set n nil) (forever (if n (break)) (set n t) (continue) (unbound)) n) ==> t
        ((lam () (block (forever (all (return out))) no))) ==> out
        (block (watch a) (while t (watch (break))) end) ==> nil | t | nil`));

    it('passes values both ways', () =>
      repl.replay(`
        (first (quot ((a b) c))) ==> (a b)
        (list (kinds a) (kinds (quot (a)))) ==> ((t nil nil) (nil t nil))
        (list (kinds (first (bytes a))) (kinds (box a))) ==> ((nil nil t) (nil nil nil))
        (kinds (right-child (quot a b c))) ==> (t nil nil)
        (bytes aλ) ==> (97 206 187)
        (list (reversed ab) ba) ==> (ba ba)
        (reversed xyz) ==> error: no symbol has the name zyx
        (list (box a) (unbox (box a))) ==> (<object> (a 7))`));

    it('reports what goes wrong in a primitive, and goes on', () =>
      repl.replay(`
        (refuse (quot (a b))) ==> error: I will not take (a b)
        (unbox a) ==> error: type trap: expected a pair
        (bytes (quot (a))) ==> error: a name must be a symbol, not (a)
        (quit) ==> error
        (source missing.h5elq) ==> error: <stdin>:1:9: cannot read missing.h5elq: there is no such file
        (source broken.h5elq) ==> error
        (all earlier) ==> ((kept))`));
  });

  it('runs the example', () => {
    const [demo, primitives] = ['demo.vsl', 'primitives.h5elq'].map((name) =>
      readFileSync(`examples/numbers/${name}`, 'utf8'),
    );
    const { lines, report } = runFile('lisp/demo.vsl', `${demo}(list 255 256) (+ 1 a)`, {
      files: { 'lisp/primitives.h5elq': primitives },
    });
    expect(lines).to.deep.equal(['nil', 'fibonacci', '233', '18', '13', '(255 256)']);
    const { message, place, notes } = report().diagnostic;
    expect([message, place.file, place.line]).to.deep.equal(['a number was needed, not a', 'demo.vsl', 16]);
    expect(notes.map((note) => note.place.file)).to.satisfy((files) => files.every((file) => /primitives/.test(file)));
  });

  it('says that a source is Eloquent and not C', () => {
    expect(messagesOf('a.vsl', '(source my-lisp.c)')).to.contain(
      'a.vsl:1:9: error: my-lisp.c is C, which H5VM cannot run: here a source is Eloquent',
    );
  });

  it('hides the evaluator and the internal primitives from it', () => {
    const messages = (text) => messagesOf('a.vsl', '(source e.h5elq)', { files: { 'e.h5elq': text } });
    expect(messages('(run-sequence %)')).to.match(/^e\.h5elq:1:2: error: 'run-sequence' is not defined/);
    expect(messages('(run-sequenc %)')).not.to.contain('run-sequence');
    expect(messages('(%peek 0)')).to.match(/^e\.h5elq:1:2: error: '%peek' is neither a name nor a scalar/);
  });
});
