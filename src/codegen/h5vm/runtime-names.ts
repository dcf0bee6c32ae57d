/** What generated code calls the cells and routines that it shares with src/runtime. */
import { Register } from '../../machine/targets.js';

export const Runtime = {
  /** The newest pair. */
  PAIRS: 'rt.pairs',
  /** Where the collector may sweep: the last pair that fits in the present run. */
  FLOOR: 'rt.floor',
  /** The halves of the pair that the shared allocator is to make. */
  CAR: 'rt.car',
  CDR: 'rt.cdr',
  /** The spare cell of the next object to be made. */
  OBJECTS: 'rt.objects',
  /** The value stack's pointer. */
  VALUES: 'rt.values',
  /** Where a call through a closure goes, and with how many arguments. */
  TARGET: 'rt.target',
  COUNT: 'rt.count',
  /** Where that call's callee goes if the number is wrong. */
  MISMATCH: 'rt.mismatch',
  /** Free between any two of Flow's instructions. */
  SPARE: 'rt.spare',
  /** The code of the trap that is being reported, and until then 0. */
  TRAP: 'rt.code',
  ZERO: '_ZF',
  CARRY: '_CF',
} as const;

/** The id of the subroutine that goes on to wherever `rt.target` says. */
export const TRAMPOLINE = 'rt.TRAMPOLINE';

export const portNames: ReadonlyMap<number, string> = new Map([
  [Register.OUTPUT, '_OU'],
  [Register.INPUT, '_IN'],
  [Register.CARRY, Runtime.CARRY],
  [Register.ZERO, Runtime.ZERO],
]);

export const HEAP = 'memory/heap.h5asm';
export const spread = { label: 'rt.spread', link: 'rt.spread.link', part: 'calls/spread.h5asm' } as const;
export const gather = { label: 'rt.gather', link: 'rt.gather.link', part: 'calls/gather.h5asm' } as const;
export const collector = { label: 'rt.collect', link: 'rt.collect.link', part: 'memory/collect.h5asm' } as const;
