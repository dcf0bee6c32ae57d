/** Puts the procedures together with all that they need: the start-up, the trap stubs, cells, data and the runtime. */
import type { Outline } from '../../../core/analyses/outline.js';
import { blankRecord, externCell, findScript, LEAST_EXTERN_CELLS, routines } from '../../../core/routines.js';
import { signatureOf } from '../../../machine/formats/signature.js';
import { hex } from '../../../machine/hex.js';
import { type CellRange, type IoMode } from '../../../machine/targets.js';
import { trapNames } from '../../../machine/traps.js';
import { CONSTANT_VECTOR_HEAD, MARK, memoryPlans, NIL, ObjectCell, RAW_TAG } from '../../../runtime/layout.js';
import { type Parts, runtimeParts, withDependencies } from '../../../runtime/parts.js';
import { type Global, irritants, lowestPair, type Statics } from '../../flow/statics.js';
import { cell, type Code, constant } from '../code.js';
import type { Convention } from '../convention.js';
import { heapTop, keptClear } from '../memory-map.js';
import { collector, gather, HEAP, Runtime, spread, TRAMPOLINE } from '../runtime-names.js';
import { mergeTails } from './merge-tails.js';
import { shareRuns } from './share-code.js';
import { quote } from './source-map.js';
import { INDENT, type Needs, Text, trapLabel } from './text.js';
import { allocatorId, MASK_BITS, writeAllocator } from './write-allocation.js';
import { type Data, writeData } from './write-data.js';
import { type Setting, stackOperand, writeProcedure } from './write-procedure.js';
import { writeClosureEntry, writeTrapStubs } from './write-stubs.js';

/** An open program is a `runtime`, which has all that the `entry` programs that are added to it later could need. */
export type Role = 'whole' | 'runtime' | 'entry';

/** What an open program sets aside. */
export const OPEN_CELLS = 0x200;
export const OPEN_GLOBALS = 0x200;
export const OPEN_VECTORS = 0x100;

export interface Compiled extends Setting {
  readonly role: Role;
  readonly io: IoMode;
  readonly arena: CellRange;
  readonly userRam: CellRange | undefined;
  /** Given if the debugger is to know what the source has and the code lacks. */
  readonly outline?: Outline;
  /** Notes for the debugger, each as its kind and operands. */
  readonly notes: readonly string[];
  /** For an entry: how many constant vectors the earlier ones have. */
  readonly firstVector?: number;
  readonly codes: readonly Code[];
  readonly convention: Convention;
  readonly statics: Statics;
  /** The names of the cells that registers have, in order, and the other names that some go by. */
  readonly cells: readonly string[];
  readonly aliases: ReadonlyMap<string, string>;
  /** The assembly routines that the linker has to find. */
  readonly externs: readonly string[];
  /** The arities of all that the source declares, since the assembly is written for those even if no call is left. */
  readonly declaredArities: readonly number[];
  readonly usesControlStack: boolean;
  /** How many subroutine ids are left for code that is shared. */
  readonly freeIds: number;
}

export function writeProgram(program: Compiled, needs: Needs): { text: string; data: Data } {
  return new ProgramWriter(program, needs).write();
}

const directive = (text: string): string => INDENT + text;
const space = (name: string, cells = 1): string => `${`${name}:`.padEnd(23)} .space ${hex(cells)}`;
const heading = (title: string): string[] => ['', `; ${title}`];

class ProgramWriter {
  constructor(
    private readonly program: Compiled,
    private readonly needs: Needs,
  ) {}

