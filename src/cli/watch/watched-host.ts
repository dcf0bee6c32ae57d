/**
 * Notices when a file that a build has asked for changes. It looks at each by its path, many times a second. Unlike the
 * system's notifications, that holds when an editor renames a new file into place, when the file or its folder is not
 * there yet, through symbolic links, and on shared folders.
 */
import { statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ReadResult } from '../../source/host.js';
import { NodeHost } from '../node-host.js';

const POLL_MILLISECONDS = 40;
/** An editor may take several steps to save a file. */
const SETTLING_MILLISECONDS = 15;

function stampAt(path: string): string {
  try {
    const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
    return [ino, size, mtimeNs, ctimeNs].join();
  } catch {
    return 'missing';
  }
}

export class WatchedHost extends NodeHost {
  /** Each is from before the file was read, so a change during the build is not missed. */
  private readonly stamps = new Map<string, string>();

  /** Paths are relative to `folder`. */
  constructor(private readonly folder: string) {
    super();
  }

  private readonly stampOf = (path: string): string => stampAt(isAbsolute(path) ? path : `${this.folder}/${path}`);

  override read(path: string): ReadResult {
    if (!this.stamps.has(path)) this.stamps.set(path, this.stampOf(path));
    return super.read(path);
  }

  /** Gives the path of a file once it has changed and come to rest, or nothing if the wait is called off. */
  async nextChange(calledOff: AbortSignal): Promise<string | undefined> {
    while (!calledOff.aborted) {
      const [path] = [...this.stamps].find(([each, stamp]) => this.stampOf(each) !== stamp) ?? [];
      if (path !== undefined) return this.settle().then(() => path);
      await sleep(POLL_MILLISECONDS);
    }
    return undefined;
  }

  private async settle(): Promise<void> {
    const all = (): string => [...this.stamps.keys()].map(this.stampOf).join(' ');
    for (let before = '', now = all(); now !== before; [before, now] = [now, all()]) await sleep(SETTLING_MILLISECONDS);
  }
}
