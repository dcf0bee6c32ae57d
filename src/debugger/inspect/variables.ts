/** A program's variables, as the compiler describes them at -O0. */
import type { DebugNote } from '../../machine/formats/debug-info.js';
import { UNBOUND } from '../../runtime/layout.js';
import type { Activation } from './frames.js';
import { numberIn, type ProgramMap, textIn } from './program-map.js';
import { isPair, type Subject } from './shapes.js';

export interface Variable {
  readonly name: string;
  /** `cell`, `control`, `values` or `constant`. */
  readonly home: string;
  readonly number: number;
  /** Whether its home holds a pair, whose car is the value. */
  readonly isBoxed: boolean;
  readonly isGlobal: boolean;
}

/** A condition looks its variables up at every hit. */
const decoded = new WeakMap<DebugNote, readonly Variable[]>();

function variablesIn(note: DebugNote): readonly Variable[] {
  if (!decoded.has(note)) decoded.set(note, decode(note));
  return decoded.get(note)!;
}

function decode(note: DebugNote): Variable[] {
  return Array.from({ length: Math.floor(note.operands.length / 3) }, (_, index) => {
    const [home, box] = textIn(note, 3 * index + 1).split('-');
    return {
      name: textIn(note, 3 * index),
      home,
      number: numberIn(note, 3 * index + 2),
      isBoxed: box === 'box',
      isGlobal: note.kind === 'global',
    };
  });
}

/** From the outermost scope to the innermost. */
export function localsOf({ address, isCaller }: Activation, map: ProgramMap): Variable[] {
  const note = map.noteOver(address, 'variables');
  const owner = map.ownerAt(address);
  if (!note || !owner || owner.kind === 'label' || note.address < owner.address) return [];
  // While a call lasts, the caller's variables are where it will find them afterwards. Cells may be shuffled by then.
  const afterwards = isCaller ? map.noteAfter(address, 'variables') : undefined;
  const saved = afterwards ? variablesIn(afterwards) : [];
  const holds = ({ home }: Variable): boolean => home !== 'cell' || afterwards?.address === address + 1;
  return variablesIn(note).map((variable, index) =>
    saved[index]?.name === variable.name && holds(saved[index]) ? saved[index] : variable,
  );
}

export function globalsOf(map: ProgramMap): Variable[] {
  return map.notes('global').flatMap(variablesIn);
}

/** The cell that holds its value. A constant has none, nor a box that has not been made. A global needs no activation. */
export function cellOf(
  subject: Subject,
  { home, number, isBoxed }: Variable,
  activation?: Activation,
): number | undefined {
  const { control = 0, values = 0 } = activation ?? {};
  const cell = (home === 'control' ? control + number : home === 'values' ? values - number : number) & 0xffff;
  if (!isBoxed) return home === 'constant' ? undefined : cell;
  const box = home === 'constant' ? number : subject.engine.cells[cell];
  return isPair(subject, box) ? box : undefined;
}

export function valueOf(subject: Subject, variable: Variable, activation?: Activation): number {
  const cell = cellOf(subject, variable, activation);
  return cell !== undefined ? subject.engine.cells[cell] : variable.isBoxed ? UNBOUND : variable.number;
}
