/** Lines of assembly, written so that each instruction can be encoded and is portable. */
import type { Site } from '../../../core/core.js';
import { entryOf } from '../../../algorithms/maps.js';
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

export class Text {
  readonly lines: string[] = [];
  /** Where the next instructions come from. Without a site they have no place in the source. */
  site: Site | undefined;
  /** The note that says how to find their caller. */
  frame = '';
  private readonly notes: string[] = [];
  /** What the last instruction was written with. */
  private readonly written: { site?: Site; location?: string; frame?: string } = {};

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
    this.instruction(`${mnemonic} ${this.spell(first, hasPointer)} ${this.spell(second, hasPointer)}`);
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

  instruction(text: string): void {
    const { frame, written } = this;
    let remarks = this.site === written.site && written.location ? '' : this.moveTo(this.site);
    if (this.notes.length > 0) for (const note of this.notes.splice(0)) remarks += ` | .note ${note}`;
    if (frame !== written.frame) remarks += ` | .note ${(written.frame = frame)}`;
    this.lines.push(remarks ? (INDENT + text).padEnd(REMARK_COLUMN) + remarks : INDENT + text);
    this.needs.instructions++;
  }

  /** Quotes the source if its line is a new one, and gives the remark for the new place. */
  private moveTo(site: Site | undefined): string {
    const { written } = this;
    const { sources } = this.needs;
    const location = site ? sources.locate(site) : '0';
    if (site && site.span.file.text && !(written.site && sources.isSameLine(site, written.site))) {
      this.lines.push(INDENT + sources.comment(site));
    }
    written.site = site;
    return location === written.location ? '' : ` | .loc ${(written.location = location)}`;
  }

  private spell(argument: Argument, isBesidePointer: boolean): string {
    const { mode } = argument;
    if (mode === 'constant' && (isBesidePointer || argument.of === UNPORTABLE.of))
      return this.nameOf(this.inCell(argument));
    return (mode === 'cell' ? '' : mode === 'pointer' ? '*' : '=') + this.nameOf(argument);
  }

  private inCell(value: Argument): Argument {
    if (!this.needs.open) return cell(this.needs.cellHolding(this.nameOf(value)));
    this.load(cell(Runtime.SPARE), value);
    return cell(Runtime.SPARE);
  }
}
