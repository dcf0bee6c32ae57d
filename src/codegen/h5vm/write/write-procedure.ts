/** Takes a procedure's machine code, laid out and on cells, and writes it as assembly. */
import { entryOf } from '../../../algorithms/maps.js';
import type { Failure } from '../../../core/core.js';
import type { Level } from '../../../core/optimise.js';
import { hex } from '../../../machine/hex.js';
import type { Target } from '../../../machine/targets.js';
import { memoryPlans } from '../../../runtime/layout.js';
import { type Procedure, WORD } from '../../flow/flow.js';
import { type Frames } from '../../passes/spill.js';
import { isTestOfZero } from '../arrange/flags.js';
import {
  type Argument,
  cell,
  type Chunk,
  type Code,
  constant,
  type Depths,
  type Destination,
  type End,
  following,
  isBareReturn,
  isSame,
  type Origin,
  type Step,
} from '../code.js';
import { Runtime, TRAMPOLINE } from '../runtime-names.js';
import { quote } from './source-map.js';
import type { Text } from './text.js';
import { type Heap, writeAllocation } from './write-allocation.js';

/** What is true of the whole program. */
export interface Setting extends Heap {
  readonly target: Target;
  readonly main: Procedure;
  /** The names of the subroutine ids. A procedure without one is called through the trampoline. */
  readonly ids: ReadonlyMap<Procedure, string>;
  readonly frames: Frames;
  readonly usesValueStack: boolean;
  readonly level: Level;
}

const COMMON_NEED = 0x1f;

/**
 * `func` goes on after the first `ret` that follows it, so for a procedure with an id, `next` is where the start-up has
 * to get to from there.
 */
export function writeProcedure(code: Code, text: Text, setting: Setting, next?: string): void {
  new ProcedureWriter(code, text, setting, next).write();
}

export function stackOperand(target: Target): string {
  return `=${hex(memoryPlans[target.name].stack.first)}`;
}

class ProcedureWriter {
  private readonly procedure: Procedure;
  private readonly labels = new Map<Chunk, string>();
  /** What is seldom run, and so comes after all the rest. */
  private readonly cold: (() => void)[] = [];
  private readonly bodyStart: Step | undefined;
  private readonly written = new Set<Chunk>();
  private depths: Depths | undefined;
  /** Those of the chunk that have been written. */
  private steps: Step[] = [];
  /** The test of equality whose flags still stand, having fallen through to here. */
  private compared: End | undefined;
  /** Whether the last test was made by `cmp`, which also leaves the carry. */
  private hasCompared = false;

  constructor(
    private readonly code: Code,
    private readonly text: Text,
    private readonly setting: Setting,
    private next: string | undefined,
  ) {
    this.procedure = code.procedure;
    const [entry] = code.chunks;
    this.bodyStart = [entry, ...following(entry)].flatMap(
      ({ steps }) => steps.find(({ op }) => op === 'describe') ?? [],
    )[0];
  }

  write(): void {
    const { text, procedure } = this;
    const { chunks } = this.code;
    chunks.forEach((chunk, index) => {
      const fallsTo = chunk.end.op === 'branch' && chunk.end.relation === 'equal' ? chunk.end.no : undefined;
      for (const target of following(chunk)) {
        if (target !== chunks[index + 1] || chunk.end.op === 'switch' || (fallsTo && fallsTo !== target))
          this.labelOf(target);
      }
    });
    text.label(procedure.label);
    if (procedure !== this.setting.main) text.note('procedure', quote(procedure.name));
    chunks.forEach((chunk, index) => {
      if (index > 0 && this.labels.has(chunk)) text.label(this.labelOf(chunk));
      this.written.add(chunk);
      const before = chunks[index - 1]?.end;
      const hasFallen = before?.op === 'branch' && before.relation === 'equal' && !this.labels.has(chunk);
      this.compared = hasFallen && this.hasCompared ? before : undefined;
      this.steps = [];
      for (const step of chunk.steps) {
        this.step(step);
        this.steps.push(step);
        this.compared = undefined;
      }
      this.end(chunk.end, chunks.at(index + 1));
    });
    for (const write of this.cold) write();
    if (this.next) this.leaveDefinition(true);
  }

  private labelOf(chunk: Chunk): string {
    return entryOf(this.labels, chunk, () =>
      chunk === this.code.chunks[0] ? this.procedure.label : this.fresh(chunk.name),
    );
  }

