/** Prints each instruction as it runs, with what it wrote. */
import type { Stop } from '../../emulator/engine.js';
import { decode } from '../../emulator/interpreter.js';
import type { Observer } from '../../emulator/run.js';
import { formatInstruction } from '../../machine/disassemble.js';
import { hex } from '../../machine/hex.js';
import { decodeInstruction, operandRoles } from '../../machine/instructions.js';
import { Register } from '../../machine/targets.js';
import { harmless } from '../../source/excerpt.js';
import type { Subject } from '../inspect/values.js';

const EFFECTS_COLUMN = 34;

export class Tracer implements Observer {
  /** The cell that the instruction in hand writes. */
  private destination: number | undefined;
  private lastHeading = '';
  /** For each instruction that has run, its source line and its own text. */
  private readonly texts = new Map<number, readonly [string, string]>();

  constructor(
    private readonly subject: Subject,
    private readonly print: (line: string) => void,
  ) {}

  beforeStep(): void {
    const { code, counter, cells } = this.subject.engine;
    const { mnemonic, first, firstMode } = decode(code, counter);
    const cell = firstMode === 'pointer' ? cells[first] : first;
    this.destination = operandRoles[mnemonic][0] === 'place' ? cell : undefined;
  }

  afterStep(address: number, stop: Stop): boolean {
    const [heading, text] = this.texts.get(address) ?? this.describe(address);
    if (heading !== this.lastHeading && heading !== '') this.print(heading);
    this.lastHeading = heading;
    const effects = stop.kind === 'budget' ? this.effects(address) : '';
    this.print(effects ? `${text.padEnd(EFFECTS_COLUMN)} ${effects}` : text);
    return false;
  }

  private describe(address: number): readonly [string, string] {
    const { engine, map } = this.subject;
    const location = map.locationAt(address);
    const place = location && map.isCompiled ? map.place(location) : undefined;
    const routine = map.isCompiled && !location ? map.ownerAt(address) : undefined;
    const heading = place
      ? `; ${place.file}:${place.line}: ${place.text?.trim() ?? ''}`
      : routine && `; ${routine.name}`;
    const instruction = formatInstruction(decodeInstruction(engine.code, address), address, map.names);
    const texts = [harmless(heading ?? '').slice(0, 120), `${hex(address, 4)}  ${harmless(instruction)}`] as const;
    this.texts.set(address, texts);
    return texts;
  }

  private effects(address: number): string {
    const { cells, code } = this.subject.engine;
    const { mnemonic } = decode(code, address);
    const { destination } = this;
    const effects: string[] = [];
    if (destination !== undefined && destination !== Register.OUTPUT) {
      effects.push(`[${hex(destination, 4)}]=${hex(cells[destination], 4)}`);
    }
    if (/^(add|sub|and|or|xor|shift|cmp)$/.test(mnemonic)) effects.push(`ZF=${hex(cells[Register.ZERO])}`);
    if (/^(add|sub|cmp)$/.test(mnemonic)) effects.push(`CF=${hex(cells[Register.CARRY])}`);
    return effects.join(' ');
  }
}