  write(): { text: string; data: Data } {
    const { program, needs } = this;
    const { role, target, statics } = program;
    const start = needs.labels.fresh('start');
    const defined = program.codes.filter(({ procedure }) => program.ids.has(procedure));
    const subroutines = this.subroutines(defined, start);
    const rest = new Text(needs);
    for (const code of program.codes.filter(({ procedure }) => !program.ids.has(procedure))) {
      if (code.procedure !== program.main) rest.lines.push('');
      writeProcedure(code, rest, program);
    }
    const entries = program.codes.flatMap(({ procedure }) => writeClosureEntry(procedure, rest, program.convention));
    const { ids: sharedIds, texts: shared } = this.shared([subroutines, rest]);
    const constants = new Map([...statics.constants].filter(([, { name }]) => this.uses(name)));
    const data = writeData(constants, program.firstVector ?? 0);
    const parts = this.parts(data.hasPairs);
    const drive = [...data.lines, ...parts.lines.filter((line) => /^\s*\.section .*\bdrive\b/.test(line))];
    const [signature, graphicsSignature] = [drive, data.graphicsLines].map((lines) =>
      role === 'whole' && lines.length > 0 ? signatureOf(lines) : undefined,
    );
    const startUp = this.startUp(
      start,
      { 'rt.signature': signature, 'rt.graphics.signature': graphicsSignature },
      data,
    );
    writeTrapStubs(rest);
    const code = [shared[0], subroutines, startUp, rest, shared[1]].flatMap((each) => each.render());

    const hasCells = role !== 'entry';
    const text = [
      directive(`.target ${target.name}`),
      ...(program.io === 'text' ? [directive('.io text')] : []),
      ...this.linkage(parts),
      '',
      directive('.section program, code, entry'),
      ...code,
      ...heading('Names'),
      ...[...entries, ...this.equates(sharedIds), ...data.equates].map(directive),
      ...(hasCells ? this.cells(data) : []),
      ...(drive.length > 0 ? [...heading('The drive'), directive('.section data, drive, keep')] : []),
      ...data.lines,
      ...(data.graphicsLines.length > 0
        ? [...heading('The graphics ROM'), directive('.section pictures, graphics, keep')]
        : []),
      ...data.graphicsLines,
      ...(graphicsSignature ? [`rt.graphics.signature: .word ${hex(graphicsSignature)}`] : []),
      ...(hasCells && parts.lines.length > 0 ? [...heading('The runtime'), directive('.loc 0'), ...parts.lines] : []),
      // A signature comes last, so that a file that is cut short lacks it.
      ...(signature ? ['', directive('.section rt.signature, drive'), `rt.signature: .word ${hex(signature)}`] : []),
      ...heading('For the debugger'),
      ...this.notesOnMissing().map(directive),
      ...needs.sources.directives().map(directive),
      '',
    ].join('\n');
    return { text, data };
  }

  /** The code that these texts come to share: what is defined before them, and what stands after them. */
  private shared(texts: readonly Text[]): { ids: string[]; texts: [Text, Text] } {
    const { program, needs } = this;
    const [definitions, linked] = [new Text(needs), new Text(needs)];
    for (const kind of program.shared) writeAllocator(kind, definitions, linked, program);
    if (needs.isSmall) mergeTails(texts);
    const ids = needs.isSmall ? shareRuns(texts, definitions, linked, program.freeIds) : [];
    return { ids: [...program.shared.map(allocatorId), ...ids], texts: [definitions, linked] };
  }

  private notesOnMissing(): string[] {
    const { procedures = [], globals = [] } = this.program.outline ?? {};
    const inCells = new Set([...this.globals(), ...this.program.statics.objects].map(({ source }) => source));
    const notes = [
      ...this.needs.sources.notesOnProcedures(procedures),
      ...globals.filter((name) => !inCells.has(name)).map((name) => `"no-cell" ${quote(name)}`),
    ];
    return notes.length > 0 ? ['.section program', ...notes.map((note) => `.note ${note}`)] : [];
  }

  private uses(name: string): boolean {
    return this.needs.names.has(name);
  }

