import { expect } from 'chai';
import { Interpreter } from '../../src/emulator/interpreter.js';
import { PortableInterpreter } from '../../src/emulator/portable.js';
import { machineWith, unchecked } from './support.js';

function run(text, options = {}, Engine = Interpreter) {
  const { engine, output } = machineWith(unchecked(text), { ...options, create: (...parts) => new Engine(...parts) });
  return { stop: engine.run(1000), engine, output };
}

describe('the machine', () => {
  const outputs = {
    'lets a result that is stored in a flag win': ['set FFFF =5; add FFFF =2; set FFFC FFFF', [7]],
    'sets the carry on a borrow': ['set 0 =3; sub 0 =5; set FFFC FFFE; set FFFC 0', [1, 0xfffe]],
    'shifts left, right and not at all': [
      'set 0 =180; shift 0 =8; set FFFC 0; shift 0 =1F; set FFFC 0; shift 0 =20; set FFFC 0',
      [0x8000, 1, 1],
    ],
    'reads 0 from the output register': ['set FFFC =9; add FFFC =1', [9, 1]],
    'does nothing for a set with identical operands': ['set FFFC FFFC; set FFFD FFFD; set F000 F000', []],
    'shows the counter in both its registers': ['set 0 =0; set FFFC FFFA; set FFFC FFFB', [1, 2]],
    'keeps frames of the stated size': [
      'func =1; frame FFFC =C002; ret =1 =C002; call =1 =C002; set FFFC C000',
      [0xc001, 0xbffe],
    ],
  };
  for (const [behaviour, [text, expected]] of Object.entries(outputs)) {
    it(behaviour, () => {
      const { stop, output } = run(text);
      expect(stop.kind).to.equal('halt');
      expect(output).to.deep.equal(expected);
    });
  }

  const faults = [
    ['h5vm', 'set 0 D000', 'read of the unmapped cell D000'],
    ['h5vm', 'add 4000 =1', 'write to the read-only cell 4000'],
    ['h5vm', 'set FFFA =1', 'write to the read-only cell FFFA'],
    ['h5vm', 'set =1 =2', 'the constant =1 cannot be a destination'],
    ['h5vm', 'jmp 4000', 'jump to 4000, beyond the end of the code space'],
    ['h5vm', 'skmz =0', 'jump to before the start of the code'],
    ['h5vm', 'call =1 =C000', 'call of subroutine 1 before its func has run'],
    ['h5vm', 'func =40; ret =0 =C000', "subroutine id 40 is above this target's last, 3F"],
    ['gear', 'func =40', 'no ret follows func 40'],
    ['gear', 'set 9000 =1', 'write to the read-only cell 9000'],
    ['gear', 'set F000 =1', 'write to the unmapped cell F000'],
  ];
  for (const [target, text, message] of faults) {
    it(`faults at '${text}' on ${target}, and changes nothing`, () => {
      const { stop, engine } = run(text, { target });
      expect(stop).to.deep.equal({ kind: 'fault', address: 0, message });
      expect(engine).to.include({ steps: 1, counter: 0 });
      expect(engine.cells.some((cell) => cell !== 0)).to.equal(false);
    });
  }

  it('reports a trap with the jump that led to it', () => {
    const { stop } = run('set 0 =FFF0; skpz =1; halt; set 1 =203; set *0 1; halt');
    expect(stop).to.deep.equal({ kind: 'trap', address: 4, value: 0x203, jump: 1 });
  });

  it('ends a frame on the Gear only for a value that is not 0', () => {
    const { stop, engine } = run('set FFFA =0; set FFFA =7; set 0 FFFA', { target: 'gear' });
    expect([stop.kind, engine.counter]).to.deep.equal(['frame', 2]);
    expect([engine.run(10).kind, engine.cells[0]]).to.deep.equal(['halt', 0]);
  });

  it('keeps the input that an instruction took before it had to wait', () => {
    const { stop, engine, output } = run('cmp FFFD FFFD; set FFFC FFFE; set FFFC FFFD', {
      input: [1, undefined, 2, 3],
    });
    expect([stop.kind, engine.steps]).to.deep.equal(['input', 0]);
    expect([engine.run(10).kind, engine.steps, output]).to.deep.equal(['halt', 4, [1, 3]]);
  });

  const unportable = {
    'set 0 =5; sub 0 =3; set 1 FFFE': 'reading the carry after sub',
    'shift 0 =20': 'a shift by 20',
    'set 0 FFFC': 'reading the output register',
    'set 0 FFFB': 'reading the program counter',
    'func =0; set 0 C001; ret =0 =C000; call =0 =C000': 'reading the return address in C001',
    'set 0 =FFFD': 'the constant FFFD',
    'set 0 =FFFC; add 0 =1; set 1 *0': 'reading input through a pointer',
  };
  for (const [text, what] of Object.entries(unportable)) {
    it(`in its portable mode refuses ${what}`, () => {
      expect(run(text).stop.kind).to.equal('halt');
      expect(run(text, {}, PortableInterpreter).stop.message).to.equal(`${what} is not portable`);
    });
  }
});
