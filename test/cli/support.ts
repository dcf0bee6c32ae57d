import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

const commands = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).bin);

/** A scratch folder for each test of the suite that calls this, and a shell there with our commands on its PATH. */
export function useProject() {
  let root;
  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), 'h5elq-'));
    for (const folder of ['bin', 'work']) mkdirSync(join(root, folder));
    for (const [name, script] of commands) {
      const text = `#!/bin/sh\nexec "${process.execPath}" "${resolve(script)}" "$@"\n`;
      writeFileSync(join(root, 'bin', name), text, { mode: 0o755 });
    }
  });
  afterEach(() => rmSync(root, { recursive: true }));

  const project = {
    path: (name = '') => join(root, 'work', name),
    list: () => readdirSync(project.path(), { recursive: true }).sort(),
    bytes: (name) => readFileSync(project.path(name)),
    text: (name) => readFileSync(project.path(name), 'utf8'),
    write(files) {
      for (const [name, contents] of Object.entries(files)) {
        mkdirSync(dirname(project.path(name)), { recursive: true });
        writeFileSync(project.path(name), contents);
      }
    },
    /** Moves every file a minute into the past, so that what is written next is newer on any file system. */
    age() {
      for (const path of project.list().map((name) => project.path(name))) {
        const time = statSync(path).mtimeMs / 1000 - 60;
        utimesSync(path, time, time);
      }
    },
    run(script, variables = {}) {
      const env = { PATH: `${join(root, 'bin')}:${process.env.PATH}`, ...variables };
      const { status, stdout, stderr } = spawnSync('sh', ['-c', script], {
        cwd: project.path(),
        env,
        encoding: 'utf8',
      });
      return { status, stdout, stderr };
    },
    /** Runs what must succeed quietly, and gives its output. */
    output(script, variables = {}) {
      const { stdout, ...rest } = project.run(script, variables);
      expect(rest, script).to.deep.equal({ status: 0, stderr: '' });
      return stdout;
    },
    /** Runs what must fail with `status`, and gives its message. */
    failure(script, status = 1) {
      const { stderr, ...rest } = project.run(script);
      expect(rest, `${script}\n${stderr}`).to.deep.equal({ status, stdout: '' });
      return stderr;
    },
  };
  return project;
}