  /** Running into a `func` defines it, so these come first, and each leads to the next. */
  private subroutines(codes: readonly Code[], start: string): Text {
    const { needs, program } = this;
    const text = new Text(needs);
    const labels = [...codes.map(({ procedure }) => needs.labels.within(procedure.label, 'define')), start];
    codes.forEach((code, index) => {
      Object.assign(text, { site: undefined, frame: 'outermost 0 0' });
      if (index > 0) text.label(labels[index]);
      text.instruction(`func =${program.ids.get(code.procedure)}`);
      writeProcedure(code, text, program, labels[index + 1]);
      text.lines.push('');
    });
    return text;
  }

  private parts(hasConstantPairs: boolean): Parts {
    const { program, needs } = this;
    const isOpen = program.role !== 'whole';
    if (program.declaredArities.length > 0 || isOpen) needs.parts.add('calls/extern.h5asm');
    for (const { part } of isOpen ? [collector, gather, spread, blankRecord, ...Object.values(routines)] : [])
      if (program.target.name === 'gear' || !part!.startsWith('gear/')) needs.parts.add(part!);
    if (program.mostOnHeap) needs.parts.add(HEAP);
    const names = withDependencies(program.role === 'entry' ? [] : needs.parts);
    const sweeps = names.has(collector.part) && !program.makesObjects;
    const features = {
      OBJECTS: program.makesObjects,
      QUOTED: hasConstantPairs || isOpen || names.has(findScript.part!),
      STACK: program.usesValueStack,
      GATHER: names.has(gather.part),
      SMALL: needs.isSmall,
      SWEEP: sweeps,
      COMPACT: !(sweeps && needs.isSmall),
      WIDE: isOpen || needs.lastRoot >= MASK_BITS,
    };
    const parts = runtimeParts(names, features);
    for (const name of parts.mentioned) needs.names.add(name);
    for (const name of trapNames) if (parts.mentioned.has(trapLabel(name))) needs.trap(name);
    needs.instructions += parts.instructions;
    // Unless the collector sweeps, the newest pair is the lowest.
    if (program.role === 'runtime' || this.uses(Runtime.PAIRS)) needs.names.add(lowestPair.name);
    if (this.uses(lowestPair.name)) needs.names.add(Runtime.PAIRS);
    return parts;
  }

  private get collects(): boolean {
    return this.uses(collector.link);
  }

  /** Whether the collector may leave pairs where they are, which it can only if there are no objects. */
  private get sweeps(): boolean {
    return this.uses(Runtime.FLOOR);
  }

