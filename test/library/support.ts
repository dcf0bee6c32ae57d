import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { screenPixels } from '../../src/emulator/gear.js';
import { hex } from '../../src/machine/hex.js';
import { describePlace } from '../../src/source/render.js';
import { build, execute, levels, run } from '../compiler/support.js';

/** Defines `in` and `out` for scalars, and `in16` and `out16` for numbers as two of them, without the library. */
export const io = `(define out (lambda (v) (set (FF . FC) (if v 0 v)))) (define in (lambda % (set (FF . FD) (FF . FD))))
  (define out16 (lambda (n) (out (car n)) (out (cdr n)))) (define in16 (lambda % (cons (in) (in))))`;

export const bytesOf = (text) => [...new TextEncoder().encode(text)];
export const halvesOf = (word) => [(word >> 8) & 0xff, word & 0xff];
export const range = (count) => Array.from({ length: count }, (_, index) => index);

/** Runs a program that must halt. */
export function finished(source, options = {}) {
  const result = run(source, options);
  expect(result.ending, result.ending === 'halt' ? '' : result.report().diagnostic.message).to.equal('halt');
  return result;
}

/**
 * Tests each procedure on its pairs of an expression and the value that `write` shows. Alone, its calls are inlined and
 * folded; together with the others they share one copy, at each level, with a collection before every allocation.
 */
export function itGives(table, options = {}) {
  const check = (cases, more) => {
    const source = cases.map(([expression]) => `(write ${expression}) (newline)`).join('\n');
    const lines = finished(source, { ...options, ...more })
      .text()
      .split('\n');
    expect(cases.map(([expression], at) => [expression, lines[at]])).to.deep.equal(cases);
  };
  for (const [name, cases] of Object.entries(table)) it(name, () => check(cases, { level: 2 }));
  for (const level of levels) {
    it(`does all of that in one program at -O${level}, collecting all the time`, () => {
      check(Object.values(table).flat(), { level, collectsAlways: true });
    });
  }
}

/** Tests that each expression ends in its trap, which is reported at the program's line, though its value is unused. */
export function itTraps(table, options = {}) {
  for (const [trap, expressions] of Object.entries(table)) {
    it(`traps as ${trap} at the caller's line`, () => {
      const arms = expressions.map((expression, at) => `(if (same? chosen ${hex(at)}) % (begin ${expression} 1))`);
      const source = ['(define chosen (set (FF . FD) (FF . FD)))', ...arms, '1'].join('\n');
      for (const level of levels) {
        const linked = build(source, { ...options, level });
        expressions.forEach((expression, at) => {
          const { ending, report } = execute(linked, { input: [at] });
          expect(ending, `${expression} at -O${level}`).to.equal(trap);
          const place = describePlace(report().diagnostic.place);
          expect(place, `${expression} at -O${level}`).to.match(new RegExp(`^test.h5elq:${at + 2}:`));
        });
      }
    });
  }
}

/** A Gear that goes on a frame at a time, by default on the portable interpreter. */
export function switchOn(linked, Engine) {
  let held = 0;
  const input = new Proxy([], { get: () => held });
  const { engine, output } = execute(linked, { input, budget: 0, Engine });
  return {
    engine,
    output,
    /** Runs to the end of the next frame with these buttons held, and gives the screen. */
    frame(buttons = 0) {
      held = buttons;
      expect(engine.run(5_000_000).kind).to.equal('frame');
      return screenPixels(engine.cells);
    },
  };
}

/** The rows of each of the font's glyphs, as in `010 101 111 101 101`, by its character. */
export const font = new Map(
  [...readFileSync('src/runtime/library/font.h5asm', 'utf8').matchAll(/^ +rt\.rows ([01, ]+\d) +; (.+)$/gm)].map(
    ([, rows, name]) => [{ space: ' ', backslash: '\\', 'any other': '█' }[name] ?? name, rows.replaceAll(',', '')],
  ),
);

/** The text that stands in one colour from this pixel to the right, as far as there are glyphs. */
export function textAt(pixels, left, top, colour) {
  const characters = new Map([...font].map(([character, rows]) => [rows, character]));
  let text = '';
  for (let x = left; x <= 61; x += 4) {
    const rows = range(5).map((y) =>
      range(3)
        .map((dx) => +(pixels[(top + y) * 64 + x + dx] === colour))
        .join(''),
    );
    if (!characters.has(rows.join(' '))) break;
    text += characters.get(rows.join(' '));
  }
  return text.trimEnd();
}
