/** Translates expressions and functions. */
import { entryOf } from '../../../algorithms/maps.js';
import * as core from '../../../core/core.js';
import * as ast from '../ast.js';
import { arityOf, builtins, type Callable, type Definition, type Resolution, type Variable } from '../bindings.js';
import { elementOf, isFunction, isNumber, isSequence, isVector, type Type } from '../types.js';
import { supportSite } from './code.js';
import type { Context } from './context.js';
import { Conversions } from './conversions.js';
import { Slot, type Types } from './inference.js';
import { Operations } from './operations.js';
import { Sequences } from './sequences.js';
import { Text } from './text.js';
import { constantNumber, nullValue, partsOf, type Value, valueOf, wrongType } from './values.js';
import { Variables } from './variables.js';

interface Signature {
  readonly parameters: readonly Slot[];
  readonly result: Slot;
  /** Empty until some call uses the result. Until then the function yields nothing, and boxes nothing to yield it. */
  readonly demand: Slot;
}

export class Translator {
  readonly variables: Variables;
  readonly conversions: Conversions;
  private readonly sequences: Sequences;
  private readonly text: Text;
  private readonly operations: Operations;
  private readonly signatures = new Map<Definition, Signature>();

  constructor(
    private readonly context: Context,
    private readonly resolution: Resolution,
  ) {
    this.sequences = new Sequences(context);
    this.text = new Text(context, this.sequences);
    this.conversions = new Conversions(context, this.sequences, this.text);
    this.operations = new Operations(context, this.sequences, this.text, this.conversions);
    this.variables = new Variables(context, this.conversions);
  }

  /** Gives null unless its value `isWanted`. */
  body(forms: readonly ast.Expression[], isWanted: boolean): Value {
    let last = nullValue;
    for (const form of forms) last = this.operand(form, isWanted && form === forms.at(-1), form === forms.at(-1));
    return isWanted ? this.conversions.made(last) : nullValue;
  }

  /** A literal is left unmade. */
  private operand(node: ast.Expression, isWanted = true, isLast = false): Value {
    const { code } = this.context;
    const { site } = code;
    code.site = { span: node.span, scope: site.scope };
    const value = this.translate(node, isWanted);
    if (!isLast) code.goOn();
    code.site = site;
    return value;
  }

  private operands(nodes: readonly ast.Expression[]): Value[] {
    const values: Value[] = [];
    for (const node of nodes) values.push(this.operand(node));
    return values;
  }

  private translate(node: ast.Expression, isWanted: boolean): Value {
    const { code, values } = this.context;
    switch (node.kind) {
      case 'number':
        return constantNumber(node.type, node.bits);
      case 'string':
        return this.text.literal(node.text);
      case 'vector': {
        const literal = node.items.map((item) => this.conversions.item(this.operand(item), elementOf(node.type)!));
        return { types: [node.type], atoms: [], literal };
      }
      case 'name': {
        const binding = this.resolution.bindings.get(node)!;
        if (binding.kind === 'variable') return this.variables.read(binding);
        return valueOf(`fn:${node.text}`, code.op('raw-record', values.tagOf(`fn:${node.text}`)));
      }
      case 'copy':
        return this.sequences.copy(this.operand(node.operand));
      case 'application':
        return this.application(node, this.operands(node.operands), isWanted);
      case 'operation':
      case 'is':
        if (node.kind === 'operation' && !ast.isLogical(node.operator) && !ast.isComparison(node.operator)) {
          const [left, right] = this.operands(node.operands);
          return this.operations.arithmetic(node.operator, left, right);
        }
        return valueOf('int', code.select(this.condition(node), 1, 0), 0);
      case 'cast':
        return this.conversions.cast(this.operand(node.operand), node.type);
      case 'let':
      case 'var':
        return this.declaration(node, node.operand && this.operand(node.operand));
      case 'if': {
        const { body, otherwise } = node;
        return values.choose(
          this.condition(node.test),
          () => this.body(body, isWanted),
          () => this.body(otherwise, isWanted),
        );
      }
      case 'while':
        code.repeat(
          () => this.condition(node.test),
          () => this.body(node.body, false),
        );
        return nullValue;
      case 'module':
        return this.body(node.body, isWanted);
      default:
        return nullValue;
    }
  }

  /** Whether it is true, as a truth of Core, which a branch tests without making a number of it. */
  private condition(node: ast.Expression): core.Atom {
    const { code } = this.context;
    const { site } = code;
    code.site = { span: node.span, scope: site.scope };
    let truth: core.Atom;
    if (node.kind === 'is') {
      truth = this.operations.is(this.operand(node.operand), node.type);
    } else if (node.kind === 'operation' && ast.isComparison(node.operator)) {
      const [left, right] = this.operands(node.operands);
      truth = this.operations.compare(node.operator, left, right);
    } else if (node.kind === 'operation' && ast.isLogical(node.operator)) {
      const first = this.condition(node.operands[0]);
      if (node.operator === '!') truth = code.not(first);
      else if (node.operator === 'and') truth = code.select(first, this.condition(node.operands[1]), core.nil);
      else truth = code.select(first, 1, this.condition(node.operands[1]));
    } else {
      truth = this.operations.isTrue(this.operand(node));
    }
    code.site = site;
    return truth;
  }