  private startUp(label: string, signatures: Record<string, number | undefined>, data: Data): Text {
    const { program, needs } = this;
    const { role, target, statics, userRam } = program;
    const { stack } = memoryPlans[target.name];
    const text = new Text(needs);
    const load = (name: string, value: string | number): void => text.load(cell(name), constant(value));
    text.frame = 'outermost 0 0';
    text.label(label);
    if (role === 'runtime' || (role === 'whole' && this.uses(TRAMPOLINE))) {
      text.instruction(`func =${TRAMPOLINE}`);
      text.frame = 'frame 0 0';
      text.note('routine', quote('call'));
      text.instruction(`jmp *${text.nameOf(cell(Runtime.TARGET))}`);
      text.instruction(`ret =0 ${stackOperand(target)}`);
      text.frame = 'outermost 0 0';
    }
    for (const [name, signature] of Object.entries(signatures)) {
      if (!signature) continue;
      text.operate('cmp', cell(name), constant(signature));
      text.instruction('skpz =1');
      text.instruction(`jmp ${needs.trap('wrong-drive')}`);
    }
    if (program.usesControlStack) load(hex(stack.first), stack.first);
    if (program.usesValueStack) load(Runtime.VALUES, stack.last);
    if (role !== 'entry' && this.uses(Runtime.PAIRS)) load(Runtime.PAIRS, 'rt.TOP');
    if (this.sweeps) for (const name of [Runtime.FLOOR, lowestPair.name]) load(name, 'rt.heap');
    if (role !== 'entry' && program.makesObjects) load(Runtime.OBJECTS, 'rt.heap+2');
    // The last entry may have trapped, even in the middle of gathering arguments.
    if (role === 'entry') for (const name of ['rt.gather.roots', Runtime.TRAP]) load(name, 0);
    for (const [{ escape }, { name }] of statics.closures) if (this.uses(name)) load(`${name}`, escape!.code.name);
    const firstCell = (program.firstVector ?? 0) * ObjectCell.FIELDS;
    data.vectorCells.forEach((value, index) => load(`rt.vectors+${hex(firstCell + index)}`, value));
    for (const [value, name] of needs.constants) if (value !== '0') load(name, value);

    const ownCells = userRam ? ` ${hex(userRam.first)} ${hex(userRam.last)}` : '';
    const notes = [
      `stacks ${hex(stack.first)} ${program.usesValueStack ? Runtime.VALUES : 0}`,
      `layout ${this.uses(Runtime.PAIRS) ? lowestPair.name : 0}`,
      ...this.globals().flatMap(({ source, cell: { name } }) =>
        source ? [`global ${quote(source)} "cell" ${name}`] : [],
      ),
      ...statics.objects.map(({ source, label }) => `global ${quote(source)} "constant" ${label.name}`),
      ...(needs.traps.has('reserved-address') ? [`"user-ram"${ownCells}`] : []),
      ...(this.uses(irritants.name) ? [`irritants ${irritants.name}`] : []),
      ...program.notes,
    ];
    text.lines.splice(1, 0, ...notes.map((note) => directive(`.note ${note}`)));
    return text;
  }

  private linkage(parts: Parts): string[] {
    const { role, externs, arena, target } = this.program;
    const own = (name: string): boolean =>
      name.startsWith('rt.trap.') || name === 'rt.data' || name === 'rt.graphics' || parts.defined.has(name);
    const mentioned = [...this.needs.names].filter((name) => /^(rt\.|elq_)/.test(name));
    const imports = [
      ...externs,
      ...(role === 'entry' ? new Set(['rt.cells', Runtime.VALUES, ...mentioned.filter((name) => !own(name))]) : []),
    ];
    const exports =
      role === 'runtime'
        ? [
            ...this.constants().keys(),
            ...this.ownCells(),
            'rt.cells',
            'rt.globals',
            'rt.vectors',
            lowestPair.name,
            'elq_link',
            ...parts.defined,
          ]
        : [];
    return [
      ...(role === 'entry' ? [] : keptClear(target, arena)).map(
        ({ first, last }) => `.reserve ${hex(first, 4)}, ${hex(last, 4)}`,
      ),
      ...imports.map((name) => `.import ${name}`),
      ...[...exports, ...(role === 'entry' ? [] : this.externCells())].map((name) => `.export ${name}`),
    ].map(directive);
  }

  private constants(): Map<string, string> {
    const { role, target, arena, convention } = this.program;
    const values = {
      [TRAMPOLINE]: '0',
      'rt.NIL': hex(NIL),
      'rt.MARK': hex(MARK),
      'rt.CONSTANT_VECTOR': hex(CONSTANT_VECTOR_HEAD),
      'rt.RAW': hex(RAW_TAG),
      'rt.TOP': hex(heapTop(arena)),
      // Where the pairs end if they take a third of the arena.
      'rt.THIRD': hex(arena.last + 1 - Math.floor((arena.last + 1 - arena.first) / 3)),
      'rt.LEAST_HEAP': hex((this.program.mostOnHeap ?? 0) + 0x10),
      'rt.BOTTOM': hex(memoryPlans[target.name].stack.last),
      'rt.ARGUMENTS': hex(convention.mostArguments),
      'rt.MASKS': hex(((role === 'whole' ? this.needs.lastRoot : OPEN_CELLS - 1) >> 4) + 1),
    };
    return new Map(
      role === 'entry' ? [] : Object.entries(values).filter(([name]) => role === 'runtime' || this.uses(name)),
    );
  }

