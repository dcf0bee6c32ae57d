/** Where one procedure finds each of Core's variables, and how it makes boxes and closures. */
import type { Atom, Lambda, Variable } from '../../core/core.js';
import { ObjectCell } from '../../runtime/layout.js';
import type { Writer } from '../flow/edit.js';
import { type DescribedVariable, immediate, type Operand, type Register, register, WORD, zero } from '../flow/flow.js';
import type { Region } from './contify.js';
import { registerFor } from './decisions.js';
import type { Lowering } from './lowering.js';

export class Environment {
  /** The source's variables that are in scope, for the debugger. */
  visible: readonly Variable[] = [];
  private readonly operands = new Map<Variable, Operand>();
  private readonly fields = new Map<Variable, number>();

  constructor(
    private readonly lowering: Lowering,
    private readonly home: Region,
    private readonly writer: Writer,
  ) {}

  /** Binds the procedure's closure or what it has captured, and gives all of its parameters around the declared ones. */
  enter(declared: readonly Register[]): Register[] {
    const captures = this.lowering.plan.capturesOf(this.home);
    if (!this.home.escapes) {
      const registers = captures.map((variable) => this.registerFor(variable));
      captures.forEach((variable, index) => this.remember(variable, registers[index]));
      return [...declared, ...registers];
    }
    const closure = register('self', WORD, true);
    this.operands.set(this.home.lambda!.variable, closure);
    captures.forEach((variable, index) => this.fields.set(variable, ObjectCell.FIELDS + index));
    return [closure, ...declared];
  }

  /** The debugger can show only what has been taken out of the closure. */
  unpackClosure(): void {
    for (const variable of this.fields.keys()) this.remember(variable, this.operand(variable));
  }

  registerFor(variable: Variable): Register {
    const name = variable.origin === 'temporary' ? '' : variable.name;
    return this.isOnHeap(variable)
      ? register(name, WORD, true)
      : registerFor(name, this.lowering.facts.kinds(variable));
  }

  readonly operand = (atom: Atom): Operand => {
    const { lowering } = this;
    if (atom.kind !== 'variable') return lowering.statics.constant(atom);
    const object = lowering.staticObjects.get(atom);
    if (object) return object;
    const region = lowering.plan.regionOf(atom);
    if (region && lowering.plan.isStatic(region)) return lowering.statics.closure(lowering.procedureOf(region));
    if (lowering.plan.isGlobal(atom)) return lowering.globalOf(atom).cell;
    const known = this.operands.get(atom);
    if (known) return known;
    const closure = this.operands.get(this.home.lambda!.variable)!;
    return this.writer.compute('fetch', closure, immediate(this.fields.get(atom)!), this.registerFor(atom));
  };

  bind(variable: Variable, operand: Operand): void {
    if (this.lowering.staticObjects.has(variable)) return;
    if (this.lowering.plan.isGlobal(variable))
      this.writer.emit({ op: 'write' }, [], [this.addressOf(variable), zero, operand]);
    else this.remember(variable, operand);
  }

  /** A box that another procedure sees is a pair, with the contents as its car. */
  makeBox(box: Variable, contents: Operand): void {
    if (this.lowering.plan.isGlobal(box)) return this.bind(box, contents);
    const made = this.registerFor(box);
    if (this.isOnHeap(box)) this.writer.emit({ op: 'cons' }, [made], [contents, zero]);
    else this.writer.emit({ op: 'copy' }, [made], [contents]);
    this.remember(box, made);
  }

  readBox(box: Variable, result: Register): void {
    if (this.isInMemory(box)) this.writer.compute('read', this.addressOf(box), zero, result);
    else this.writer.emit({ op: 'copy' }, [result], [this.operand(box)]);
  }

  writeBox(box: Variable, contents: Operand): void {
    const place = this.addressOf(box);
    if (this.isInMemory(box) || place.kind !== 'register')
      this.writer.emit({ op: 'write' }, [], [place, zero, contents]);
    else this.writer.emit({ op: 'copy' }, [place], [contents]);
  }

  /** Closures that capture each other are made with gaps, which are filled once all of them exist. */
  makeClosures(lambdas: readonly Lambda[]): void {
    const { plan } = this.lowering;
    const regions = lambdas.flatMap(({ variable }) => plan.regionOf(variable) ?? []);
    const closures = regions.filter((region) => region.escapes && !plan.isStatic(region));
    const unmade = new Set(closures.map(({ lambda }) => lambda!.variable));
    const gaps: (readonly [Variable, number, Variable])[] = [];
    for (const region of closures) {
      const { variable } = region.lambda!;
      const fields = plan.capturesOf(region).map((captured, index) => {
        if (!unmade.has(captured)) return this.operand(captured);
        gaps.push([variable, ObjectCell.FIELDS + index, captured]);
        return zero;
      });
      const made = register(variable.name, WORD, true);
      this.writer.emit({ op: 'object' }, [made], [this.lowering.procedureOf(region).escape!.code, ...fields]);
      this.bind(variable, made);
      unmade.delete(variable);
    }
    for (const [closure, offset, captured] of gaps) {
      this.writer.emit({ op: 'write' }, [], [this.operand(closure), immediate(offset), this.operand(captured)]);
    }
  }

  /** The library is not described, so that it can be made into loops at every level. */
  describe(): void {
    if (!this.lowering.keepsVariables || this.writer.site.span.file.bundled) return;
    const variables = this.visible.map((each): DescribedVariable => ({ name: each.name, boxed: this.isOnHeap(each) }));
    this.writer.emit({ op: 'describe', variables }, [], this.visible.map(this.operand));
  }

  private remember(variable: Variable, operand: Operand): void {
    this.operands.set(variable, operand);
    const isFixed =
      variable.origin === 'top-level' && !this.home.lambda && !this.lowering.plan.regions.boxes.has(variable);
    if (isFixed && operand.kind === 'register') operand.isTopLevel = true;
    if (this.lowering.keepsVariables && variable.origin !== 'temporary') this.visible = [...this.visible, variable];
  }

  private isOnHeap(variable: Variable): boolean {
    const { plan } = this.lowering;
    return plan.regions.boxes.has(variable) && plan.isCaptured(variable) && !plan.isGlobal(variable);
  }

  private isInMemory(box: Variable): boolean {
    return this.isOnHeap(box) || this.lowering.plan.isGlobal(box);
  }

  private addressOf(variable: Variable): Operand {
    return this.lowering.plan.isGlobal(variable) ? this.lowering.globalOf(variable).address : this.operand(variable);
  }
}
