import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { printProgramValue } from '../../src/debugger/inspect/dialects.js';
import { Stack } from '../../src/debugger/inspect/frames.js';
import { ProgramMap } from '../../src/debugger/inspect/program-map.js';
import { reportFailure } from '../../src/debugger/inspect/report.js';
import { printTree } from '../../src/debugger/inspect/values.js';
import { localsOf, valueOf } from '../../src/debugger/inspect/variables.js';
import { renderDiagnostic } from '../../src/source/render.js';
import { assembled, machineWith } from '../emulator/support.js';
import { compiled } from './support.js';

function load({ image, drive, debug }, input = []) {
  return { engine: machineWith(image, { drive, input }).engine, map: new ProgramMap(debug) };
}

/** The first line of the report, and then its backtrace. */
function failure(linked, input = []) {
  const subject = load(linked, input);
  const { diagnostic, backtrace } = reportFailure(subject, subject.engine.run(1e7));
  return [renderDiagnostic(diagnostic).split('\n')[0], ...backtrace.map((line) => line.replace(/ +/g, ' ').trim())];
}

describe('the report of a trap', function () {
  this.timeout(120000);

  for (const level of [0, 1, 2]) {
    it(`says what was expected and who called, at -O${level}`, () => {
      const text = `(define total (lambda (items)\n  (if items 0 (add (car items) (total (cdr items))))))
(define twice (lambda (items) (shift (total items) 1)))\n(twice '(1 2 3 4 5 . 6))`;
      expect(failure(compiled(text, level)).map((line) => line.replace(' (inlined)', ''))).to.deep.equal([
        'p.h5elq:2:20: error: type trap: expected a pair',
        '#0 total at p.h5elq:2:20',
        '#1 total at p.h5elq:2:32',
        '... the frame above repeats 4 more times',
        '#6 twice at p.h5elq:3:38',
        '#7 top level at p.h5elq:4:1',
      ]);
    });

    it(`gives the address that is not the program's, at -O${level}`, () => {
      const read = '(set (FF . FD) (FF . FD))';
      const uses = ['(poke cell 1)', '(peek cell)', '(set cell 1)', '(set (0 . 0) cell)'];
      for (const use of uses) {
        const linked = compiled(`(define cell (cons ${read} 7)) ${use}`, level, undefined, {
          userRam: { first: 0x200, last: 0x7ff },
        });
        for (const high of ['01', '08', '3F', 'C1'])
          expect(failure(linked, [parseInt(high, 16)])[0]).to.include(
            `${high}07 is outside the program's own 0200-07FF`,
          );
      }
      const subject = load(compiled('(poke (10 . 0) 1)', level, undefined, { userRam: 'none' }));
      const { message, fix } = reportFailure(subject, subject.engine.run(1e3)).diagnostic;
      expect(message).to.include('1000, and the program has none of its own');
      expect(fix).to.include('--user-ram');
    });

    it(`blames the allocation when the heap is full, at -O${level}`, () => {
      const text =
        '(define grow (lambda (all)\n  (if (zero? (set (FF . FD) (FF . FD))) all (grow (cons all all)))))\n(grow %)';
      const [message, innermost] = failure(compiled(text, level));
      expect(message).to.equal('p.h5elq:2:51: error: out-of-memory trap: the heap is full');
      expect(innermost).to.match(/^#0 collector at [0-9A-F]{4}$/);
    });
  }

  it('finds the caller of a library loop that has been merged into it', () => {
    for (const level of [0, 1, 2]) {
      const report = failure(compiled("(set (FF . FC) 1)\n(add 1 (length '(1 2 . 3)))", level));
      expect(report[0]).to.match(/^p.h5elq:2:8: error: type trap/);
      expect(report.at(-1)).to.match(/^#\d top level at p.h5elq:2:8$/);
    }
  });

  it('finds the caller of assembly', () => {
    const own = '.export smash\n.import elq_return\nsmash: set 0 =F000\nset 0 *0\njmp elq_return\n';
    expect(
      failure(compiled('(#extern smash 0)\n(define f (lambda % (add 1 (smash))))\n(add (f) 1)', 0, own)),
    ).to.deep.equal([
      'own.h5asm:4:1: error: fault: read of the unmapped cell F000',
      '#0 smash at own.h5asm:4:1',
      '#1 smash at p.h5elq:1:1',
      '#2 f at p.h5elq:2:28',
      '#3 top level at p.h5elq:3:6',
    ]);
  });

  it("points at the user's call, not into the library", () => {
    const text = `.file 1 "game.h5elq"
      .file 2 "lists.h5elq" bundled
      .scope 1 "top level"
      .scope 2 "length" 1 7 3 1
      .loc 2 40 5 2
      .note outermost 0 0
      .note expects "a list"
      jmp stub
      .loc 0
stub: set 0 =FFF0
      set 1 =1
      set *0 1
      halt`;
    expect(failure(assembled(text))).to.deep.equal([
      'game.h5elq:7:3: error: type trap: expected a list',
      '#0 length at lists.h5elq:40:5 (inlined)',
      '#1 top level at game.h5elq:7:3',
    ]);
  });
});

/** The conformance cases and benchmarks that make all kinds of calls, ready to run. */
function programs(level) {
  const cases = ['calls', 'closures'].flatMap((folder) =>
    readdirSync(`test/conformance/eloquent/${folder}`).map((name) => `test/conformance/eloquent/${folder}/${name}`),
  );
  return [...cases, ...['tak', 'queens', 'sort', 'cpstak'].map((name) => `bench/${name}.h5elq`)].map((path) => {
    const text = readFileSync(path, 'utf8');
    const words = [...text.matchAll(/; input:(.*)/g)].flatMap(([, line]) => line.trim().split(' '));
    return {
      path,
      subject: load(
        compiled(text, level),
        words.map((word) => parseInt(word, 16)),
      ),
    };
  });
}

describe('the stack of a compiled program', function () {
  this.timeout(120000);

  for (const level of [0, 2]) {
    it(`can be walked to the top level after every step, at -O${level}`, () => {
      for (const { path, subject } of programs(level)) {
        const { engine, map } = subject;
        const stack = new Stack(engine, map);
        while (!map.locationAt(engine.counter) && engine.run(1).kind === 'budget');
        while (engine.steps < 3000 && engine.run(1).kind === 'budget') {
          const { activation } = [...stack.frames()].at(-1);
          if (map.noteOver(activation.address, 'frame', 'link', 'outermost').kind === 'outermost') continue;
          expect.fail(`${path}: lost at ${map.describeAddress(engine.counter)}`);
        }
      }
    });
  }
});

describe('the variables of a compiled program', function () {
  this.timeout(120000);

  it('look from within a call as they did on its line', () => {
    let compared = 0;
    for (const { path, subject } of programs(0)) {
      const { engine, map } = subject;
      const stack = new Stack(engine, map);
      // A boxed variable may be assigned by the call.
      const seenIn = (activation) =>
        localsOf(activation, map)
          .filter(({ isBoxed }) => !isBoxed)
          .map((variable) => `${variable.name} = ${printTree(subject, valueOf(subject, variable, activation), 8)}`);
      const beforeCall = new Map();
      while (engine.steps < 3000 && engine.run(1).kind === 'budget') {
        const [innermost, ...callers] = [...stack.frames()].map(({ activation }) => activation);
        if (map.noteAt(engine.counter, 'variables')) beforeCall.set(innermost.depth, seenIn(innermost));
        if (!map.noteAt(engine.counter, 'body')) continue;
        for (const caller of callers.slice(0, 3)) {
          expect(seenIn(caller), `${path} at ${map.describeAddress(caller.address)}`).to.deep.equal(
            beforeCall.get(caller.depth) ?? [],
          );
          compared += seenIn(caller).length;
        }
      }
    }
    expect(compared).to.be.above(500);
  });
});

describe('a compiled run', function () {
  this.timeout(120000);

  it('has a value', () => {
    const values = {
      '': '%',
      '(halt) 1': '%',
      "(cons (add 1 2) '(4 . 5))": '(03 04 . 05)',
      '(define f (lambda % 1)) f': '<procedure f>',
    };
    for (const [text, expected] of Object.entries(values)) {
      for (const level of [0, 2]) {
        const subject = load(compiled(text, level));
        expect(printProgramValue(subject, subject.engine.run(1000).address), text).to.equal(expected);
      }
    }
  });
});
