/** A program's saves in a `.h5save` file, which is safe from a kill, a full disk and other runs. */
import { existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import type { SaveChanges } from '../../emulator/saves/save-device.js';
import { type SaveMedium, SaveStore } from '../../emulator/saves/save-store.js';
import { hex } from '../../machine/hex.js';
import type { Diagnostics } from '../../source/diagnostics.js';
import type { Context } from '../command.js';
import { identityAt, type NodeHost } from '../node-host.js';
import { followLinks, isStream } from '../outputs.js';
import { describeError, errorCode } from '../system-errors.js';

/** A write takes milliseconds. A lock that is older than this was left behind, whoever has its process number now. */
const STALE_LOCK_MILLISECONDS = 3000;
/** The same for a lock whose owner was killed before it could sign it. */
const UNSIGNED_LOCK_MILLISECONDS = 300;
const RETRY_MILLISECONDS = 5;
/** A game may save in every frame, and a disk is slow, so the file is visited at most this often. */
const VISIT_MILLISECONDS = 200;

const OTHER_KINDS = /\.(h5(elq|asm|obj|bin|drive|grom|dbg)|hl|vsl|fl|png|csv)$/i;

class Busy extends Error {
  override message = 'another run keeps it locked';
}

export class SaveFile implements SaveMedium {
  private readonly store = new SaveStore(this);
  private lastVisit = -Infinity;
  private nextVisit: NodeJS.Timeout | undefined;

  private constructor(
    private readonly path: string,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** Gives nothing once it has reported why no saves can be kept at `path`. `outputs` are the run's other files. */
  static open(
    path: string,
    outputs: readonly (string | undefined)[],
    { host, diagnostics }: Context,
  ): SaveFile | undefined {
    const file = new SaveFile(path, diagnostics);
    const problem = objectionTo(path, outputs, host) ?? file.visitPatiently();
    if (problem === undefined) return file;
    diagnostics.error('bad-save', undefined, `cannot keep saves in ${path}: ${describeError(problem)}`, {
      fix: 'name another file with --save',
    });
    return undefined;
  }

  /** Takes a frame's changes, and gives the number in every slot. */
  exchange(changes: SaveChanges): Uint16Array {
    this.store.add(changes);
    if (performance.now() - this.lastVisit >= VISIT_MILLISECONDS) this.visit();
    else this.planVisit();
    return this.store.slots;
  }

  /** Saves what is left at the end of a run, and gives whether it could. If not, the message has the numbers. */
  finish(): boolean {
    const { unsaved } = this.store;
    const failure = this.visitPatiently();
    clearTimeout(this.nextVisit);
    if (unsaved.size === 0) return true;
    const numbers = [...unsaved].map(([slot, value]) => `${hex(value)} in slot ${hex(slot)}`).join(', ');
    this.diagnostics.error('unwritable-file', undefined, `cannot write ${this.path}: ${describeError(failure)}`, {
      notes: [{ message: `earlier saves are as they were, and this was not saved: ${numbers}` }],
    });
    return false;
  }

  private readonly visit = (): void => {
    clearTimeout(this.nextVisit);
    this.nextVisit = undefined;
    this.store.synchronise();
    this.lastVisit = performance.now();
    this.planVisit();
  };

  /** The next frame may be long in coming. */
  private planVisit(): void {
    if (this.store.unsaved.size > 0) this.nextVisit ??= setTimeout(this.visit, VISIT_MILLISECONDS).unref();
  }

  /** Waits for a run that is writing. Gives the reason if the visit fails. */
  private visitPatiently(): unknown {
    const deadline = performance.now() + 2 * STALE_LOCK_MILLISECONDS;
    for (this.visit(); this.store.failure instanceof Busy && performance.now() < deadline; this.visit()) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
    return this.store.failure;
  }

  read(): Uint8Array | undefined {
    try {
      return readFileSync(this.path);
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return undefined;
      throw error;
    }
  }

  write(bytes: Uint8Array): void {
    const destination = followLinks(this.path);
    const scratch = scratchOf(destination, process.pid);
    try {
      writeFileSync(scratch, bytes, { flush: true });
      renameSync(scratch, destination);
    } finally {
      rmSync(scratch, { force: true });
    }
  }

  setAside(problem: string): void {
    let aside = `${this.path}.damaged`;
    for (let count = 2; existsSync(aside); count++) aside = `${this.path}.damaged-${count}`;
    renameSync(this.path, aside);
    this.diagnostics.warning('damaged-save', undefined, `cannot use ${this.path}: ${problem}`, {
      notes: [{ message: `it has been set aside as ${aside}` }],
    });
  }

  /** The lock is a file that holds its owner's process number. */
  exclusively<Result>(action: () => Result): Result {
    const destination = followLinks(this.path);
    const lock = `${destination}.lock`;
    try {
      writeFileSync(lock, String(process.pid), { flag: 'wx' });
    } catch (error) {
      if (errorCode(error) === 'EEXIST') {
        breakIfStale(lock, destination);
        throw new Busy();
      }
      if (existsSync(lock) && readFileSync(lock).length === 0) rmSync(lock);
      throw error;
    }
    try {
      return action();
    } finally {
      rmSync(lock, { force: true });
    }
  }
}

function objectionTo(path: string, outputs: readonly (string | undefined)[], host: NodeHost): unknown {
  if (isStream(path)) return new Error('it is not a regular file');
  const identity = identityAt(path);
  if ([...host.filesRead.values()].some((each) => each === identity)) return new Error('it is one of the inputs');
  // Such a file is no damaged save, and must not be set aside as one.
  if (OTHER_KINDS.test(path)) return new Error('its ending is that of another kind of file');
  try {
    const target = followLinks(path);
    const isOutput = outputs.some((each) => each !== undefined && !isStream(each) && followLinks(each) === target);
    return isOutput ? new Error('another output has that name') : undefined;
  } catch (error) {
    return error;
  }
}

function scratchOf(destination: string, owner: number): string {
  return `${destination}.${owner}.tmp`;
}

/** Removes the lock of a run that was killed, and what that run had half written. */
function breakIfStale(lock: string, destination: string): void {
  try {
    const { ino, mtimeMs } = statSync(lock);
    const owner = Number(readFileSync(lock, 'utf8'));
    const age = Math.abs(Date.now() - mtimeMs);
    if (owner > 0 ? isRunning(owner) && age < STALE_LOCK_MILLISECONDS : age < UNSIGNED_LOCK_MILLISECONDS) return;
    rmSync(scratchOf(destination, owner), { force: true });
    const now = statSync(lock);
    if (now.ino === ino && now.mtimeMs === mtimeMs) rmSync(lock);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
