/** Walks the stack of a stopped machine. Its memory may hold anything, so every return address is checked. */
import type { Engine } from '../../emulator/engine.js';
import { mnemonicAt } from '../../emulator/opcodes.js';
import type { DebugLocation, DebugNote } from '../../machine/formats/debug-info.js';
import { CODE_CAPACITY, decodeInstruction } from '../../machine/instructions.js';
import { numberIn, type ProgramMap } from './program-map.js';

/** A call that has not returned. */
export interface Activation {
  /** The instruction that it is at: for all but the innermost, a call. */
  readonly address: number;
  readonly isCaller: boolean;
  /** Greater for a deeper call, and the same for as long as this one lasts. */
  readonly depth: number;
  /** The cell that holds its return address, or the one before the stack if there is none. */
  readonly control: number;
  /** The value stack's pointer as it was on entry. */
  readonly values: number;
}

/** A procedure of the source. Those that were inlined share their caller's activation. */
export interface Frame {
  readonly name: string | undefined;
  readonly location: DebugLocation | undefined;
  readonly activation: Activation;
  readonly isInlined: boolean;
}

/** Routines that return through a cell call each other only a few deep. More than this is a cycle of stale cells. */
const MAX_LINKS = 8;

/** The cell in which a procedure that is written in assembly has its return address. */
const EXTERN_LINK = 'elq_link';

export class Stack {
  /** The cell that holds the pointer of the stack of return addresses. */
  private readonly controlCell: number | undefined;
  private readonly valuesCell: number;
  /** How assembly that compiled code has called returns. */
  private readonly assemblyLink: DebugNote | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly map: ProgramMap,
  ) {
    const [stacks] = map.notes('stacks');
    this.controlCell = stacks ? numberIn(stacks, 0) : soleStack(engine.code);
    this.valuesCell = numberIn(stacks, 1);
    const link = map.debug.symbols.find(({ name }) => name === EXTERN_LINK)?.value;
    this.assemblyLink = map.notes('link').find((note) => numberIn(note, 0) === link);
  }

  /** From the innermost, which is at `address`. */
  *frames(address = this.engine.counter): Generator<Frame> {
    for (const activation of this.activations(address)) yield* framesOf(activation, this.map);
  }

  innermost(): Activation {
    const [activation] = this.activations(this.engine.counter);
    return activation;
  }

  /** The call that is `depth` deep, unless it has returned. */
  activationAt(depth: number): Activation | undefined {
    for (const activation of this.activations(this.engine.counter)) {
      if (activation.depth <= depth) return activation.depth === depth ? activation : undefined;
    }
    return undefined;
  }

  private *activations(address: number): Generator<Activation> {
    const { engine, map, controlCell = 0 } = this;
    const { cells, code } = engine;
    // The pointer is 0 until the first call, and `ret` may take it to the cell before its own.
    let control = this.controlCell === undefined ? 0 : Math.max(cells[controlCell], controlCell);
    let values = this.valuesCell ? cells[this.valuesCell] : 0;
    for (let links = 0, isCaller = false; links <= MAX_LINKS; isCaller = true) {
      const note = map.isAssembly(address) ? this.assemblyLink : map.noteOver(address, 'frame', 'link', 'outermost');
      const isLink = note?.kind === 'link';
      if (!isLink) {
        control -= numberIn(note, 0);
        values += numberIn(note, 1);
      }
      // A routine counts as deeper than any procedure, since none can run until it has returned.
      yield { address, isCaller, control, values, depth: isLink ? 0x20000 - links : control };
      if (note?.kind === 'outermost' || (!isLink && control <= controlCell)) return;

      address = cells[isLink ? numberIn(note, 0) : control] - 1;
      if (address < 0 || address >= CODE_CAPACITY) return;
      const { mnemonic, second } = decodeInstruction(code, address);
      // The collector returns to the start of an allocation, so a link need not follow a jump.
      if (!isLink && mnemonic !== 'call' && (mnemonic !== 'jmp' || !map.isCompiled)) return;
      if (isLink) links++;
      else control -= mnemonic === 'call' ? (second & 0xff) + 1 : 1;
    }
  }
}

function framesOf(activation: Activation, map: ProgramMap): Frame[] {
  const chain = map.chainAt(activation.address);
  const owner = map.ownerAt(activation.address)?.name;
  if (chain.length === 0) return [{ name: owner, location: undefined, activation, isInlined: false }];
  return chain.map((location, index) => {
    const name = map.debug.scopes[location.scope ?? -1]?.name ?? owner;
    return { name, location, activation, isInlined: index < chain.length - 1 };
  });
}

/** The innermost frame that any call has at `address`. It serves to look names up, and not to read them. */
export function frameOfCode(address: number, map: ProgramMap): Frame {
  return framesOf({ address, isCaller: false, depth: 0, control: 0, values: 0 }, map)[0];
}

/** The pointer cell that every `call` of a program names, if they agree. */
function soleStack(code: Uint8Array): number | undefined {
  const stacks = new Set<number>();
  for (let address = 0; address < CODE_CAPACITY; address++) {
    if (mnemonicAt(code, address) === 'call') stacks.add(decodeInstruction(code, address).second & 0xff00);
  }
  return stacks.size === 1 ? [...stacks][0] : undefined;
}
