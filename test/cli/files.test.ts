import { expect } from 'chai';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { NodeHost } from '../../src/cli/node-host.js';
import { writeOutputs } from '../../src/cli/outputs.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { useProject } from './support.js';

/** Runs `action` on a system whose `fstat` gives what `change` makes of the real status. */
function withFstat(change, action) {
  const real = fs.fstatSync;
  fs.fstatSync = (...parameters) => {
    const status = real(...parameters);
    return Object.assign(status, change(status));
  };
  syncBuiltinESMExports();
  try {
    return action();
  } finally {
    fs.fstatSync = real;
    syncBuiltinESMExports();
  }
}

describe('the files of a command', () => {
  const project = useProject();
  beforeEach(() => project.write({ 'p.h5asm': 'halt\n' }));

  const flat = 'h5asm p.h5asm --format flat -o';
  for (const [command, start] of [
    [`${flat} /dev/stdout`, 'halt'],
    [`${flat} /dev/fd/3 3>&1`, 'halt'],
    [`${flat} /dev/../dev//stdout`, 'halt'],
    [`${flat} /proc/self/fd/1`, 'halt'],
    [`ln -s /dev/stdout one && ln -s one two && ${flat} two`, 'halt'],
    [`ln -s /dev/fd folder && ${flat} folder/1`, 'halt'],
    ['h5asm p.h5asm && h5dis p.h5bin -o /dev/stdout', '.target'],
    ['h5asm p.h5asm --map /dev/stderr 2>&1', 'Target'],
    ['h5asm p.h5asm --listing /dev/stdout', '; code'],
    ['h5asm p.h5asm -MF /dev/stdout', 'p.h5bin: p.h5asm'],
    ['h5asm p.h5asm --target gear && h5run p.h5bin --headless --record /dev/stdout', 'GIF'],
  ]) {
    it(`arrive between their neighbours in a redirected stream: ${command}`, function () {
      if (command.includes('/proc/') && !fs.existsSync('/proc/self')) this.skip();
      const log = project.output(`(echo first; ${command}; echo last) >log; cat log`);
      expect([log.slice(0, 6 + start.length), log.slice(-5)]).to.deep.equal([`first\n${start}`, 'last\n']);
    });
  }

  it('have no companions beside a link to a stream', () => {
    project.output('ln -s /dev/stdout out.h5bin && h5asm p.h5asm -o out.h5bin >log');
    expect(fs.readdirSync(project.path()).sort()).to.deep.equal(['log', 'out.h5bin', 'p.h5asm']);
    expect(project.bytes('log')).to.have.length(5);
  });

  it('go to a standard output that is a socket', () => {
    expect(project.output(`${flat} /dev/stdout`)).to.equal('halt\n');
  });

  it('are read whole from a pipe whose size is what it holds just now, as on macOS', () => {
    const pipe = () => ({ size: 2n, isFile: () => false });
    const read = withFstat(pipe, () => new NodeHost().read(project.path('p.h5asm')));
    expect(String(read.bytes)).to.equal('halt\n');
  });

  it('never overwrite an input where stat and fstat name different devices, as on Windows', () => {
    const [host, diagnostics, path] = [new NodeHost(), new Diagnostics(), project.path('p.h5asm')];
    withFstat(
      ({ dev }) => ({ dev: dev + 1n }),
      () => {
        host.read(path);
        writeOutputs([{ path, contents: 'lost' }], host, diagnostics);
        writeOutputs([{ path }], host, diagnostics);
      },
    );
    expect(diagnostics.all[0].message).to.contain('would overwrite the input');
    expect(project.text('p.h5asm')).to.equal('halt\n');
  });

  for (const name of ['h5elqc', 'h5asm', 'h5ld', 'h5run', 'h5dis']) {
    it(`are out of reach of ${name} in a folder that has been deleted`, () => {
      // The shell that starts the command may complain first.
      expect(project.failure(`mkdir gone && cd gone && rmdir ../gone && ${name} p`)).to.match(
        new RegExp(`^${name}: error: cannot use the current folder: it has been deleted\n  fix: .*\n$`, 'm'),
      );
    });
  }
});
