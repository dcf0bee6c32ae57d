/** A section while it is being assembled. */
import type { DebugLocation } from '../../machine/formats/debug-info.js';
import type { ObjectNote, Patch, SectionFlag, Space } from '../../machine/formats/object.js';
import type { Site } from '../expand/lines.js';

/** A location by the numbers that `.file` and `.scope` give, which may come later. */
export interface StatedLocation extends DebugLocation {
  readonly site: Site;
}

export interface Mark {
  readonly offset: number;
  readonly site: Site;
  readonly stated: StatedLocation | undefined;
}

export class OpenSection {
  size = 0;
  at?: number;
  align = 1;
  hasAddressTaken = false;
  readonly flags = new Set<SectionFlag>();
  readonly words: number[] = [];
  readonly patches: Patch[] = [];
  readonly verbatim: number[] = [];
  readonly marks: Mark[] = [];
  readonly notes: ObjectNote[] = [];

  constructor(
    readonly index: number,
    readonly name: string,
    readonly space: Space,
    readonly site: Site,
  ) {}
}
