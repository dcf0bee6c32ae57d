/** As much of WebAssembly's binary format as the translator needs. Every value is an `i32`. */

export const Op = {
  select: 0x1b,
  isZero: 0x45,
  equal: 0x46,
  notEqual: 0x47,
  less: 0x48,
  below: 0x49,
  greater: 0x4a,
  notBelow: 0x4f,
  notLess: 0x4e,
  add: 0x6a,
  sub: 0x6b,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  left: 0x74,
  rightSigned: 0x75,
  right: 0x76,
} as const;

const LOAD = { 1: 0x2d, 2: 0x2f, 4: 0x28 } as const;
const STORE = { 1: 0x3a, 2: 0x3b, 4: 0x36 } as const;
const I32 = 0x7f;
const NO_RESULT = 0x40;
const END = 0x0b;

type Width = 1 | 2 | 4;

/** An open `block`, `loop` or `if`, by how many others surround it. */
export type Label = number;

/** The body of a function. */
export class Code {
  readonly bytes: number[] = [];
  private depth = 0;

  op(opcode: (typeof Op)[keyof typeof Op]): this {
    this.bytes.push(opcode);
    return this;
  }

  constant(value: number): this {
    this.bytes.push(0x41);
    for (; value < -0x40 || value >= 0x40; value >>= 7) this.bytes.push((value & 0x7f) | 0x80);
    this.bytes.push(value & 0x7f);
    return this;
  }

  /** Applies an operator to the top of the stack and a constant. */
  with(opcode: (typeof Op)[keyof typeof Op], value: number): this {
    return this.constant(value).op(opcode);
  }

  get(local: number): this {
    return this.indexed(0x20, local);
  }

  set(local: number): this {
    return this.indexed(0x21, local);
  }

  tee(local: number): this {
    return this.indexed(0x22, local);
  }

  /** Unsigned, from `offset` plus the address on the stack. */
  load(width: Width, offset: number): this {
    this.bytes.push(LOAD[width]);
    return this.indexed(width >> 1, offset);
  }

  /** The address lies under the value on the stack. */
  store(width: Width, offset: number): this {
    this.bytes.push(STORE[width]);
    return this.indexed(width >> 1, offset);
  }

  block(): Label {
    return this.open(0x02);
  }

  loop(): Label {
    return this.open(0x03);
  }

  end(): this {
    this.depth--;
    this.bytes.push(END);
    return this;
  }

  if(consequent: () => void, alternative?: () => void): this {
    this.open(0x04);
    consequent();
    if (alternative) {
      this.bytes.push(0x05);
      alternative();
    }
    return this.end();
  }

  branch(label: Label): this {
    return this.indexed(0x0c, this.depth - label - 1);
  }

  branchIf(label: Label): this {
    return this.indexed(0x0d, this.depth - label - 1);
  }

  branchTable(labels: readonly Label[], otherwise: Label): this {
    this.indexed(0x0e, labels.length);
    for (const label of [...labels, otherwise]) unsigned(this.bytes, this.depth - label - 1);
    return this;
  }

  /** Calls the module's one imported function. */
  callImport(): this {
    return this.indexed(0x10, 0);
  }

  /** Calls the table's entry whose index is on top of the stack, with the argument under it. */
  callTable(): this {
    this.bytes.push(0x11, 0, 0);
    return this;
  }

  private open(opcode: number): Label {
    this.bytes.push(opcode, NO_RESULT);
    return this.depth++;
  }

  private indexed(opcode: number, index: number): this {
    this.bytes.push(opcode);
    unsigned(this.bytes, index);
    return this;
  }
}

function unsigned(bytes: number[], value: number): number[] {
  for (; value >= 0x80; value >>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
  return bytes;
}

const sized = (bytes: readonly number[]): number[] => unsigned([], bytes.length).concat(bytes);
const name = (text: string): number[] => sized([...text].map((character) => character.charCodeAt(0)));
const section = (id: number, ...entries: number[][]): number[] =>
  [id].concat(sized([entries.length].concat(...entries)));

export interface Imports {
  readonly memory: WebAssembly.Memory;
  readonly table: WebAssembly.Table;
  read(): number;
}

export type Compiled = (argument: number) => number;

/** Makes a function of one parameter, local 0, and one result. */
export function compile(body: Code, localCount: number, imports: Imports): Compiled {
  const locals = [1, ...unsigned([], localCount - 1), I32];
  const bytes = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
    section(1, [0x60, 1, I32, 1, I32], [0x60, 0, 1, I32]),
    section(
      2,
      [...name('host'), ...name('read'), 0, 1],
      [...name('host'), ...name('table'), 1, 0x70, 0, 0],
      [...name('host'), ...name('memory'), 2, 0, 0],
    ),
    section(3, [0]),
    section(7, [...name('run'), 0, 1]),
    section(10, sized(locals.concat(body.bytes, END))),
  );
  const instance = new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(bytes)), { host: { ...imports } });
  return instance.exports.run as Compiled;
}
