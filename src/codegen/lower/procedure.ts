/** Lowers the control flow and calls of one procedure, with the lambdas that have become its blocks. */
import { entryOf } from '../../algorithms/maps.js';
import { kindOf } from '../../core/constants.js';
import * as core from '../../core/core.js';
import { isPredicate } from '../../core/effects.js';
import { Kind, type Kinds } from '../../core/kinds.js';
import { primitives } from '../../core/primitives.js';
import { inlineInto, type Relocate, stay } from '../../core/sites.js';
import { NIL, ObjectCell } from '../../runtime/layout.js';
import { constantOf, Writer } from '../flow/edit.js';
import {
  type Block,
  block,
  type Callee,
  immediate,
  type Operand,
  type Procedure,
  type Register,
  register,
  WORD,
  zero,
} from '../flow/flow.js';
import type { Region } from './contify.js';
import { branchOn, Classifier, comparison, type Decision, insistOn, registerFor } from './decisions.js';
import { Environment } from './environment.js';
import type { Lowering } from './lowering.js';
import { initialise, readItem } from './objects.js';
import { lowerPrimitive, recordHead } from './primitives.js';

export function lowerProcedure(lowering: Lowering, region: Region, procedure: Procedure): void {
  new ProcedureLowering(lowering, region, procedure).run();
}

/** Where a body's values go: to a block, or without one, back to the caller. */
type Continuation = Block | undefined;

interface Context {
  readonly relocate: Relocate;
  /** Set for a block: where it returns to, and the call that a backtrace shows for it. */
  readonly entry?: { readonly continuation: Continuation; readonly call: core.Site };
}

type Target = { readonly callee: Callee; readonly operands: readonly Operand[] } | core.Failure;

class ProcedureLowering {
  private readonly writer: Writer;
  private readonly environment: Environment;
  /** Where a tail call of the procedure itself goes. */
  private readonly start: Block;
  private readonly blocks = new Map<Region, Block>();
  /** Arms and lambdas wait here, so that their nesting costs no stack. */
  private readonly pending: (() => void)[] = [];
  /** How the lambda that is being written came to be a part of the procedure. */
  private context: Context = { relocate: stay };
  /** Those that are only ever tested, and so need no value. */
  private readonly predicates = new Map<core.Atom, core.Expression>();

  constructor(
    private readonly lowering: Lowering,
    private readonly region: Region,
    private readonly procedure: Procedure,
  ) {
    procedure.blocks.push(block('entry', procedure.site));
    this.writer = new Writer(procedure, procedure.blocks[0], procedure.site);
    this.environment = new Environment(lowering, region, this.writer);
    this.start = this.writer.block('loop');
  }

  run(): void {
    const { writer, environment, start } = this;
    const { lambda } = this.region;
    const declared = this.parametersOf(lambda);
    start.parameters = lambda ? environment.enter(declared) : [];
    writer.current.parameters = start.parameters.map((parameter) => ({ ...parameter }));
    writer.jump(start, writer.current.parameters);
    writer.current = start;
    if (this.lowering.keepsVariables) environment.unpackClosure();
    if (lambda) this.lambda(lambda, declared, undefined);
    else this.body(this.lowering.program.body, this.end());
    for (const write of this.pending) write();
  }

  private later(start: Block, write: () => void, context = this.context): Block {
    const { writer, environment } = this;
    const [{ site }, { visible }] = [writer, environment];
    this.pending.push(() => {
      Object.assign(writer, { current: start, site });
      environment.visible = visible;
      this.context = context;
      write();
    });
    return start;
  }

  private end(): Block {
    const end = this.writer.block('end', [register('', WORD, true)]);
    end.exit = { ...end.exit, operands: end.parameters };
    return end;
  }

  private parametersOf(lambda: core.Lambda | undefined): Register[] {
    return lambda ? core.allParameters(lambda).map((parameter) => this.environment.registerFor(parameter)) : [];
  }

