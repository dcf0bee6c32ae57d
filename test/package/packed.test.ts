import { expect } from 'chai';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import semver from 'semver';
import ts from 'typescript';
import { loadWithBytecode, nodeStamp } from '../../src/cli/bytecode.js';
import { refusalOf } from '../../src/cli/node-versions.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const otherNodes = (process.env.H5ELQ_NODES ?? '').split(delimiter).filter(Boolean);

describe('The packed package', () => {
  let home;
  const installed = (path) => join(home, 'node_modules/h5elq', path);

  before(() => {
    home = mkdtempSync(join(tmpdir(), 'h5elq-packed-'));
    // A copy without `prepare`, which some versions of npm run whatever they are told, keeps dist/ still for other tests.
    for (const name of manifest.files) cpSync(name, join(home, 'source', name), { recursive: true });
    writeFileSync(join(home, 'source/package.json'), JSON.stringify({ ...manifest, scripts: {} }));
    writeFileSync(join(home, 'package.json'), '{}');
    const npm = (...operands) => execFileSync('npm', ['--silent', ...operands], { cwd: home, encoding: 'utf8' });
    npm('install', '--offline', '--no-audit', `./${npm('pack', './source').trim()}`);
  });
  after(() => rmSync(home, { recursive: true }));

  function shell(script, node = process.execPath, variables = {}) {
    const PATH = [dirname(node), join(home, 'node_modules/.bin'), process.env.PATH].join(delimiter);
    const env = { PATH, TMPDIR: home, ...variables };
    const { status, stdout, stderr } = spawnSync('sh', ['-c', script], { cwd: home, env, encoding: 'utf8' });
    return { status, stdout, stderr };
  }
  const success = (stdout) => ({ status: 0, stdout, stderr: '' });

  if (otherNodes.length === 0) it('was run under no other Node, since H5ELQ_NODES names none');
  for (const node of [process.execPath, ...otherNodes.map((path) => resolve(path))]) {
    it(`compiles and runs the examples under Node ${execFileSync(node, ['--version']).toString().trim()}`, () => {
      const script = `set -e; examples=node_modules/h5elq/examples
        h5elqc -e '(add 1 2)'
        h5elqc -S $examples/hello.h5elq -o hello.h5asm; h5asm -c hello.h5asm; h5ld hello.h5obj; h5run hello.h5bin
        h5dis hello.h5bin | grep -q halt
        h5elqc --target gear --run $examples/snake.h5elq --frames 30
        echo '(cdr (quote (a b)))' | h5elqc --repl --lang hlisp
        node --input-type=module -e "import { build, run } from 'h5elq'; console.log((await run(build('7').program)).value)"`;
      expect(shell(script, node)).to.deep.equal(success('03\nHello, world!\n(b)\n07\n'));
    });
  }

  it('has bytecode that the Node which made it accepts', () => {
    for (const name of Object.keys(manifest.bin)) {
      const bundle = installed(`dist/lib/${name}.cjs`);
      const [saved, stamp] = [readFileSync(`${bundle}.cache`), nodeStamp()];
      expect(saved.toString('utf8', 0, stamp.length)).to.equal(stamp);
      expect(loadWithBytecode(bundle, saved.subarray(stamp.length)).script.cachedDataRejected, name).to.equal(false);
    }
  });

  /** Runs a command under this Node, passing as another version, and says on standard error if bytecode is used. */
  function posingAs(version, command) {
    const pose = `Object.defineProperty(process.versions, 'node', { value: '${version}' });
      const vm = require('vm');
      vm.Script = new Proxy(vm.Script, { construct: (Script, all) => (console.error('bytecode'), new Script(...all)) });`;
    writeFileSync(join(home, 'pose.cjs'), pose);
    return shell(command, process.execPath, { NODE_OPTIONS: '--require ./pose.cjs' });
  }

  it('uses that bytecode under no other Node', () => {
    const command = "h5elqc -e '(add 1 2)'";
    expect(posingAs(process.versions.node, command)).to.deep.equal({ ...success('03\n'), stderr: 'bytecode\n' });
    expect(posingAs(semver.inc(process.versions.node, 'patch'), command)).to.deep.equal(success('03\n'));
  });

  it('refuses, in one line, just the Nodes that `engines` does', () => {
    for (const version of '18.20.5 20.18.3 20.19.0 20.20.2 21.7.3 22.2.0 22.3.0 23.0.0 24.1.0 100.0.0'.split(' ')) {
      expect(refusalOf(version) === undefined, version).to.equal(semver.satisfies(version, manifest.engines.node));
    }
    const stderr = 'h5run: error: this is Node 21.7.3, and h5elq needs 20.19 or a later 20, or 22.3 or later\n';
    expect(posingAs('21.7.3', 'h5run --version')).to.deep.equal({ status: 1, stdout: '', stderr });
  });

  it('has types that suit the DOM and Buffers, under each way of finding modules', () => {
    const text = `import { assemble, build, link, type Program, run } from 'h5elq';
      declare const loose: Uint8Array;
      export const mine: Program = { image: loose };
      const [built, assembled, linked] = [build('1'), assemble('halt'), link([{ name: 'a', bytes: loose }])] as const;
      if (built.ok) new Blob([built.program.image, built.program.drive ?? '', built.program.debug ?? '']);
      if (assembled.ok && linked.ok) new Blob([assembled.object.bytes, linked.program.image]);
      run(mine).then(({ outputBytes, screen }) => new Blob([outputBytes, screen ?? '']));`;
    for (const [moduleResolution, module, name] of [
      ['node10', 'es2022', 'user.ts'],
      ['bundler', 'es2022', 'user.ts'],
      ['nodenext', 'nodenext', 'user.mts'],
    ]) {
      writeFileSync(join(home, name), text);
      const settings = { moduleResolution, module, strict: true, types: [], skipDefaultLibCheck: true };
      const { options } = ts.convertCompilerOptionsFromJson({ ...settings, ignoreDeprecations: '6.0' }, home);
      const problems = ts.getPreEmitDiagnostics(ts.createProgram([join(home, name)], options));
      expect(problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '))).to.deep.equal([]);
    }
  });
});
