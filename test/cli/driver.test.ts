/** The driver with a compiler in front, whose language is the name of a file of assembly. */
import { expect } from 'chai';
import { Context } from '../../src/cli/command.js';
import { buildFiles, buildProgram } from '../../src/cli/toolchain/driver.js';
import { loadSource } from '../../src/source/load.js';
import { useProject } from './support.js';

describe('the build driver', () => {
  const project = useProject();
  beforeEach(() =>
    project.write({ 'prog.toy': 'body', body: '.target gear\n.file 1 "prog.toy"\nset *0 =1 | .loc 1 1 1\n' }),
  );

  function drive(options, inputs, action = buildFiles) {
    const context = new Context('toyc');
    context.inputs = inputs.map((name) => project.path(name));
    const read = (host, path) => loadSource(host, path, undefined, context.diagnostics)?.text;
    const compiler = { accepts: () => true, compile: (path, host) => read(host, project.path(read(host, path))) };
    const result = action(options, context, { compiler });
    return { result, ids: context.diagnostics.all.map(({ id }) => id) };
  }

  it('gives the same files in one step as in three, with no option repeated', () => {
    drive({ o: project.path('one.h5bin') }, ['prog.toy']);
    drive({ S: true }, ['prog.toy']);
    project.output('h5asm -c prog.h5asm && h5ld prog.h5obj');
    project.output('cmp one.h5bin prog.h5bin && cmp one.h5drive prog.h5drive && cmp one.h5dbg prog.h5dbg');
  });

  it('overwrites only its own assembly, unless -o names the file', () => {
    expect(drive({ S: true }, ['prog.toy']).ids).to.deep.equal([]);
    expect(drive({ S: true }, ['prog.toy']).ids).to.deep.equal([]);
    project.write({ 'prog.h5asm': 'halt ; mine' });
    expect(drive({ S: true }, ['prog.toy']).ids).to.deep.equal(['would-overwrite']);
    expect(project.text('prog.h5asm')).to.equal('halt ; mine');
    drive({ S: true, o: project.path('prog.h5asm') }, ['prog.toy']);
    expect(project.text('prog.h5asm')).to.contain('set *0 =1');
  });

  it('writes a rule for each output, with what the compiler read for it', () => {
    project.write({ 'lib.h5asm': 'halt' });
    drive({ c: true, MD: true, MP: true }, ['prog.toy', 'lib.h5asm']);
    const rule = (name) => project.text(name).replaceAll(project.path('/'), '');
    expect(rule('prog.d')).to.equal('prog.h5obj: prog.toy \\\n body\n\nbody:\n');
    expect(rule('lib.d')).to.equal('lib.h5obj: lib.h5asm\n');
  });

  it('builds in memory, to run', () => {
    const { result } = drive({}, ['prog.toy'], buildProgram);
    expect([...result.drive]).to.deep.equal([1]);
    expect(project.list()).to.deep.equal(['body', 'prog.toy']);
  });
});
