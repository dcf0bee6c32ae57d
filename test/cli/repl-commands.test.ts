import { expect } from 'chai';
import { decode } from 'fast-png';
import { readFileSync } from 'node:fs';
import { useProject } from './support.js';

describe("The REPL's commands", () => {
  const project = useProject();
  const session = (entries, options = '') => {
    project.write({ entries: entries.join('\n') });
    const { status, stdout, stderr } = project.run(`h5elqc --repl ${options} < entries`);
    expect(status, stderr).to.equal(0);
    return { stdout, lines: stdout.split('\n').slice(0, -1), errors: stderr.match(/^.*error: .*/gm) ?? [] };
  };

  it("describe the user's names and the library's alike", () => {
    project.write({
      'a.h5elq': `; The area.\n; Of a rectangle.\n(define (area w h) (mul w h))\n; A dot.\n(define-record dot x y)
; Twice.\n(define-syntax twice (syntax-rules () ((_ form) (begin form form))))\n(define size 5)`,
    });
    const names = ['area', 'twice', 'set-dot-x!', 'size', 'plot', 'car', 'map'];
    const { lines, errors } = session(
      ['; Mine.', '(define (map f) f)', ...names.map((name) => `,doc ${name}`), ',doc aera'],
      'a.h5elq',
    );
    expect(lines.slice(1)).to.deep.equal([
      ...['(area w h)', '  The area.', '  Of a rectangle.', '(twice form)', '  Twice.'],
      ...['(set-dot-x! dot value)', "  `value`, after storing it as the record's `x`.", '  A dot.'],
      ...['size = 5', '  There is no comment above its definition.'],
      ...['(plot x y colour)', '  Sets a pixel.', '  It needs --target gear.'],
      ...['(car pair)', '  The left half of a pair, which is the first item of a list.', '(map f)', '  Mine.'],
    ]);
    expect(errors).to.deep.equal(["<stdin>:10:1: error: 'aera' is not defined"]);
  });

  it('expand, list and time, and say what is wrong', () => {
    const { stdout, errors } = session([
      '(define-syntax inc! (syntax-rules () ((_ v) (assign v (add v 1)))))',
      ',expand (inc!',
      '  count)',
      '(define (double n) (add n n))',
      ',asm double',
      ',time (double 4)',
      ',time (double nope)',
      ...[',asm 5', ',hlep', ',doc', ',screen', ',reload none.h5elq', ',help'],
    ]);
    expect(stdout).to.include('\n(assign count (add count 1))\n');
    expect(stdout).to.match(/^; <stdin>:4: \(define \(double n\).*\n([\dA-F]{4} {2}.*\n)*[\dA-F]{4} {2}ret /m);
    expect(stdout).to.match(/^08\nsteps: \d\d\n,help +Show this list$/m);
    expect(errors).to.deep.equal([
      "<stdin>:7:15: error: 'nope' is not defined",
      "<stdin>:8:1: error: '5' is not a procedure",
      "<stdin>:9:1: error: there is no command ',hlep'",
      '<stdin>:10:1: error: ,doc takes a name after it',
      '<stdin>:11:1: error: only the Gear has a screen',
      'h5elqc: error: cannot read none.h5elq: there is no such file',
    ]);
  });

  it('reload a file with what it includes, each in its own base', () => {
    project.write({
      'ten.h5elq': '(#decimal) (#include "count.h5elq") (define ten 10)',
      'count.h5elq': '(define sixteen 10) (poke 0 (add (peek 0) 1))',
      'hex.h5elq': '(define hex 10)',
    });
    const entries = [
      '(list ten sixteen 10)',
      '(#decimal)',
      ',reload ten.h5elq',
      ',reload "hex.h5elq"',
      '(list (peek 0) hex 10)',
    ];
    expect(session(entries, 'ten.h5elq').lines).to.deep.equal(['(0A 10 10)', '(02 10 0A)']);
  });

  it('leave other words with a comma to PREVSL', () => {
    expect(session([',word', ',time a'], '--lang prevsl').stdout).to.match(/^,word\na\nsteps: \d+\n$/);
  });

  it('take buttons, show the screen and save it', () => {
    project.write({ buttons: '2 right\n5 none' });
    const { lines, errors } = session(
      [
        '(define x 0)',
        '(define (tick) (when (held? button-right) (assign x (add x 1))) (plot x 0 red))',
        '(each-frame tick)',
        'x',
        '(each-frame tick)',
        ',screen',
        ',play',
      ],
      '--target gear --buttons buttons --frames 3 --screenshot last.png',
    );
    expect(lines.slice(2, 5)).to.deep.equal(['01', '1111'.padEnd(64, '0'), '0'.repeat(64)]);
    expect(errors[0]).to.include('playing needs a terminal');
    expect([...decode(readFileSync(project.path('last.png'))).data.slice(9, 15)]).to.deep.equal([
      0xff, 0, 0x33, 0xff, 0xff, 0xff,
    ]);
  });
});
