/**
 * Takes a whole program, and passes as several values each pair or small record that is only ever made, handed on and
 * taken apart.
 *
 *     f: …; p = cons a, b; return p      q = call f; x = fetch q, 0
 *     →   f: …; return a, b              x, y = call f
 */
import { entryOf } from '../../algorithms/maps.js';
import { Partition } from '../../algorithms/union-find.js';
import { NIL, ObjectCell, RAW_TAG, RECORD_TAG } from '../../runtime/layout.js';
import { CopyGraph, eachStepOfUnit } from '../analyses/copy-graph.js';
import { constantOf, Substitution } from '../flow/edit.js';
import {
  type Exit,
  type Instruction,
  isTraced,
  limitOf,
  type Operand,
  type Register,
  register,
  type Unit,
} from '../flow/flow.js';

const MOST_FIELDS = 6;

/** A record's head counts as one of its parts. */
function makesTuple({ op, operands }: Instruction | Exit): boolean {
  const head = op === 'object' ? constantOf(operands[0]) : undefined;
  return (
    op === 'cons' ||
    (head !== undefined && head > (RECORD_TAG | NIL) && head < RAW_TAG && operands.length <= 1 + MOST_FIELDS)
  );
}

/** Which part of a tuple an instruction takes. A pair is only ever read if it is a box, or is being built. */
function partTakenBy({ op, operands: [, offset] }: Instruction | Exit): number | undefined {
  const at = op === 'fetch' || op === 'read' ? constantOf(offset) : undefined;
  if (at === undefined || op === 'fetch') return at;
  return at >= ObjectCell.FIELDS ? at - ObjectCell.FIELDS + 1 : undefined;
}

/** Says whether it split any, in which case pairs that were inside those may be next. */
export function splitPairs(unit: Unit): boolean {
  if (!unit.procedures.some(({ blocks }) => blocks.some(({ instructions }) => instructions.some(makesTuple))))
    return false;
  const copies = new CopyGraph(unit);
  const webs = new Partition<Operand>();
  const whole: Operand[] = [];
  const conses: Instruction[] = [];
  /** Where constant pairs go, and their halves. */
  const quoted: [Operand, readonly Operand[]][] = [];
  const takings: (Instruction | Exit)[] = [];
  for (const { escape, blocks } of unit.procedures) if (escape) whole.push(...blocks[0].parameters);
  eachStepOfUnit(unit, (step, procedure) => {
    const [destinations, slots] = [copies.destinations(step, procedure), copies.sources(step)];
    step.operands.forEach((operand, index) => {
      if (destinations && operand.kind === 'register') webs.join(destinations[index], operand);
      else if (destinations && operand.kind === 'label' && operand.halves)
        quoted.push([destinations[index], operand.halves]);
      else if (destinations) whole.push(destinations[index]);
      else if (partTakenBy(step) === undefined && operand.kind === 'register') whole.push(operand);
    });
    if (partTakenBy(step) !== undefined) takings.push(step);
    if ('results' in step && makesTuple(step)) conses.push(step);
    else if ('results' in step)
      step.results.forEach((each, at) => (slots ? webs.join(slots[at], each) : whole.push(each)));
  });
  const kept = new Set([...whole, ...copies.exposedSlots].map((each) => webs.find(each)));
  const makers = new Map(conses.map((each) => [webs.find(each.results[0]), each]));
  for (const { op, operands, results } of conses) {
    const other = makers.get(webs.find(results[0]))!;
    if (other.op !== op || other.operands.length !== operands.length) kept.add(webs.find(results[0]));
  }
  for (const [to] of quoted) if (makers.get(webs.find(to))?.op !== 'cons') kept.add(webs.find(to));
  for (const step of takings) {
    const maker = makers.get(webs.find(step.operands[0]));
    const part = partTakenBy(step)!;
    const isOwn = maker?.op === 'cons' ? step.op === 'fetch' : step.op === 'read' || part === ObjectCell.HEAD;
    if (maker && !(isOwn && part < maker.operands.length)) kept.add(webs.find(step.operands[0]));
  }

  /** For each web that is split, what its parts are like. */
  const shapes = new Map<Operand, Register[]>();
  const halves = new Map<Operand, readonly Operand[]>();
  for (const { results, operands } of conses) {
    if (kept.has(webs.find(results[0]))) continue;
    halves.set(results[0], operands);
    entryOf(shapes, webs.find(results[0]), () => operands.map(() => register('', 0))).forEach((half, index) => {
      half.limit = Math.max(half.limit, limitOf(operands[index]));
      half.traced ||= isTraced(operands[index]);
    });
  }
  if (shapes.size === 0) return false;
  for (const [to, given] of quoted)
    shapes.get(webs.find(to))?.forEach((half, index) => (half.limit = Math.max(half.limit, limitOf(given[index]))));

  const fresh = new Map<Register, Register[]>();
  const splitRegister = (each: Register): Register[] => {
    const shape = shapes.get(webs.find(each));
    return shape ? entryOf(fresh, each, () => shape.map((half) => ({ ...half }))) : [each];
  };
  const split = (each: Operand): readonly Operand[] =>
    halves.get(each) ?? (each.kind === 'register' ? splitRegister(each) : [each]);
  // The same constant may also go to where it has to stay whole.
  const passing = new Map<Instruction | Exit, readonly Operand[]>();
  eachStepOfUnit(unit, (step, procedure) => {
    const destinations = copies.destinations(step, procedure);
    const splitAt = (operand: Operand, index: number): readonly Operand[] =>
      operand.kind === 'label' && operand.halves && shapes.has(webs.find(destinations![index]))
        ? operand.halves
        : split(operand);
    if (destinations) passing.set(step, step.operands.flatMap(splitAt));
  });
  for (const procedure of unit.procedures) {
    const substitution = new Substitution();
    for (const block of procedure.blocks) {
      block.parameters = block.parameters.flatMap(splitRegister);
      block.exit.operands = passing.get(block.exit) ?? block.exit.operands;
      block.instructions = block.instructions.filter((instruction) => {
        const { op, operands, results } = instruction;
        const isTakenApart = partTakenBy(instruction) !== undefined && shapes.has(webs.find(operands[0]));
        if (isTakenApart) substitution.set(results[0], split(operands[0])[partTakenBy(instruction)!]);
        if (op === 'call')
          Object.assign(instruction, {
            operands: passing.get(instruction) ?? operands,
            results: results.flatMap(splitRegister),
          });
        return !isTakenApart && !halves.has(results[0]);
      });
    }
    substitution.applyThroughout(procedure);
  }
  return true;
}
