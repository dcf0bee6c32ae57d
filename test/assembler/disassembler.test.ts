import { expect } from 'chai';
import { targets } from '../../src/machine/targets.js';
import { disassemble, guessTarget } from '../../src/pipeline/disassembly.js';
import { fuzzDisassembly } from '../../tools/fuzz/disassembly.js';
import { build, lines } from './support.js';

describe('the disassembler', () => {
  it('gives back any image and drive, whatever names the debug file has', () => {
    expect(fuzzDisassembly(500, 1)).to.be.above(2000);
  });

  it('uses the names of the debug file, and makes up the rest', () => {
    const source = lines(
      '.io text',
      'main: set count text',
      '.loop: sub count =1',
      'jz 4',
      'jmp .loop',
      'set _OU *count',
      '.inst 0, 4, FFFD, 0',
      '.bss',
      'count: .space 1',
      'spare: .space 1',
      '.data',
      '.word 1',
      'text: .word 2',
    );
    const { image, drive, debug } = build(source);
    expect(disassemble(image, { target: targets.h5vm, drive, debug }).replace(/ +; [\dA-F]{4}/g, '')).to.equal(
      lines(
        '.target h5vm',
        '.io text',
        '',
        '.equ count, 0000',
        '',
        'main:',
        '        set count text',
        'main.loop:',
        '        sub count =1',
        '        jz L0004',
        '        jmp main.loop',
        'L0004:',
        '        set _OU *count',
        '        .inst 0, 4, FFFD, 0 set FFFD 0',
        '',
        '.section drive, drive, keep',
        '        .word 0001',
        'text:',
        '        .word 0002',
        '',
      ),
    );
  });

  it('shows a compiler’s source lines as comments, and no more than that', () => {
    const { image, debug } = build(lines('halt | .loc 1 3 1', '.file 1 "a.h5elq"', '.source 1 3 "(halt)\\nadd 0 =1"'));
    const text = disassemble(image, { target: targets.h5vm, debug });
    expect(text).to.contain('; a.h5elq:3: (halt)');
    expect(build(text).image).to.deep.equal(image);
  });

  it('tells a Gear image by its writes', () => {
    expect(guessTarget(build('set 8000 =1', { target: 'gear' }).image).name).to.equal('gear');
    expect(guessTarget(build('set 0 8000').image).name).to.equal('h5vm');
  });
});
