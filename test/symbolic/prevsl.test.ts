import { expect } from 'chai';
import { messagesOf, runFile, SLOW, useRepl } from './support.js';

describe('PREVSL', function () {
  this.timeout(SLOW);
  const repl = useRepl('prevsl');

  /** Evaluates `form` once for each of 10 × `tens` passes. */
  const repeat = (tens, form) =>
    `(block (set outer (quot (${'i '.repeat(tens)})))
       (while (head outer) (set outer (behead outer)) ${`${form} `.repeat(10)}))`;

  it('prints and compares deep trees', async () => {
    await repl.load(repeat(140, '(set deep (list deep))'));
    expect(await repl.enter('deep')).to.deep.equal([`${'('.repeat(1400)}deep${')'.repeat(1400)}`]);
    await repl.load(`(del deep) ${repeat(35, '(set x (list x a)) (set y (list y a))')}`);
    await repl.replay('(list (eq x y) (eq x (list (head x) a))) ==> (nil t)');
  });

  it('compares shared trees in little time', async () => {
    await repl.load(`(set x a) (set y a) ${repeat(10, '(set x (list x x)) (set y (list y y))')}`);
    await repl.replay('(eq x y) ==> t');
  });

  it('recurses 300 deep, down a list that it does not copy', async () => {
    await repl.load(
      '(fun last (items) (if (head (behead items)) (return (last (behead items)))) (return (head items)))',
    );
    await repl.replay(`(last (quot ${'a '.repeat(300)}z)) ==> z`);
  });

  it('survives a full heap and a full stack, and undoes the entry', async () => {
    await repl.replay(`
      (set kept safe) ==> safe
      (fun sink () (sink)) ==> sink
      (while t (set kept (list kept kept))) ==> error: out of memory: the heap is full
      (block (del kept) (sink)) ==> error: stack overflow: the recursion is too deep
      (block (set code (quot (a))) (set-left-child code code) (eval code)) ==> error
      kept ==> safe`);
  });

  const LOOP = ['(set rest (quot a b))', '(label top)', '(head rest)', '(set rest (behead rest))'];
  const JUMP = '(if (head rest) (goto top) done)';

  it('goes back to a label at the top level of a file', () => {
    const { lines, ending, warnings } = runFile('loop.vsl', [...LOOP, JUMP].join('\n'));
    expect([lines, ending, warnings]).to.deep.equal([['(a b)', 'nil', 'a', '(b)', 'b', '()', 'done'], 'halt', '']);
  });

  it('warns of each goto that has no label before it, and of no other', () => {
    const source = [
      '(goto later) (label later) (goto later)',
      '(fun f () (goto later) (label own) (while t (if t (goto own))))',
      '(block (block (label inner)) (goto inner))',
      '(quot (goto data)) (lam () (goto own))',
    ].join('\n');
    expect(messagesOf('a.vsl', source).match(/^a\.vsl.*/gm)).to.deep.equal([
      'a.vsl:1:1: warning: goto does nothing, since there is no earlier label later',
      'a.vsl:2:11: warning: goto does nothing, since there is no earlier label later',
      'a.vsl:3:30: warning: goto does nothing, since there is no earlier label inner',
      'a.vsl:4:28: warning: goto does nothing, since there is no earlier label own',
    ]);
  });

  // The REPL keeps its entries from here on, so this comes last.
  it('goes back to a label in an earlier entry', async () => {
    for (const entry of LOOP) await repl.enter(entry);
    await repl.replay(`
      (unbound) ==> error
      ${JUMP} ==> b | () | done`);
    expect(repl.messages).to.equal('');
  });
});
