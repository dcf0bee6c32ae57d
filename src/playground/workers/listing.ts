/** Assembly to be read, and where each instruction of the image stands in it and in the source. */
import { numberIn, ProgramMap } from '../../debugger/inspect/program-map.js';
import { INSTRUCTION_BYTES, mnemonics } from '../../machine/instructions.js';
import { targets } from '../../machine/targets.js';
import type { Linked } from '../../pipeline/assembly.js';
import { disassemble } from '../../pipeline/disassembly.js';

export interface Origin {
  /** Its line of the listing, or 0 if it has none. */
  readonly row: number;
  /** The line of the source that it came from, and then those of the calls that it was inlined at. */
  readonly places: readonly { readonly file: string; readonly line: number }[];
}

export interface Listing {
  readonly text: string;
  /** By address. */
  readonly origins: readonly Origin[];
}

const INSTRUCTION = new RegExp(String.raw`^(?:[\w.$]+:)?\s+(?:${[...mnemonics, 'jz'].join('|')})(?!\S)[^;"|]*`);
const FOR_THE_DEBUGGER = /^\s*\.(?:loc|note|file|source|scope)\s|^; For the debugger$/;
const REMARKS = /\s+\| \.(?:loc|note)\s.*/;
/** A note's number has 16 bits, so a row is written as two. */
const ROW_BASE = 10_000;

/**
 * The compiler's assembly without its debug directives, to be shown, and with a note of that row on each instruction,
 * to be assembled. So the linker tells where each line went, whatever is conditional or dropped.
 */
export function numberRows(assembly: string): { readonly shown: string; readonly numbered: string } {
  const shown: string[] = [];
  const numbered = assembly.split('\n').map((line) => {
    if (FOR_THE_DEBUGGER.test(line)) return line;
    const [instruction] = INSTRUCTION.exec(line) ?? [];
    const row = shown.push(instruction ? line.replace(REMARKS, '') : line);
    if (!instruction) return line;
    const note = `.note row #${Math.floor(row / ROW_BASE)} #${row % ROW_BASE}`;
    return `${instruction} | ${note} ${line.slice(instruction.length)}`;
  });
  return { shown: shown.join('\n').trimEnd(), numbered: numbered.join('\n') };
}

export function listCompiled(shown: string, program: Linked): Listing {
  const map = new ProgramMap(program.debug);
  const rowAt = (address: number): number => {
    const note = map.noteAt(address, 'row');
    return numberIn(note, 0) * ROW_BASE + numberIn(note, 1);
  };
  return { text: shown, origins: originsOf(program, map, rowAt) };
}

/** The counterpart of a source in assembly is its image, with macros expanded and addresses known. */
export function listAssembled(program: Linked): Listing {
  const { image, drive, graphics, debug } = program;
  const text = disassemble(image, { target: targets[debug.target], drive, graphics, debug }).trimEnd();
  const rows = new Map<number, number>();
  text.split('\n').forEach((line, index) => {
    const address = /^ +[^\s;][^;]*; ([0-9A-F]{4})\b/.exec(line)?.[1];
    if (address && !rows.has(parseInt(address, 16))) rows.set(parseInt(address, 16), index + 1);
  });
  return { text, origins: originsOf(program, new ProgramMap(debug), (address) => rows.get(address) ?? 0) };
}

function originsOf({ image }: Linked, map: ProgramMap, rowAt: (address: number) => number): Origin[] {
  return Array.from({ length: image.length / INSTRUCTION_BYTES }, (_, address) => {
    const chain = map.withCallers(map.locationAt(address));
    return { row: rowAt(address), places: chain.map(({ file, line }) => ({ file: map.debug.files[file].name, line })) };
  });
}