  private lambda(lambda: core.Lambda, parameters: readonly Register[], continuation: Continuation): void {
    this.writer.site = this.context.relocate(lambda.site);
    core.allParameters(lambda).forEach((variable, index) => this.environment.bind(variable, parameters[index]));
    this.body(lambda.body, continuation);
  }

  private body({ bindings, tail }: core.Body, continuation: Continuation): void {
    for (const binding of bindings) {
      if (binding.kind === 'let') {
        this.let(binding);
        continue;
      }
      this.writer.site = this.context.relocate(binding.lambdas[0].site);
      this.environment.makeClosures(binding.lambdas);
    }
    this.arriveAt(tail);
    this.tail(tail, continuation);
  }

  private arriveAt({ site }: core.Expression): void {
    this.writer.site = this.context.relocate(site);
    this.environment.describe();
  }

  private let({ results, value }: core.Let): void {
    const { writer, environment } = this;
    if (value.kind === 'values' && results.length === 0) return;
    this.arriveAt(value);
    if (value.kind === 'primitive' && value.name === 'box') {
      return results.forEach((box) => environment.makeBox(box, environment.operand(value.operands[0])));
    }
    const address = this.lowering.staticObjects.get(results[0]);
    if (address && value.kind === 'primitive')
      return initialise(writer, address, value.name, value.operands.map(environment.operand));
    if (isPredicate(value) && results.every(this.isOnlyTested)) {
      return results.forEach((result) => this.predicates.set(result, value));
    }
    const registers = results.map((result) => environment.registerFor(result));
    let operands: readonly Operand[] = registers;
    if (this.needsJoin(value)) {
      const join = writer.block('join', registers);
      this.tail(value, join);
      writer.current = join;
      writer.site = this.context.relocate(value.site);
    } else {
      operands = this.straight(value, registers);
    }
    results.forEach((result, index) => environment.bind(result, operands[index]));
  }

  private readonly isOnlyTested = (variable: core.Variable): boolean => {
    const { all, tests } = this.lowering.census.of(variable);
    const { plan, keepsVariables } = this.lowering;
    const isShown = keepsVariables && variable.origin !== 'temporary';
    return all === tests && !isShown && !plan.isCaptured(variable) && !plan.isGlobal(variable);
  };

  private needsJoin(expression: core.Expression): boolean {
    return expression.kind === 'if' || isPredicate(expression) || this.blockCalledBy(expression) !== undefined;
  }

  private blockCalledBy({ kind, operands }: core.Expression): Region | undefined {
    const region = kind === 'call' ? this.lowering.plan.regionOf(operands[0]) : undefined;
    return region && region.home !== region && core.accepts(region.lambda!, operands.length - 1) ? region : undefined;
  }

  private tail(expression: core.Expression, continuation: Continuation): void {
    const { writer } = this;
    if (expression.kind === 'if') {
      const { onTrue, onFalse } = expression;
      return this.choose(this.truthOf(expression), (truth) => this.body(truth ? onTrue : onFalse, continuation));
    }
    if (isPredicate(expression)) {
      return this.choose(this.decision(expression), (truth) =>
        this.deliver([immediate(truth ? 1 : NIL)], continuation),
      );
    }
    const region = this.blockCalledBy(expression);
    if (region) {
      const lambda = region.lambda!;
      const entry = entryOf(this.blocks, region, () => {
        const start = writer.block(lambda.variable.name, this.parametersOf(lambda));
        return this.later(
          start,
          () => this.lambda(lambda, start.parameters, continuation),
          this.contextFor(region, continuation),
        );
      });
      return writer.jump(entry, this.argumentsFor(lambda, expression.operands.slice(1)));
    }
    if (!continuation && (expression.kind === 'call' || expression.kind === 'apply')) return this.tailCall(expression);
    const count = continuation ? continuation.parameters.length : this.region.lambda!.yields;
    const registers = Array.from({ length: count }, (_, index) => {
      const like = continuation?.parameters[index];
      return like ? { ...like } : registerFor('', this.lowering.facts.resultKinds(this.region.lambda!, index));
    });
    this.deliver(this.straight(expression, registers).slice(0, count), continuation);
  }

