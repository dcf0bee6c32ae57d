/** Puts the final values into the placed sections, and checks what could not be checked before. */
import { absenceProblem, writeProblem } from '../machine/access.js';
import { instructionAt, patch, type Problem, rangeProblem } from '../machine/patch.js';
import type { Target } from '../machine/targets.js';
import type { Diagnostics } from '../source/diagnostics.js';
import type { Module, Piece } from './program.js';
import type { Resolver } from './resolve.js';

/** The drive cells that hold the constants which share an instruction with a pointer, one for each value. */
export class Pool {
  readonly addresses = new Map<number, number>();

  constructor(readonly start: number) {}

  get end(): number {
    return this.start + this.addresses.size;
  }

  addressOf(value: number): number {
    const address = this.addresses.get(value) ?? this.end;
    this.addresses.set(value, address);
    return address;
  }
}

export function applyPatches(piece: Piece, resolver: Resolver, pool: Pool, diagnostics: Diagnostics): void {
  const { module, section, address } = piece;
  const words = [...section.words];
  for (const { offset, field, term } of section.patches) {
    const value = resolver.valueOf(module.firstTerm + term);
    let problem: Problem | undefined;
    if (value === 'dropped') throw new Error('a section that is referred to was dropped');
    if (typeof value !== 'number') problem = value;
    else if (field !== 'pooled-first' && field !== 'pooled-second')
      problem = patch(words, offset, field, value, address);
    else problem = rangeProblem(value, 16) ?? patch(words, offset, field, pool.addressOf(value & 0xffff) & 0xffff);
    if (problem) diagnostics.add(module.diagnostic('error', piece.locationAt(offset), problem));
  }
  piece.words = words;
}

/** An assertion about a section that was dropped holds. */
export function checkAssertions(module: Module, resolver: Resolver, diagnostics: Diagnostics): void {
  for (const { term, message, location } of module.object.assertions) {
    const value = resolver.valueOf(module.firstTerm + term);
    const problem = value === 0 ? { id: 'assertion', message } : typeof value === 'object' ? value : undefined;
    if (problem) diagnostics.add(module.diagnostic('error', location, problem));
  }
}

/** A compiler is trusted: a fault in its output is one that the program asks for, and may never run into. */
export function checkInstructions(piece: Piece, target: Target, codeEnd: number, diagnostics: Diagnostics): void {
  const { module, section, size, words } = piece;
  if (module.object.generated) return;
  const report = (severity: 'error' | 'warning', offset: number, problem: Problem | undefined): void =>
    problem && diagnostics.add(module.diagnostic(severity, piece.locationAt(offset), problem));
  const verbatim = new Set(section.verbatim);
  const relocated = new Set(section.patches.filter(({ field }) => field === 'first').map(({ offset }) => offset));
  for (let offset = 0; offset < size; offset++) {
    if (verbatim.has(offset)) continue;
    const instruction = instructionAt(words, offset);
    const problem = writeProblem(instruction, target);
    // Another target would not help a label in the drive, since the label would move with it.
    report('error', offset, problem && relocated.has(offset) ? { ...problem, fix: undefined } : problem);
    report('warning', offset, absenceProblem(instruction, target));
  }
  if (size > 0 && piece.end < codeEnd && !['halt', 'jmp', 'ret'].includes(instructionAt(words, size - 1).mnemonic)) {
    const message = `section ${section.name} can run off its end, into whatever the linker puts next`;
    report('warning', size - 1, { id: 'falls-through', message, fix: 'end it with halt, jmp or ret' });
  }
}
