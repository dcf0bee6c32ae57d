/** What tools/package/bundle-web.ts puts into the bundles. */

declare module 'embedded:scripts' {
  export const compilerScript: string;
  export const machineScript: string;
}

declare module 'embedded:player' {
  export const playerScript: string;
  export const loaderScript: string;
  export const liveScript: string;
  export const playerStyle: string;
}

declare module 'embedded:examples' {
  /** The pictures in examples/, in base 64. */
  export const pictures: Readonly<Record<string, string>>;
  /** The sources and maps there, by their paths below it. */
  export const files: Readonly<Record<string, string>>;
  /** Those of them that are whole programs. */
  export const programs: readonly string[];
}

declare module 'embedded:lexicons' {
  export const lexicons: Readonly<Record<import('./work/work.js').Language, import('./editor/lexicon.js').Lexicon>>;
}
