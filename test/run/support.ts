import pty from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { expect } from 'chai';
import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { encodeDebugFile } from '../../src/machine/formats/debug-file.js';
import { encodeDrive } from '../../src/machine/formats/image.js';
import { assembled } from '../emulator/support.js';

export const H5RUN = resolve('dist/bin/h5run.cjs');
const env = { PATH: process.env.PATH, TERM: 'xterm-256color', NO_COLOR: '1' };

export async function until(condition, describe = () => '') {
  for (const deadline = Date.now() + 60000; !condition(); await sleep(10)) {
    if (Date.now() > deadline) expect.fail(`waited in vain for ${condition}\n${describe()}`);
  }
}

/** A scratch folder for each test of the suite that calls this, and ways to run `h5run` in it. */
export function useFolder() {
  let cwd;
  const children = [];
  beforeEach(() => (cwd = mkdtempSync(join(tmpdir(), 'h5run-'))));
  afterEach(() => {
    for (const child of children.splice(0)) if (child.exitCode === null) child.kill('SIGKILL');
    rmSync(cwd, { recursive: true });
  });

  const folder = {
    path: (name) => join(cwd, name),
    read: (name) => readFileSync(join(cwd, name)),
    write: (name, contents) => writeFileSync(join(cwd, name), contents),
    /** Writes prog.h5bin and the files beside it. */
    build(text, target = undefined) {
      const { image, drive, debug } = assembled(text, target);
      folder.write('prog.h5bin', image);
      folder.write('prog.h5dbg', encodeDebugFile(debug));
      if (drive.length > 0) folder.write('prog.h5drive', encodeDrive(drive));
    },
    node(operands, input = '') {
      const { status, stdout, stderr } = spawnSync(process.execPath, operands, { cwd, env, input, encoding: 'utf8' });
      return { status, stdout, stderr };
    },
    run: (options = [], input = '') => folder.node([H5RUN, 'prog.h5bin', ...options], input),
    start(options = []) {
      const child = spawn(process.execPath, [H5RUN, 'prog.h5bin', ...options], { cwd, env });
      const seen = { child, stdout: '', stderr: '', ending: undefined };
      for (const name of ['stdout', 'stderr']) child[name].on('data', (data) => (seen[name] += data));
      child.on('close', (status, signal) => (seen.ending = signal ?? status));
      children.push(child);
      return seen;
    },
    /** Runs a shell command on a pseudo-terminal, whose screen a terminal emulator keeps. */
    onTerminal(command, { cols = 80, rows = 40 } = {}) {
      const terminal = new xterm.Terminal({ cols, rows, allowProposedApi: true });
      const script = `h5run() { "$NODE" "$H5RUN" "$@"; }\n${command}`;
      const child = pty.spawn('sh', ['-c', script], {
        cwd,
        cols,
        rows,
        env: { ...env, NODE: process.execPath, H5RUN },
      });
      const session = {
        terminal,
        child,
        exitCode: null,
        raw: '',
        kill: (signal) => child.kill(signal),
        type: (keys) => child.write(keys),
        text() {
          const { active } = terminal.buffer;
          return Array.from({ length: active.length }, (_, row) => active.getLine(row).translateToString(true))
            .join('\n')
            .trimEnd();
        },
        /** The colour of a pixel that is drawn with half blocks. */
        pixel(x, y) {
          const cell = terminal.buffer.active.getLine(y >> 1).getCell(x);
          return cell.getChars() !== '▀' ? undefined : y % 2 === 0 ? cell.getFgColor() : cell.getBgColor();
        },
        until: (condition) => until(condition, session.text),
        shows: (pattern) => session.until(() => pattern.test(session.text())),
      };
      child.onData((data) => {
        session.raw += data;
        terminal.write(data);
      });
      child.onExit(({ exitCode }) => (session.exitCode = exitCode));
      children.push(session);
      return session;
    },
  };
  return folder;
}

/** Paints the first pixel red, the second by the direction and the third by the buttons, and prints on button 1. */
export const BUTTON_GAME = `
loop:   set 8000 =1
        set 0 FFFD
        set 8002 0
        set 8001 0
        shift 8001 =14
        add 1 =1
        and 0 =1
        jz show
        set FFFC =2A
show:   set FFFA =1
        jmp loop
`;
