import { expect } from 'chai';
import { formatBacktrace } from '../../src/debugger/inspect/backtrace.js';
import { ProgramMap } from '../../src/debugger/inspect/program-map.js';
import { printTree } from '../../src/debugger/inspect/values.js';
import { NIL } from '../../src/runtime/layout.js';
import { assembled, machineWith } from '../emulator/support.js';

describe('printing values', () => {
  const { image, debug } = assembled('.note layout 1\nhalt\n.note procedure "twice"\nhalt');

  function heap() {
    const { engine } = machineWith(image);
    const { cells } = engine;
    cells[1] = 0x4000;
    const cons = (car, cdr) => (cells.set([car, cdr], (cells[1] -= 2)), cells[1]);
    return {
      cells,
      cons,
      print: (value, most = 1e6) => printTree({ engine, map: new ProgramMap(debug) }, value, most),
    };
  }

  it('uses list notation', () => {
    const { cells, cons, print } = heap();
    cells[0x200] = 1;
    const shared = cons(1, 0xff);
    expect(print(cons(shared, cons(NIL, cons(shared, cons(0x200, NIL)))))).to.equal(
      '((01 . FF) % (01 . FF) <procedure twice>)',
    );
    expect(print(cons(1, cons(2, 3)))).to.equal('(01 02 . 03)');
  });

  it('survives cycles', () => {
    const { cells, cons, print } = heap();
    const last = cons(2, NIL);
    const first = cons(1, last);
    cells[last + 1] = first;
    expect(print(first)).to.equal('(01 02 . <cycle>)');
    cells.set([first, NIL], last);
    expect(print(first)).to.equal('(01 <cycle>)');
  });

  it('survives depth, and sharing that doubles at each level', () => {
    const { cons, print } = heap();
    let [deep, doubled] = [NIL, NIL];
    for (let level = 0; level < 7000; level++) deep = cons(deep, NIL);
    for (let level = 0; level < 100; level++) doubled = cons(doubled, doubled);
    expect(print(deep)).to.equal(`${'('.repeat(7000)}%${')'.repeat(7000)}`);
    expect(print(doubled, 3)).to.equal('(((... ...) ...) ...)');
  });
});

describe('folding a backtrace', () => {
  const fold = (names) => {
    const frames = [...names].map((name) => ({ name, activation: { address: 0 } }));
    return formatBacktrace(frames, new ProgramMap()).map((line) => line.replace(' at 0000', '').replace(/ +/g, ' '));
  };

  it('folds mutual recursion, and keeps the numbers true', () => {
    expect(fold(`x${'ab'.repeat(50)}aam`)).to.deep.equal([
      '#0 x',
      '#1 a',
      '#2 b',
      ' ... the 2 frames above repeat 49 more times',
      '#101 a',
      '#102 a',
      '#103 m',
    ]);
  });

  it('leaves out the middle of one that has no pattern', () => {
    const lines = fold(Array.from({ length: 100 }, (_, index) => `p${index}`));
    expect(lines).to.have.length(25);
    expect(lines.slice(11, 14)).to.deep.equal(['#11 p11', ' ... 76 more frames', '#88 p88']);
  });
});
