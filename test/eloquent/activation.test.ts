/** Runs random programs of definitions and calls, to see that `usedEarly` is set wherever a run needs it. */
import { expect } from 'chai';
import fc from 'fast-check';
import { analyse } from './support.js';

const name = fc.constantFrom('a', 'b', 'c', 'd');
const { form, lambda } = fc.letrec((tie) => ({
  lambda: tie('form').map((body) => `(lambda % ${body})`),
  form: fc.oneof(
    { maxDepth: 3 },
    name.map((callee) => `(${callee})`),
    name,
    tie('lambda'),
    fc.tuple(name, tie('form')).map(([target, value]) => `(assign ${target} ${value})`),
    fc.tuple(name, tie('lambda'), tie('form')).map(([own, value, last]) => `(begin (define ${own} ${value}) ${last})`),
    fc.tuple(name, tie('lambda')).map(([own, value]) => `(begin ((define ${own} ${value})))`),
  ),
}));

const definition = (own) => fc.oneof(lambda, lambda, form).map((value) => `(define ${own} ${value})`);
const source = fc
  .tuple(...['a', 'b', 'c', 'd'].map(definition), form, form)
  .chain((forms) => fc.shuffledSubarray(forms, { minLength: forms.length }))
  .map((forms) => forms.join('\n'));

/** The variables that a run touches before their `define` has ended. It goes on past them, and past bad calls. */
function touchedEarly(program, { variables, definitions }) {
  const touched = new Set();
  let fuel = 300;
  const block = (owner, outer) => {
    const cells = new Map([...outer, ...(definitions.get(owner) ?? []).map((variable) => [variable, {}])]);
    return owner.forms.map((each) => run(each, cells)).at(-1);
  };
  const touch = (use, cells) => {
    const cell = cells.get(variables.get(use));
    if (!cell.isDefined) touched.add(variables.get(use));
    return cell;
  };
  const run = (node, cells) => {
    if (node.kind === 'name') return touch(node, cells).value;
    if (node.kind === 'lambda') return () => block(node, cells);
    if (node.kind === 'begin') return block(node, cells);
    if (node.kind === 'call') return fuel-- > 0 ? run(node.operator, cells)?.() : undefined;
    const value = run(node.value, cells);
    if (node.kind === 'define') cells.get(variables.get(node.name)).isDefined = true;
    return (touch(node.name, cells).value = value);
  };
  block(program, []);
  return touched;
}

describe('the analysis of early use', function () {
  this.timeout(60_000);

  it('finds every variable that a run touches before its definition', () => {
    let witnesses = 0;
    const property = fc.property(source, (text) => {
      const { program, resolution } = analyse(text);
      for (const { name, usedEarly } of program ? touchedEarly(program, resolution) : []) {
        witnesses++;
        expect(usedEarly, name).to.equal(true);
      }
    });
    fc.assert(property, { numRuns: 3000, seed: 1 });
    expect(witnesses).to.be.above(100);
  });
});