  private declaration({ name, type }: ast.Declaration, operand: Value | undefined): Value {
    const { conversions } = this;
    let value: Value;
    if (!type) value = conversions.made(operand ?? nullValue);
    else if (!operand) value = conversions.defaultOf(type);
    else value = isVector(type) ? conversions.sizedOrStored(operand, type) : conversions.stored(operand, type);
    this.variables.declare(this.variableAt(name), value);
    return value;
  }

  private application(node: ast.Application, operands: readonly Value[], isWanted: boolean): Value {
    const { variables } = this;
    const binding = this.resolution.bindings.get(node.head)!;
    if (binding.kind !== 'variable') return this.call(binding, operands, isWanted);
    if (operands.length === 1 && variables.isPlainNumber(binding, operands[0])) {
      return variables.assign(binding, undefined, operands[0]);
    }
    return variables.byType(binding, (type) => {
      const value = this.use(node, binding, type, operands, isWanted);
      return isWanted ? value : nullValue;
    });
  }

  /** What `(variable operand…)` means while the variable has this type. */
  private use(
    node: ast.Application,
    variable: Variable,
    type: Type | undefined,
    operands: readonly Value[],
    isWanted: boolean,
  ): Value {
    const { variables } = this;
    const { values } = this.context;
    const [first, second] = operands;
    if (type === 'fn' && !node.starred) {
      return values.expect(values.assume(variables.read(variable), type), isFunction, 'a fn', (found) => {
        const name = found.slice('fn:'.length);
        return this.call(this.resolution.functions.get(name) ?? builtins.get(name)!, operands, isWanted);
      });
    }
    if (!first) return variables.read(variable);
    const isIndexed = type !== undefined && isSequence(type);
    if (!second && (!isIndexed || node.starred || ast.replaces(node.operands[0]))) {
      return variables.assign(variable, type, first);
    }
    if (!isIndexed || operands.length > 2)
      return values.fail(wrongType(operands.length > 2 ? 'a fn' : 'a vec, a str or a fn'));
    return this.operations.access(values.assume(variables.read(variable), type), first, second);
  }

  private call(callee: Callable, operands: readonly Value[], isWanted: boolean): Value {
    const { code, values, inference } = this.context;
    if (operands.length !== arityOf(callee)) {
      // This is one of the functions that a variable may hold, and may never be the one: no cause for a warning.
      return values.fail(core.arityFailure(arityOf(callee)), supportSite('call', code.site));
    }
    if (callee.kind === 'builtin') return this.operations.builtin(callee.name, operands);
    const { parameters, result, demand } = this.signatureOf(callee);
    const atoms = callee.form.parameters.flatMap(({ type }, at) => {
      const value = type ? this.conversions.stored(operands[at], type) : this.conversions.made(operands[at]);
      return values.represent(value, inference.widen(parameters[at], value.types));
    });
    if (isWanted) inference.widen(demand, ['null']);
    const { text } = callee.form.name;
    const procedure = inference.procedure(text, text, (own) => this.lambda(callee, own));
    const types = isWanted ? inference.read(result) : nullValue.types;
    return { types, atoms: code.call(procedure, atoms, partsOf(types).length) };
  }

  private lambda(definition: Definition, variable: core.Variable): core.Lambda {
    const { code, values, inference } = this.context;
    const { form } = definition;
    const signature = this.signatureOf(definition);
    const site = (code.site = { span: form.span, scope: { name: form.name.text } });
    const given = signature.parameters.map((slot) => {
      const types = inference.read(slot);
      return { types, atoms: partsOf(types).map(() => core.variable('t')) };
    });
    const body = code.body(() => {
      form.parameters.forEach(({ name }, at) => this.variables.create(this.variableAt(name), given[at]));
      const isWanted = inference.read(signature.demand).length > 0;
      const value = this.body(form.body, isWanted);
      return isWanted ? values.represent(value, inference.widen(signature.result, value.types)) : [];
    });
    const parameters = given.flatMap(({ atoms }) => atoms);
    return { variable, parameters, yields: partsOf(signature.result.types).length, body, site };
  }

  /** The types that each function which is called can give, by its name. */
  get results(): [string, Types][] {
    return [...this.signatures].map(([{ form }, { result }]) => [form.name.text, result.types]);
  }

  private signatureOf(definition: Definition): Signature {
    return entryOf(this.signatures, definition, () => ({
      parameters: definition.form.parameters.map(({ type }) => new Slot(isNumber(type) ? [type] : [])),
      result: new Slot(),
      demand: new Slot(),
    }));
  }

  private variableAt(name: ast.Name): Variable {
    return this.resolution.bindings.get(name) as Variable;
  }
}