  private fresh(name: string): string {
    return this.text.needs.labels.within(this.procedure.label, name);
  }

  private later(origin: Origin, write: () => void): void {
    this.cold.push(() => {
      this.at(origin);
      write();
    });
  }

  private at({ site, depths }: Origin): void {
    this.text.site = site;
    if (depths === this.depths) return;
    this.depths = depths;
    this.text.frame = `${this.procedure === this.setting.main ? 'outermost' : 'frame'} ${hex(depths.control)} ${hex(depths.values)}`;
  }

  private step(step: Step): void {
    const { text } = this;
    this.at(step);
    switch (step.op) {
      case 'guard':
        return this.guard(step);
      case 'call':
        return this.call(step.to, step);
      case 'reserve':
        return writeAllocation(step, text, this.setting, {
          fresh: (name) => this.fresh(name),
          later: (write) => this.later(step, write),
        });
      case 'check-stack':
        return this.checkStack();
      case 'describe':
        if (step === this.bodyStart && this.procedure !== this.setting.main)
          text.note('body', quote(this.procedure.name));
        return text.note('variables', ...this.whereabouts(step));
      case 'move':
        throw new Error('a move has not been put in sequence');
      default:
        return text.operate(step.op, step.args[0], step.args[1]);
    }
  }

  private whereabouts({ variables, args }: Step & { op: 'describe' }): string[] {
    return variables.flatMap(({ name, boxed, slot }, index) => {
      const [where, number] = slot ? [slot.stack, hex(slot.depth)] : [args[index].mode, this.text.nameOf(args[index])];
      return [quote(name), quote(boxed ? `${where}-box` : where), number];
    });
  }

  /** Leaves the zero flag at 0 just if the truth of the relation is `truth`, which for equality it has to be true. */
  private compare(test: (Step | End) & { op: 'guard' | 'branch' }, truth: boolean): void {
    const isRepeated = this.compared?.args.every((argument, index) => isSame(argument, test.args[index]));
    this.hasCompared = !isTestOfZero(test, this.steps);
    if (this.hasCompared && !isRepeated) this.text.operate('cmp', test.args[0], test.args[1]);
    if (test.relation === 'below') this.flagOrder(truth);
  }

  private flagOrder(isBelow: boolean): void {
    if (isBelow) this.text.operate('xor', cell(Runtime.CARRY), constant(1));
    else this.text.operate('set', cell(Runtime.ZERO), cell(Runtime.CARRY));
  }

  private guard(step: Step & { op: 'guard' }): void {
    this.compare(step, step.failsIf);
    const isSkipped = step.relation === 'equal' && !step.failsIf;
    const { addressBase } = step.failure;
    const [tested] = step.args;
    if (addressBase !== undefined)
      this.text.note('address', quote(tested.mode), this.text.nameOf(tested), hex(addressBase));
    this.fail(isSkipped ? 'skpz =1\njmp' : 'jz', step.failure);
  }

  private fail(jump: 'jmp' | 'jz' | 'skpz =1\njmp', { trap, expected }: Failure): void {
    if (expected) this.text.note('expects', quote(expected));
    this.text.instruction(`${jump} ${this.text.needs.trap(trap)}`, jump === 'jmp' ? 'fixed' : 'traps');
  }

  private checkStack(): void {
    const { text, setting } = this;
    const { stack } = memoryPlans[setting.target.name];
    // Checks that ask for the same can share their code.
    const need = Math.max(setting.frames.get(this.procedure)!.need, text.needs.isSmall ? COMMON_NEED : 0);
    const control = cell(hex(stack.first));
    if (setting.usesValueStack) {
      // The gap between the two pointers is too small if it has no bit above those of the need.
      text.operate('set', cell(Runtime.SPARE), cell(Runtime.VALUES));
      text.operate('sub', cell(Runtime.SPARE), control);
      text.operate('and', cell(Runtime.SPARE), constant(-(2 ** (32 - Math.clz32(need))) & WORD));
    } else {
      text.operate('cmp', control, constant(Math.max(stack.last - need + 1, 0)));
      this.flagOrder(false);
    }
    this.fail('jz', { trap: 'stack-overflow' });
  }

