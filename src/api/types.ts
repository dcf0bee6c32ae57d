/** The API's data. This file imports nothing, so that no internal type becomes a promise by accident. */

/** A file's text, or its bytes in any encoding that the commands read. */
export type Contents = string | Uint8Array;

/** What the API gives: a `Uint8Array<ArrayBuffer>`, which a `Blob` takes, in words that any TypeScript knows. */
export type Bytes = ReturnType<Uint8Array['slice']>;

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  /** The kind of message, such as `undefined-name`. */
  readonly id: string;
  readonly message: string;
  readonly file?: string;
  /** Counted from 1, as is the column. */
  readonly line?: number;
  readonly column?: number;
  /** All that a command would print for it, without colour. */
  readonly text: string;
}

export interface LinkOptions {
  /** The memory map. By default what the inputs say, or else `h5vm`. */
  readonly target?: 'h5vm' | 'gear';
}

export interface SourceOptions extends LinkOptions {
  /** The source's path, for messages and for finding what it includes. */
  readonly name?: string;
  /** What it may include, by path. */
  readonly files?: Readonly<Record<string, Contents>> | ReadonlyMap<string, Contents>;
  /** Folders of `files` to look in, as with `-I`. */
  readonly includePaths?: readonly string[];
}

export interface AssembleOptions extends SourceOptions {
  /** Constants, as with `-D`. */
  readonly defines?: Readonly<Record<string, number>>;
}

export interface BuildOptions extends SourceOptions {
  /** By default that of the name's ending, or else Eloquent. */
  readonly language?: 'eloquent' | 'hlisp' | 'prevsl' | 'flisp';
  /** As with `-O`. The default is 2. */
  readonly level?: 0 | 1 | 2 | 's';
  /** Whether to refuse the language's extensions. */
  readonly strict?: boolean;
  /** The program's own cells. */
  readonly userRam?: { readonly first: number; readonly last: number } | 'none';
}

export interface CompileOptions extends BuildOptions {
  /** As with `--emit`. The default is `asm`. */
  readonly emit?: 'ast' | 'expanded' | 'core' | 'flow' | 'asm';
}

/** The bytes of a `.h5obj`, and what the linker's messages call it. */
export interface ObjectFile<Data = Uint8Array> {
  readonly name: string;
  readonly bytes: Data;
}

/** The bytes of a `.h5bin`, a `.h5drive`, a `.h5grom` and a `.h5dbg`. */
export interface Program<Data = Uint8Array> {
  readonly image: Data;
  readonly drive?: Data;
  readonly graphics?: Data;
  readonly debug?: Data;
}

/** What a step made, unless one of the diagnostics is an error. */
export type Result<Product> = { readonly diagnostics: readonly Diagnostic[] } & (
  ({ readonly ok: true } & Product) | { readonly ok: false }
);

export interface RunOptions {
  /** By default the debug file's, or else `h5vm`. */
  readonly target?: 'h5vm' | 'gear';
  /** As with `--io`. By default the debug file's, or else `hex`. */
  readonly io?: 'hex' | 'text';
  /** What `h5run` would find on its standard input. */
  readonly input?: Contents;
  /** By default 100,000,000, so that an endless loop ends. It may be `Infinity`. */
  readonly maxSteps?: number;
  /** On the Gear: stop after this many frames. */
  readonly frames?: number;
  /** On the Gear: the bits of the buttons that are held in each frame. After the last, none is. */
  readonly buttons?: readonly number[];
  /** On the Gear: the bytes of a `.h5save` to start from, or none for empty slots. The result then has `save` too. */
  readonly save?: Uint8Array;
  /** On the Gear: whether the result is to have `sound`. */
  readonly recordSound?: boolean;
}

export interface RunResult {
  /** `error` means that the program, the options or the input could not be read. */
  readonly ending: 'halt' | 'frame-limit' | 'trap' | 'fault' | 'step-limit' | 'error';
  /** What `h5run` would print on its standard output. */
  readonly output: string;
  /** The same, not decoded as UTF-8. */
  readonly outputBytes: Bytes;
  readonly steps: number;
  /** The value of a program that has one, as `h5elqc -e` prints it. */
  readonly value?: string;
  /** The name of the trap, such as `type`, if it has one. */
  readonly trap?: string;
  /** On the Gear: 64 rows of 64 colours, each from 0 to 15. */
  readonly screen?: Bytes;
  /** The bytes of a `.h5save` with the slots as the run left them. */
  readonly save?: Bytes;
  /** One channel at 44,100 Hz: 1,470 samples for each frame. */
  readonly sound?: Int16Array;
  readonly diagnostics: readonly Diagnostic[];
}
