export type ReadResult =
  | {
      readonly kind: 'file';
      readonly bytes: Uint8Array;
      /** A key that is equal for two paths exactly when they lead to the same file. */
      readonly identity: string;
    }
  | { readonly kind: 'missing' }
  /** `reason` completes "cannot read NAME: ", as in "it is a folder". */
  | { readonly kind: 'unreadable'; readonly reason: string };

/** Finds files for a build: on a disk, or in memory. */
export interface Host {
  read(path: string): ReadResult;
}