  /** A tail call from one block to another leaves no frame, unless it is the last trace of the user's own code. */
  private contextFor(region: Region, continuation: Continuation): Context {
    const lambda = region.lambda!;
    const { site } = this.writer;
    const { entry } = this.context;
    const entersLibrary = lambda.site.span.file.bundled && !site.span.file.bundled;
    const isReplacing = entry && entry.continuation === continuation && !entersLibrary && !lambda.synthetic;
    const call = isReplacing ? entry.call : site;
    const hasOneCall = region.callers.filter((caller) => caller !== region).length === 1;
    return {
      relocate: inlineInto(call, lambda, isReplacing && hasOneCall ? site : undefined),
      entry: { continuation, call },
    };
  }

  private deliver(operands: readonly Operand[], continuation: Continuation): void {
    if (continuation) this.writer.jump(continuation, operands.slice(0, continuation.parameters.length));
    else this.writer.finish({ op: 'return' }, operands);
  }

  private choose(decision: Decision, lowerArm: (truth: boolean) => void): void {
    if (typeof decision === 'boolean') this.later(this.writer.current, () => lowerArm(decision));
    else branchOn(this.writer, decision).forEach((arm, index) => this.later(arm, () => lowerArm(index === 0)));
  }

  private truthOf({ operands: [condition] }: core.If): Decision {
    if (condition.kind !== 'variable') return condition.kind !== 'nil';
    const predicate = this.predicates.get(condition);
    return predicate
      ? this.decision(predicate)
      : comparison('equal', this.environment.operand(condition), immediate(NIL), false);
  }

  private decision(predicate: core.Expression): Decision {
    const [x, y] = predicate.operands.map(this.environment.operand);
    const classifier = (): Classifier => new Classifier(x, this.kindsAt(predicate), this.lowering.program.symbolLimit);
    if (predicate.kind === 'test' || predicate.kind === 'check') return classifier().hasType(predicate);
    const name = predicate.kind === 'primitive' && predicate.name;
    if (name === 'eq?') return classifier().isEq(y);
    if (name === 'less?' || name === 'same?') return comparison(name === 'less?' ? 'below' : 'equal', x, y);
    const head = this.writer.compute('fetch', x, immediate(ObjectCell.HEAD));
    return comparison('equal', head, recordHead(y, name === 'raw-tagged?'));
  }

  private kindsAt(expression: core.Expression): Kinds {
    const [first]: readonly core.Atom[] = expression.operands;
    return first.kind === 'variable' ? this.lowering.facts.operandKinds(expression) : kindOf(first);
  }

  /** Lowers an expression that needs no branch to meet again, and gives its values: `results`, or others as good. */
  private straight(expression: core.Expression, results: readonly Register[]): readonly Operand[] {
    const { writer, environment } = this;
    const padded = (count: number): Register[] => Array.from({ length: count }, (_, at) => results[at] ?? register());
    switch (expression.kind) {
      case 'values':
        return expression.operands.slice(0, results.length).map(environment.operand);
      case 'check':
        insistOn(writer, this.decision(expression), expression.failure);
        break;
      case 'trap':
        this.stop(expression.failure);
        break;
      case 'call':
      case 'apply': {
        const target = this.targetOf(expression);
        if ('trap' in target) this.stop(target);
        else writer.emit({ op: 'call', callee: target.callee }, results, target.operands);
        // Nothing has to be saved across a call that never returns.
        if (!('trap' in target) && this.neverReturns(expression)) this.stop();
        else environment.describe();
        break;
      }
      case 'foreign': {
        const { routine, operands } = expression;
        writer.emit({ op: 'foreign', routine }, padded(routine.results.length), operands.map(environment.operand));
        break;
      }
      case 'primitive':
        this.primitive(expression, padded(primitives[expression.name].yields.length));
        break;
      default:
        throw new Error(`a ${expression.kind} needs a join`);
    }
    return results;
  }

