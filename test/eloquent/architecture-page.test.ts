/** The two forms on the architecture page that no command prints. `UPDATE=1` writes them into it. */
import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { Parser } from '../../grammar/eloquent/parser.js';
import * as token from '../../grammar/eloquent/tokens.js';
import { scan } from '../../grammar/lisp-lexer.js';
import { resolved } from './support.js';

const PAGE = 'docs/development/architecture.md';

function expectFence(form, lines) {
  const page = readFileSync(PAGE, 'utf8');
  const [, before, shown, after] = new RegExp(`^([^]*form=${form}\n)([^\`]*)([^]*)`).exec(page);
  const text = lines.map((line) => `${line.trimEnd()}\n`).join('');
  if (process.env.UPDATE) writeFileSync(PAGE, before + text + after);
  else expect(shown).to.equal(text);
}

const childrenOf = (node) => Object.values(node.children).flat();
const startOf = (node) => node.startOffset ?? Math.min(...childrenOf(node).map(startOf));

function treeLines(node) {
  if (node.tokenType) return [`${node.tokenType.name} "${node.image}"`];
  const children = childrenOf(node).sort((a, b) => startOf(a) - startOf(b));
  return [node.name, ...children.flatMap(treeLines).map((line) => `  ${line}`)];
}

describe('The architecture page', () => {
  it('shows the CST that the parser builds', () => {
    const parser = new Parser();
    expectFence('cst', treeLines(parser.parse(scan('(sub n 1)', token), parser.expression).tree));
  });

  it('shows the variables that the scope analyser finds', () => {
    const [, source] = /file=sum.h5elq\n([^`]*)/.exec(readFileSync(PAGE, 'utf8'));
    const names = [...resolved(source).resolution.variables].sort(([a], [b]) => a.span.start - b.span.start);
    const placeOf = ({ span }) => Object.values(span.file.position(span.start)).join(':');
    const rows = [...new Set(names.map(([, variable]) => variable))].map((variable) => {
      const places = names.filter(([, each]) => each === variable).map(([name]) => placeOf(name));
      return [variable.name, variable.role, places.join(' ')];
    });
    expectFence(
      'scopes',
      [['variable', 'role', 'named at'], ...rows].map((row) => row.map((cell) => cell.padEnd(12)).join('')),
    );
  });
});