  private equates(sharedIds: readonly string[]): string[] {
    const { cells, aliases, ids } = this.program;
    return [
      ...[...this.constants()].map(([name, value]) => `.equ ${name}, ${value}`),
      ...[...ids.values(), ...sharedIds].map((name, index) => `.equ ${name}, ${hex(index + 1)}`),
      ...(this.uses(lowestPair.name) && !this.sweeps && this.program.role !== 'entry'
        ? [`.equ ${lowestPair.name}, ${Runtime.PAIRS}`]
        : []),
      ...cells.flatMap((name, index) => (this.uses(name) ? [`.equ ${name}, rt.cells+${hex(index)}`] : [])),
      ...[...aliases].flatMap(([alias, name]) => (this.uses(name) ? [`.equ ${alias}, ${name}`] : [])),
    ];
  }

  private globals(): Global[] {
    return this.program.statics.globals.filter(({ cell: { name } }) => this.uses(name));
  }

  private ownCells(): string[] {
    const shared = [
      Runtime.PAIRS,
      Runtime.OBJECTS,
      Runtime.VALUES,
      Runtime.TARGET,
      Runtime.COUNT,
      Runtime.MISMATCH,
      Runtime.SPARE,
      Runtime.TRAP,
      irritants.name,
    ];
    const swept = this.sweeps ? [Runtime.FLOOR, lowestPair.name] : [];
    const own = shared.filter((name) => this.program.role === 'runtime' || this.uses(name));
    return [...own, ...swept, ...(this.uses('rt.size') ? ['rt.size'] : [])];
  }

  private externCells(): string[] {
    const arities = [...this.program.declaredArities, ...(this.program.role === 'runtime' ? [0] : [])];
    return Array.from({ length: arities.length > 0 ? Math.max(LEAST_EXTERN_CELLS, ...arities) : 0 }, (_, index) =>
      externCell(index),
    );
  }

  /** The collector's roots are together: the traced globals, and then room for those that it takes from registers. */
  private cells(data: Data): string[] {
    const { program, needs } = this;
    const isOpen = program.role === 'runtime';
    const named = (traced: boolean): string[] =>
      this.globals().flatMap(({ cell: each }) => (each.traced === traced ? [each.name] : []));
    const closures = [...program.statics.closures.values()].map(({ name }) => name).filter((name) => this.uses(name));
    const single = [
      ...this.ownCells(),
      ...this.externCells(),
      ...named(false),
      ...closures,
      ...needs.constants.values(),
    ];
    const registers = isOpen ? OPEN_CELLS : program.cells.length;
    const vectorCells = isOpen ? OPEN_VECTORS * ObjectCell.FIELDS : data.vectorCells.length;
    const lines = [
      ...(this.uses('rt.shared') ? [space('rt.shared', 2)] : []),
      ...(registers > 0 || this.uses('rt.cells') ? [space('rt.cells', registers)] : []),
      ...single.map((name) => space(name)),
      ...program.statics.objects.map(({ label, cells }) => space(label.name, cells)),
      ...(vectorCells > 0 ? [space('rt.vectors', vectorCells)] : []),
      ...(this.collects ? [space('rt.globals', isOpen ? OPEN_GLOBALS : 0)] : []),
      ...(this.uses(Runtime.CAR) ? [space(Runtime.CAR), space(Runtime.CDR)] : []),
      ...named(true).map((name) => space(name)),
      ...(this.collects ? [space('rt.roots', isOpen ? OPEN_CELLS : needs.mostRoots), space('rt.roots.end')] : []),
    ];
    // A stack's pointer has to lie at a multiple of 100.
    const section = `.section cells, ram, keep${this.uses('rt.shared') ? ', align=100' : ''}`;
    return lines.length > 0 ? [...heading('Cells'), directive(section), ...lines] : [];
  }
}