  private neverReturns(call: core.Call): boolean {
    const { facts } = this.lowering;
    const { lambdas, others } = facts.targets(call);
    return (
      !others &&
      lambdas.length > 0 &&
      lambdas.every((lambda) => lambda.yields > 0 && facts.resultKinds(lambda, 0) === 0)
    );
  }

  private primitive(primitive: core.Primitive, results: readonly Register[]): void {
    const { name, operands } = primitive;
    const { writer, environment } = this;
    const [first, second] = operands;
    if (name === 'halt') return this.stop();
    if (name === 'unbox' && first.kind === 'variable') return environment.readBox(first, results[0]);
    if (name === 'set-box' && first.kind === 'variable')
      return environment.writeBox(first, environment.operand(second));
    const inputs = operands.map(environment.operand);
    if (name === 'vector-ref') {
      const items = first.kind === 'vector' ? environment.operand(first.items) : undefined;
      return readItem(writer, inputs[0], this.kindsAt(primitive), inputs[1], results[0], items);
    }
    if (name !== 'global' && name !== 'set-global') return lowerPrimitive(writer, name, inputs, results);
    const address = this.lowering.statics.sessionCell(constantOf(inputs[0])!);
    writer.emit({ op: name === 'global' ? 'read' : 'write' }, results, [address, zero, ...inputs.slice(1)]);
  }

  /** Traps, or halts. What is written after that is never reached. */
  private stop(failure?: core.Failure): void {
    this.writer.finish(failure ? { op: 'trap', failure } : { op: 'halt' });
    this.writer.current = this.writer.block('unreached');
  }

  private tailCall(call: core.Call): void {
    const target = this.targetOf(call);
    if ('trap' in target) return this.stop(target);
    const { callee, operands } = target;
    if (callee.kind === 'direct' && callee.procedure === this.procedure) this.writer.jump(this.start, operands);
    else this.writer.finish({ op: 'tail-call', callee }, operands);
  }

  private targetOf(call: core.Call): Target {
    const { lowering, environment } = this;
    const { plan } = lowering;
    const [operator, ...given] = call.operands;
    const { lambdas, others } = lowering.facts.targets(call);
    const named = call.kind === 'call' ? plan.regions.declared.get(operator) : undefined;
    const possible = named ? [named] : lambdas.filter(({ variable }) => plan.regionOf(variable)?.escapes);
    if (named || !others) {
      if (possible.length === 0) return { trap: 'not-procedure' };
      if (call.kind === 'call' && !possible.some((each) => core.accepts(each, given.length)))
        return core.wrongArity(possible[0]);
    }
    const regions = possible.map(({ variable }) => plan.regionOf(variable)!);
    const targets = regions.map((region) => lowering.procedureOf(region));
    if (call.kind === 'apply' || (!named && (others || targets.length > 1))) {
      const kind = call.kind === 'apply' ? 'apply' : 'closure';
      return { callee: { kind, targets, others }, operands: call.operands.map(environment.operand) };
    }
    const [region] = regions;
    const declared = this.argumentsFor(possible[0], given);
    const operands = region.escapes
      ? [environment.operand(operator), ...declared]
      : [...declared, ...plan.capturesOf(region).map(environment.operand)];
    return { callee: { kind: 'direct', procedure: targets[0] }, operands };
  }

  private argumentsFor({ parameters, rest }: core.Lambda, given: readonly core.Atom[]): Operand[] {
    const operands = given.map(this.environment.operand);
    if (!rest) return operands;
    const list = operands.splice(parameters.length).reduceRight((cdr, car) => {
      const pair = registerFor('', Kind.PAIR);
      this.writer.emit({ op: 'cons' }, [pair], [car, cdr]);
      return pair;
    }, immediate(NIL));
    return [...operands, list];
  }
}
