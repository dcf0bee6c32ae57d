/** Lines of assembly, written so that each instruction can be encoded and is portable. */
import { entryOf } from '../../../algorithms/maps.js';
import type { Site } from '../../../core/core.js';
import { hex } from '../../../machine/hex.js';
import { Register as Port } from '../../../machine/targets.js';
import type { TrapName } from '../../../machine/traps.js';
import type { Labels } from '../../flow/labels.js';
import { type Argument, cell, constant, isSame, UNPORTABLE } from '../code.js';
import { Runtime } from '../runtime-names.js';
import type { SourceMap } from './source-map.js';

export const INDENT = '        ';
const REMARK_COLUMN = 48;

/** What the code written so far needs from the rest of the program. */
export class Needs {
  instructions = 0;
  readonly names = new Set<string>();
  readonly traps = new Set<TrapName>();
  /** Files of src/runtime. */
  readonly parts = new Set<string>();
  /** For each constant that has to be in a cell, that cell. */
  readonly constants = new Map<string, string>();
  /** The most roots that any allocation has in cells, and the last such cell. */
  mostRoots = 0;
  lastRoot = 0;

  /** An open program has no cells to spare for constants. */
  constructor(
    readonly labels: Labels,
    readonly sources: SourceMap,
    readonly open: boolean,
    readonly isSmall: boolean,
    readonly controlStack: string,
  ) {}

  cellHolding(value: string): string {
    return entryOf(this.constants, value, () => this.labels.within('constant', value));
  }

  trap(name: TrapName): string {
    this.traps.add(name);
    return trapLabel(name);
  }
}

export function trapLabel(name: TrapName): string {
  return `rt.trap.${name.replaceAll('-', '_')}`;
}

/** The operand of a call on the stack of code that is shared. */
export const SHARED_STACK = '=rt.shared';

export interface Instruction {
  /** Two lines for a skip and what it skips. */
  readonly text: string;
  /** The same, but with each cell by its own name, and not that of a variable. */
  readonly key: string;
  readonly size: number;
  /** A `plain` one could stand anywhere, and `leaves` is such a one that never goes on to the next. */
  readonly role: 'plain' | 'traps' | 'leaves' | 'fixed';
  /** For a call: its stack, and the jump that would do as well for a caller with nothing left to do. */
  readonly tail?: { readonly stack: string; readonly jump: string };
  /** Whether it touches the control stack. */
  readonly usesStack: boolean;
  readonly site: Site | undefined;
  readonly frame: string;
  readonly notes: readonly string[];
}

/** A string is a label, a directive or a blank. */
export type Line = Instruction | string;

export function isInstruction(line: Line | undefined): line is Instruction {
  return typeof line === 'object';
}

const isOnTrap = (note: string): boolean => /^(expects|address) /.test(note);

const NO_NOTES: readonly string[] = [];

export class Text {
  lines: Line[] = [];
  /** Where the next instructions come from. Without a site they have no place in the source. */
  site: Site | undefined;
  /** The note that says how to find their caller. */
  frame = '';
  private readonly notes: string[] = [];

  constructor(readonly needs: Needs) {}

  label(name: string): void {
    this.lines.push(`${name}:`);
  }

  /** For the next instruction. Of several with the same kind, the last holds. */
  note(kind: string, ...operands: string[]): void {
    const earlier = kind === 'variables' ? this.notes.findIndex((note) => note.startsWith(kind)) : -1;
    if (earlier >= 0) this.notes.splice(earlier, 1);
    this.notes.push([kind, ...operands].join(' '));
  }

  /** An instruction on data. */
  operate(mnemonic: string, first: Argument, second: Argument): void {
    const hasPointer = first.mode === 'pointer' || second.mode === 'pointer';
    const [x, y] = [this.encodable(first, hasPointer), this.encodable(second, hasPointer)];
    const text = `${mnemonic} ${SIGNS[x.mode]}${this.nameOf(x)} ${SIGNS[y.mode]}${this.nameOf(y)}`;
    const key = this.needs.isSmall ? `${mnemonic} ${SIGNS[x.mode]}${x.of} ${SIGNS[y.mode]}${y.of}` : text;
    const { controlStack } = this.needs;
    this.instruction(text, 'plain', { key, usesStack: x.of === controlStack || y.of === controlStack });
  }

  /** Puts a constant in a cell without the help of another. */
  load(to: Argument, value: Argument): void {
    if (!isSame(value, UNPORTABLE)) return this.operate('set', to, value);
    this.operate('set', to, constant(hex(Port.INPUT - 1)));
    this.operate('or', to, constant(1));
  }

  nameOf({ of, alias }: Argument): string {
    if (typeof of !== 'string') throw new Error('a register has no cell');
    this.needs.names.add(of.includes('+') ? of.slice(0, of.indexOf('+')) : of);
    return alias ?? of;
  }

  instruction(text: string, role: Instruction['role'] = 'fixed', more?: Partial<Instruction>): void {
    const { site, frame } = this;
    const notes = this.notes.length > 0 ? this.notes.splice(0) : NO_NOTES;
    // Only the notes on a jump to a trap may go wherever it does.
    const isPinned = notes.length > 0 && (role !== 'traps' || !notes.every(isOnTrap));
    const [key, size, usesStack] = [more?.key ?? text, text.includes('\n') ? 2 : 1, more?.usesStack ?? false];
    const tail = isPinned ? undefined : more?.tail;
    this.lines.push({ text, key, size, role: isPinned ? 'fixed' : role, tail, usesStack, site, frame, notes });
  }

  /** Gives the lines with their remarks for the debugger, and counts the instructions. */
  render(): string[] {
    const { needs } = this;
    const rendered: string[] = [];
    const last: { site?: Site; location?: string; frame?: string } = {};
    for (const line of this.lines) {
      if (!isInstruction(line)) {
        rendered.push(line);
        continue;
      }
      const { text, site, frame, notes, size } = line;
      let remarks = '';
      if (site !== last.site || !last.location) {
        const location = site ? needs.sources.locate(site) : '0';
        if (site?.span.file.text && !(last.site && needs.sources.isSameLine(site, last.site)))
          rendered.push(INDENT + needs.sources.comment(site));
        if (location !== last.location) remarks = ` | .loc ${location}`;
        Object.assign(last, { site, location });
      }
      remarks += asRemarks(size > 1 ? notes.filter((note) => !isOnTrap(note)) : notes);
      if (frame !== last.frame) remarks += ` | .note ${(last.frame = frame)}`;
      const [first, skipped] = size > 1 ? text.split('\n') : [text];
      rendered.push(withRemarks(first, remarks));
      if (skipped) rendered.push(withRemarks(skipped, asRemarks(notes.filter(isOnTrap))));
      needs.instructions += size;
    }
    return rendered;
  }

  private encodable(argument: Argument, isBesidePointer: boolean): Argument {
    return argument.mode === 'constant' && (isBesidePointer || argument.of === UNPORTABLE.of)
      ? this.inCell(argument)
      : argument;
  }

  private inCell(value: Argument): Argument {
    if (!this.needs.open) return cell(this.needs.cellHolding(this.nameOf(value)));
    this.load(cell(Runtime.SPARE), value);
    return cell(Runtime.SPARE);
  }
}

const SIGNS = { cell: '', pointer: '*', constant: '=' } as const;

function asRemarks(notes: readonly string[]): string {
  return notes.length > 0 ? notes.map((note) => ` | .note ${note}`).join('') : '';
}

function withRemarks(text: string, remarks: string): string {
  return remarks ? (INDENT + text).padEnd(REMARK_COLUMN) + remarks : INDENT + text;
}
