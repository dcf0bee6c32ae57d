import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { analyse, problems, resolved } from './support.js';

/** For each use of `text`, in order: the offset of the name that declares its variable, or else the role. */
function meanings(source, text, options = {}) {
  return [...resolved(source, options).resolution.variables]
    .filter(([name, { declaration }]) => name.text === text && name !== declaration && !name.span.file.bundled)
    .sort(([a], [b]) => a.span.start - b.span.start)
    .map(([, { role, declaration }]) => (['definition', 'parameter'].includes(role) ? declaration.span.start : role));
}

function variables(source, options = {}) {
  return [...new Set(resolved(source, options).resolution.variables.values())];
}

const names = (all) => [...all].map(({ name }) => name).sort();
const having = (flag, source, options = {}) => names(variables(source, options).filter((each) => each[flag]));
const reached = (source, options = {}) => resolved(source, options).resolution.library.map(({ name }) => name.text);

describe('the scope analyser', () => {
  it('shows direct code a definition once it has ended, and a lambda all of them', () => {
    const source = '(define x 1) (begin x (lambda % x) (begin x) (define x (add x 1)) x)';
    const [outer, inner] = [source.indexOf('x 1'), source.indexOf('x (add')];
    expect(meanings(source, 'x')).to.deep.equal([outer, inner, outer, outer, inner]);
  });

  it('lets a program use a predefined name up to its own definition of it', () => {
    expect(meanings('car (define car car) car', 'car')).to.deep.equal(['builtin', 'builtin', 12]);
  });

  it('adds to the nearest scope from a test or an operand, but not from an arm', () => {
    const { program, resolution } = resolved('(if (define a 1) (define b 2) (begin (define c 3))) (car (define d 4))');
    const [{ onFalse, onTrue }] = program.forms;
    expect(names(resolution.definitions.get(program))).to.deep.equal(['a', 'd']);
    expect(names(resolution.definitions.get(onFalse))).to.deep.equal(['b']);
    expect(names(resolution.definitions.get(onTrue))).to.deep.equal(['c']);
    expect([onFalse, onTrue].map(({ forms }) => forms[0].kind)).to.deep.equal(['define', 'define']);
  });

  it('gives each lambda its own self, which a begin may eclipse', () => {
    const { program, resolution } = resolved('(lambda % self (lambda % self))');
    const [outer] = program.forms;
    const [own, inner] = outer.forms;
    expect(resolution.variables.get(own)).to.equal(resolution.selves.get(outer));
    expect(resolution.variables.get(inner.forms[0])).to.equal(resolution.selves.get(inner));
    expect(resolution.selves.get(inner).eclipses).to.equal(resolution.selves.get(outer));
    expect(meanings('(lambda % (begin self (define self 1) self) self)', 'self')).to.deep.equal(['self', 30, 'self']);
  });

  it('knows what is assigned and what is captured', () => {
    const source = '(define a 1) (lambda (b c d) (begin (assign b a) (lambda % (assign c 1)) d))';
    expect(having('assigned', source)).to.deep.equal(['b', 'c']);
    expect(having('captured', source)).to.deep.equal(['a', 'c']);
  });

  it("takes the names of JavaScript's own properties for ordinary ones", () => {
    expect(problems('(define constructor 1) constructor')).to.deep.equal([]);
    expect(analyse('constructor').diagnostics.all).to.have.lengthOf(1);
    expect(analyse('constructor').diagnostics.all[0].fix).to.equal(undefined);
  });

  const early = {
    '(define f (lambda % (g))) (define g (lambda % (f))) (f)': [],
    '(define f (lambda % x)) (define x 1) (f)': [],
    '(define f (lambda % x)) (f) (define x 1)': ['x'],
    '(define f (lambda % (assign x 2))) (f) (define x 1)': ['x'],
    '(define f (lambda % (g))) (define g (lambda % x)) (f) (define x 1)': ['x'],
    '(define f (lambda % (g))) (f) (define g (lambda % x)) (define x 1)': ['g', 'x'],
    '(define x (car (lambda % x)))': ['x'],
    '((define f (lambda % (f x)))) (define x 1)': ['x'],
    '(define g (define f (lambda % x))) (define x 1)': ['x'],
    '(define f (lambda % x)) (assign f 1) (define x 1)': ['x'],
    '(define f (lambda % x)) (begin (define g (lambda % (f))) (g)) (define x 1)': ['x'],
    '(define f (lambda % (define g (lambda % x)) (g))) (define x 1) (f)': [],
    '(lambda % (define f (lambda % x)) (f) (define x 1))': ['x'],
  };
  for (const [source, expected] of Object.entries(early)) {
    it(`finds [${expected}] used early in ${source}`, () => expect(having('usedEarly', source)).to.eql(expected));
  }

  it('gives a deferred lambda the variables of its own scope that it mentions', () => {
    const all = variables('(define z 1) (lambda (p) (define f (lambda (q) (lambda % (f p q y z)))) (define y 2) f)');
    expect(names(all.find(({ name }) => name === 'f').mentions)).to.deep.equal(['f', 'p', 'y']);
    expect(having('mentions', '(define f (lambda % (g))) (f) (define g (lambda % 1))')).to.deep.equal(['f']);
  });

  it('does not warn of a procedure that is used as the value of its define', () => {
    expect(problems('(begin ((define loop (lambda % (loop)))))')).to.deep.equal([]);
  });

  const root = new URL('../conformance/eloquent/', import.meta.url);
  it('refuses just the conformance cases that it should, at their line', () => {
    const cases = readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.h5elq'));
    expect(cases).not.to.be.empty;
    for (const name of cases) {
      const text = readFileSync(new URL(name, root), 'utf8');
      const error = analyse(text).diagnostics.all.find(({ severity }) => severity === 'error');
      const line = error ? error.place.file.position(error.place.start).line : 0;
      expect(line, name).to.equal(text.split('\n').findIndex((each) => each.includes('; compile-error')) + 1);
    }
  });

  describe('and the library', () => {
    it('reads only what is reached, each definition once', () => {
      expect(reached('(car %)')).to.deep.equal([]);
      expect(reached('palindrome limit palindrome')).to.have.members(['palindrome', 'limit', 'reverse', '%turn']);
      expect(reached('multiply random')).to.have.members(['multiply', 'random', '%seed']);
    });

    it("is eclipsed by a program's names, and not disturbed by them", () => {
      expect(reached('(define reverse 1) reverse')).to.deep.equal([]);
      const { variables } = resolved('(define reverse 1) (define cons 2) palindrome').resolution;
      const inside = [...variables].filter(([name]) => name.span.file.bundled && /reverse|cons/.test(name.text));
      expect([...new Set(inside.map(([, { role }]) => role))]).to.have.members(['library', 'builtin']);
    });

    it('keeps its private names from programs, and from suggestions', () => {
      expect(problems('%turn')).to.deep.equal(['invalid-word 1:1']);
      expect(analyse('turn').diagnostics.all[0].fix).to.equal(undefined);
      expect(reached('%turn', { bundled: true })).to.deep.equal(['%turn']);
    });

    it('offers the Gear its own', () => {
      expect(reached('plot', { target: 'gear' })).to.deep.equal(['plot']);
      expect(problems('plot')).to.deep.equal(['wrong-target 1:1']);
      expect(problems('(lambda % plot) (define plot 1)')).to.deep.equal([]);
    });

    it('leaves --strict programs its names', () => {
      expect(problems('(define reverse 1) (define zero? reverse) zero?', { strict: true })).to.deep.equal([]);
    });

    it('does not predefine what is in a subfolder', () => {
      expect(problems('widen')).to.deep.equal(['undefined-name 1:1']);
    });

    it('places a mistake of its own in its file', () => {
      expect(problems('broken')).to.deep.equal(['malformed-form <library>/lists.h5elq:10:28']);
      expect(problems('computed')).to.deep.equal(['malformed-library <library>/lists.h5elq:11:1']);
    });
  });

  describe('in the REPL', () => {
    const options = { session: { variables: new Set(['x', 'cdr']), macros: new Map(), marks: 0 } };

    it("finds earlier entries' names before the predefined ones, but not for the library", () => {
      expect(meanings('x (assign x 1) (define x x) x', 'x', options)).to.eql(['session', 'session', 'session', 23]);
      expect(meanings('cdr', 'cdr', options)).to.deep.equal(['session']);
      expect(variables('reverse', options).find(({ name }) => name === 'cdr').role).to.equal('builtin');
    });

    it('lets only a lambda name what a later entry will define', () => {
      expect(meanings('(lambda % later)', 'later', options)).to.deep.equal(['session']);
      expect(having('usedEarly', '(lambda % later)', options)).to.deep.equal(['later']);
      expect(problems('later', options)).to.deep.equal(['undefined-name 1:1']);
    });

    it('lets a top-level name be defined again, and defers nothing there', () => {
      const source = '(define f (lambda % 1)) (define f (lambda % 2))';
      expect(having('assigned', source, options)).to.deep.equal(['f']);
      expect(having('mentions', source, options)).to.deep.equal([]);
      expect(problems('(begin (define y 1) (define y 2))', options)).to.deep.equal(['redefinition 1:29']);
    });
  });
});