  private call(to: Destination, origin: Origin): void {
    const { text, setting } = this;
    if (to.kind === 'routine') {
      const { label, link, part } = to.routine;
      const back = this.fresh('back');
      if (part) text.needs.parts.add(part);
      text.operate('set', cell(link), constant(back));
      text.instruction(`jmp ${text.nameOf(cell(label))}`);
      return text.label(back);
    }
    const id = to.kind === 'procedure' ? setting.ids.get(to.procedure) : undefined;
    if (to.kind === 'closure')
      this.prepareMismatch(to.mismatch, origin, { ...origin.depths, control: origin.depths.control + 1 });
    else if (id === undefined) text.operate('set', cell(Runtime.TARGET), constant(to.procedure.label));
    const stack = stackOperand(setting.target);
    const jump = `jmp ${to.kind === 'procedure' && id ? to.procedure.label : `*${Runtime.TARGET}`}`;
    const call = `call =${id ?? text.nameOf(cell(TRAMPOLINE))} ${stack}`;
    text.instruction(call, 'fixed', { tail: { stack, jump }, usesStack: true });
  }

  /** A callee that refuses its arguments comes back here, so that the trap is the call's. */
  private prepareMismatch(failure: Failure | undefined, { site }: Origin, depths: Depths): void {
    if (!failure) return;
    const label = this.fresh('mismatch');
    this.text.operate('set', cell(Runtime.MISMATCH), constant(label));
    this.later({ site, depths }, () => {
      this.text.label(label);
      this.fail('jmp', failure);
    });
  }

  private end(end: End, after: Chunk | undefined): void {
    const { text } = this;
    const go = (target: Chunk): void => {
      if (target === after) return;
      if (isBareReturn(target)) this.return(target.end, after);
      else text.instruction(`jmp ${this.labelOf(target)}`, 'leaves');
    };
    this.at(end);
    switch (end.op) {
      case 'jump':
        return go(end.target);
      case 'branch': {
        // Where neither side comes next, one costs a further jump. That should not be the way round a loop.
        const isBack = (side: Chunk): boolean => this.written.has(side);
        const truth =
          end.relation === 'equal' || (end.yes !== after && (end.no === after || isBack(end.yes) || !isBack(end.no)));
        this.compare(end, truth);
        text.instruction(`jz ${this.labelOf(truth ? end.yes : end.no)}`);
        return go(truth ? end.no : end.yes);
      }
      case 'switch':
        return this.switch(end);
      case 'tail-call':
        if (end.to.kind === 'closure') this.prepareMismatch(end.to.mismatch, end, end.depths);
        return text.instruction(
          `jmp ${end.to.kind === 'procedure' ? end.to.procedure.label : `*${Runtime.TARGET}`}`,
          'leaves',
        );
      case 'trap':
        return this.fail('jmp', end.failure);
      case 'halt':
        return this.halt(end.args.at(0));
      case 'return':
        return this.return(end, after);
    }
  }

  private switch({ args: [key], first, table, otherwise }: End & { op: 'switch' }): void {
    const { text } = this;
    const [place, start] = [cell(Runtime.TARGET), this.fresh('table')];
    text.operate('set', place, key);
    if (first > 0) text.operate('sub', place, constant(first));
    if (otherwise) {
      text.operate('cmp', place, constant(table.length));
      this.flagOrder(false);
      text.instruction(`jz ${this.labelOf(otherwise)}`);
    }
    text.operate('add', place, constant(start));
    text.instruction(`jmp *${Runtime.TARGET}`);
    text.label(start);
    for (const target of table) text.instruction(`jmp ${this.labelOf(target)}`);
  }

  private return({ args }: End, after: Chunk | undefined): void {
    // At other levels a result may be unmasked, or one half of a pair.
    if (this.setting.level === 0) this.text.note('returns', ...args.map((each) => this.text.nameOf(each)));
    this.text.instruction(`ret =0 ${stackOperand(this.setting.target)}`, this.next ? 'fixed' : 'leaves');
    if (this.next && (after || this.cold.length > 0)) this.leaveDefinition(false);
    this.next = undefined;
  }

  private halt(value: Argument | undefined): void {
    if (value) this.text.note('value', quote(value.mode), this.text.nameOf(value));
    this.text.instruction('halt');
  }

  private leaveDefinition(needsReturn: boolean): void {
    this.text.site = undefined;
    this.text.instruction(needsReturn ? `ret =0 ${stackOperand(this.setting.target)}` : `jmp ${this.next}`);
  }
}
