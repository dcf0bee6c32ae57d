import { expect } from 'chai';
import { cpSync } from 'node:fs';
import { useProject } from '../cli/support.js';

describe('The example that mixes Eloquent and assembly', () => {
  const project = useProject();

  it('is built by Make, rebuilt in part, and cleaned', () => {
    cpSync('examples/mixed', project.path(), { recursive: true });
    project.output('make -s clean');
    const sources = project.list();
    project.output('make -s -j2 H5FLAGS=-Werror');
    // F4 is the check value that catalogues give for this CRC.
    expect(project.output("printf '123456789\\n\\nA' | h5run --engine portable checksum.h5bin")).to.equal(
      'F4  123456789\n00  \nC0  A\n',
    );
    expect(project.run('make -q').status).to.equal(0);

    project.age();
    expect(project.output('touch crc.h5asm && make').match(/^\w+/gm)).to.deep.equal(['h5asm', 'h5ld']);
    project.output('make -s clean');
    expect(project.list()).to.deep.equal(sources);
  });
});
