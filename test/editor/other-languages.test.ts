import { expect } from 'chai';
import { statementNames } from '../../src/assembler/encode/statements.js';
import { editing } from './support.js';

describe('The language service, for assembly,', () => {
  const SOURCE = `.include "cells.inc"
.import far
.export main
.macro twice cell
.next:  add \\cell \\cell
.endm
#d STEP,2
; The start.
main:   twice count
.next:  add count =STEP ; count
        jz .next
other:  jmp far
.next:  jmp main`;
  const files = { 'cells.inc': '.equ count, 1F', 'far.h5asm': '.export far\n.import main\nfar: jmp main' };
  const at = (context) => editing({ 'a.h5asm': SOURCE.replace(context.replace('‸', ''), context), ...files });

  it('finds labels, constants, macros, includes and imports', () => {
    const found = ['jz ‸.next', 'twice ‸count', '‸twice count', '=‸STEP', 'jmp ‸far', '"‸cells'].map((each) =>
      at(each).definition(),
    );
    expect(found).to.deep.equal([
      ...['a.h5asm:10:.next', 'cells.inc:1:count', 'a.h5asm:4:twice', 'a.h5asm:7:STEP'],
      ...['far.h5asm:3:far', 'cells.inc:1:'],
    ]);
  });

  it('finds references, in other objects too', () => {
    expect(at('add ‸count').references()).to.deep.equal(['a.h5asm:10:count', 'a.h5asm:9:count', 'cells.inc:1:count']);
    expect(at('‸main:').references().join()).to.equal(
      'a.h5asm:13:main,a.h5asm:3:main,a.h5asm:9:main,far.h5asm:2:main,far.h5asm:3:main',
    );
  });

  it('has an outline', () => {
    expect(at('‸main:').outline()).to.include.members([
      'macro twice',
      'label main',
      'label main.next',
      'label other.next',
    ]);
  });

  it('describes every instruction and directive, and names', () => {
    for (const name of statementNames()) {
      expect(
        editing({ 'a.h5asm': `x: ‸${name.toUpperCase()}` })
          .hover()
          ?.call.split(' ')[0],
      ).to.equal(name);
    }
    expect(editing({ 'a.h5asm': 'set ‸add 1' }).hover()).to.equal(undefined);
    expect(at('jmp ‸main').hover().text).to.equal('The start.');
    expect(at('add ‸count').hover().value).to.equal('1F');
  });

  it('reports errors with their fixes, and an included file with its includer', () => {
    expect(editing({ 'a.h5asm': 'loop: mov 1 2\njmp lop' }).fixed()).to.deep.equal({
      'a.h5asm': 'loop: set 1 2\njmp loop',
    });
    expect(editing({ 'part.inc': 'jmp main', 'a.h5asm': 'main: halt\n#i part.inc' }).problems()).to.deep.equal([]);
  });
});

describe('The language service, for the other Lisps,', () => {
  const SOURCE =
    '(import shapes)\n(var total 0)\n# Squares.\n(fn (square n:int)\n  (* n n))\n(let side 2)\n(total (square (area side)))';
  const at = (context, source = SOURCE) =>
    editing({ 'a.fl': source.replace(context.replace('‸', ''), context), 'shapes.fl': '(fn (area x) (square x))' });

  it("finds fLisp's definitions and outline, with an unclosed bracket too", () => {
    for (const source of [SOURCE, SOURCE.replace('n n))', 'n n)')]) {
      const found = ['(* ‸n', '(‸area', '(‸total (', '‸side)', '‸shapes'].map((each) => at(each, source).definition());
      expect(found).to.deep.equal(['a.fl:4:n', 'shapes.fl:1:area', 'a.fl:2:total', 'a.fl:6:side', 'shapes.fl:1:']);
      expect(at('‸side', source).outline()).to.deep.equal(['variable total', 'procedure square', 'variable side']);
    }
    expect(at('(‸square (').hover()).to.include({ call: '(square n:int)', text: 'Squares.' });
  });

  it('reports the errors of each', () => {
    expect(editing({ 'shapes.fl': '(fn (area x) (square x))', 'a.fl': SOURCE }).problems()).to.deep.equal([]);
    expect(editing({ 'a.fl': '(let count 1) (+ cont 1)' }).fixed()).to.deep.equal({
      'a.fl': '(let count 1) (+ count 1)',
    });
    expect(editing({ 'a.hl': '(car x' }).problems()).to.deep.equal(['unclosed-parenthesis a.hl:1:(']);
    expect(editing({ 'a.vsl': '(a))' }).problems()).to.deep.equal(['stray-parenthesis a.vsl:1:)']);
  });
});
