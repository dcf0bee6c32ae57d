/** A program with its macros expanded, as Eloquent that compiles and does the same: for `--emit expanded`. */
import { deeper, finish, type Task } from '../../../algorithms/tasks.js';
import { hex } from '../../../machine/hex.js';
import * as ast from '../ast.js';
import type { Resolution, Variable } from '../scopes/resolution.js';
import { layOut, list, type Tree } from './layout.js';
import { PrintedNames } from './names.js';

/** With `isDecimal`, the text is for a place where `(#decimal)` holds. */
export function printExpanded(program: ast.Program, resolution: Resolution, isDecimal = false): string {
  const all = [...program.forms];
  for (const form of all) for (const part of ast.partsOf(form)) all.push(part);
  const names = new PrintedNames(
    resolution,
    all.filter((form) => form.kind === 'define-record'),
  );
  const forms = finish(new Printer(resolution, names).body(program.forms));
  return forms.map((form) => `${layOut(isDecimal ? inDecimal(form) : form)}\n`).join('');
}

/** Only a number is a word of digits and capitals alone. */
function inDecimal(root: Tree): Tree {
  function* convert(tree: Tree): Task<Tree> {
    if (typeof tree === 'string') return /^[0-9A-F]+$/.test(tree) ? String(parseInt(tree, 16)) : tree;
    const items: Tree[] = [];
    for (const item of tree.items) items.push(yield* deeper(convert(item)));
    return list(items, tree.header, tree.open);
  }
  return finish(convert(root));
}

class Printer {
  /** What `self` means in the text at hand. */
  private self: Variable | undefined;
  /** Each `self` that is used within another lambda, and so needs a name. */
  private readonly namedSelves = new Set<Variable>();

  constructor(
    private readonly resolution: Resolution,
    private readonly names: PrintedNames,
  ) {}

  /** Leaves out each `%` whose value is unused, which is all that remains of a `define-syntax`. */
  *body(forms: readonly ast.Expression[]): Task<Tree[]> {
    const trees: Tree[] = [];
    const waiting = forms.toReversed();
    for (let form = waiting.pop(); form; form = waiting.pop()) {
      if (form.kind === 'sequence' && form.forms.length > 0)
        for (const part of form.forms.toReversed()) waiting.push(part);
      else trees.push(yield* deeper(this.expression(form)));
    }
    return trees.filter((tree, at) => tree !== '%' || at === trees.length - 1);
  }

  private *all(forms: readonly ast.Expression[]): Task<Tree[]> {
    const trees: Tree[] = [];
    for (const form of forms) trees.push(yield* deeper(this.expression(form)));
    return trees;
  }

  private *expression(form: ast.Expression): Task<Tree> {
    switch (form.kind) {
      case 'name':
        return this.name(form);
      case 'literal': {
        if (form.picture) return printPicture(form.picture);
        const datum = yield* printDatum(form.datum);
        if (typeof datum !== 'string') return datum.open === '(' ? list(datum.items, undefined, "'(") : datum;
        return form.datum.kind === 'symbol' ? `'${datum}` : datum;
      }
      case 'pair': {
        const [car, cdr] = yield* this.all(ast.partsOf(form));
        return list([wide(car), '.', wide(cdr)]);
      }
      case 'if':
      case 'assert':
        return list([form.kind, ...(yield* this.all(ast.partsOf(form)))]);
      case 'begin':
        return list(['begin', ...(yield* this.body(form.forms))], 0);
      case 'sequence':
        return yield* this.sequence(form);
      case 'define':
      case 'assign': {
        const name = this.name(form.name);
        if (form.value.kind === 'extern' && form.value.name === name) return printExtern(form.value);
        return list([form.kind, name, ...(yield* this.all([form.value]))], 1);
      }
      case 'extern':
        return list(['begin', printExtern(form), form.name], 0);
      case 'lambda':
        return yield* this.lambda(form);
      case 'call':
        return yield* this.call(form);
      case 'let':
        return list(['let', yield* this.bindings(form.bindings), ...(yield* this.body(form.body.forms))], 1);
      case 'while':
        return list(['while', ...(yield* this.all([form.test])), ...(yield* this.body(form.body.forms))], 1);
      case 'case': {
        const items = ['case', ...(yield* this.all([form.key]))];
        for (const { data, otherwise, body } of form.clauses) {
          const head = otherwise ? 'else' : list(data.map((datum) => finish(printDatum(datum))));
          items.push(list([head, ...(yield* this.body(body.forms))]));
        }
        return list(items, 1);
      }
      case 'define-record':
        return list(['define-record', this.name(form.forms[0].name).slice('make-'.length), ...form.type.fields]);
      case 'record-procedure':
        throw new Error("a record's procedure stands outside its define-record");
    }
  }

  private name(name: ast.Name): string {
    const variable = this.resolution.variables.get(name)!;
    if (variable === this.self) return 'self';
    if (variable.role === 'self') this.namedSelves.add(variable);
    return this.names.of(variable);
  }

  /** Within another form. Operands, unlike the forms of a `begin`, may define in the scope around them. */
  private *sequence({ forms }: ast.Sequence): Task<Tree> {
    const trees = yield* this.body(forms);
    if (trees.length <= 1) return trees[0] ?? '%';
    if (!forms.some(defines)) return list(['begin', ...trees], 0);
    const parameters = trees.map((_, at) => `x${at}`);
    return list([list(['lambda', list(parameters), parameters[parameters.length - 1]], 1), ...trees]);
  }

  private *lambda(form: ast.Lambda): Task<Tree> {
    const [outer, self] = [this.self, this.resolution.selves.get(form)!];
    const names = form.parameters.map((name) => this.name(name));
    const rest = form.rest && this.name(form.rest);
    const parameters = names.length === 0 ? (rest ?? '%') : list(rest ? [...names, '.', rest] : names);
    this.self = self;
    const body = yield* this.body(form.forms);
    this.self = outer;
    const alias = this.namedSelves.has(self) ? [list(['define', this.names.of(self), 'self'])] : [];
    return list(['lambda', parameters, ...alias, ...body], 1);
  }

  private *call({ operator, operands }: ast.Call): Task<Tree> {
    const define = operator.kind === 'begin' ? operator.forms[0] : undefined;
    if (define?.kind !== 'define' || define.value.kind !== 'lambda' || !define.value.isLoop) {
      return list(yield* this.all([operator, ...operands]));
    }
    const { parameters, forms } = define.value;
    const bindings = yield* this.bindings(parameters.map((name, at) => ({ name, value: operands[at] })));
    return list(['let', this.name(define.name), bindings, ...(yield* this.body(ast.partsOf(forms[0])))], 2);
  }

  private *bindings(bindings: ast.Let['bindings']): Task<Tree> {
    const values = yield* this.all(bindings.map(({ value }) => value));
    return list(bindings.map(({ name }, at) => list([this.name(name), values[at]])));
  }
}

/** Whether a form adds to the scope that it stands in. It may err towards yes. */
function defines(root: ast.Expression): boolean {
  const forms = [root];
  for (const form of forms) {
    if (form.kind === 'define') return true;
    if (form.kind !== 'begin' && form.kind !== 'lambda') for (const part of ast.partsOf(form)) forms.push(part);
  }
  return false;
}

const printExtern = ({ name, arity }: ast.Extern): Tree => list(['#extern', name, hex(arity, 1)]);

function printPicture({ head, path, width, height }: ast.PictureForm): Tree {
  const bytes = Array.from(new TextEncoder().encode(path), (value) => escaped({ kind: 'scalar', value }));
  return list([head, `"${bytes.join('')}"`, ...(width && height ? [hex(width, 1), hex(height, 1)] : [])]);
}

/** Half of a dotted pair has to be one word, so a number above FF is written as one again. */
function wide(tree: Tree): Tree {
  return typeof tree === 'string' ? tree : `#x${tree.items[0]}${String(tree.items[2]).padStart(2, '0')}`;
}

function* printDatum(datum: ast.Datum): Task<Tree> {
  if (datum.kind === 'scalar') return hex(datum.value, 1);
  if (datum.kind === 'nil') return '%';
  if (datum.kind === 'symbol') return datum.name;
  if (datum.kind === 'list' && datum.isText) return `"${datum.items.map(escaped).join('')}"`;
  if ('cells' in datum) throw new Error('a picture is printed as the form that read it');
  const items: Tree[] = [];
  for (const item of datum.items) items.push(yield* deeper(printDatum(item)));
  if (datum.kind === 'vector') return list(items, undefined, '#(');
  return list(datum.tail.kind === 'nil' ? items : [...items, '.', yield* deeper(printDatum(datum.tail))]);
}

function escaped(byte: ast.Datum): string {
  const code = byte.kind === 'scalar' ? byte.value : 0;
  const character = String.fromCharCode(code);
  return /[ -~\n\t\r]/.test(character) ? JSON.stringify(character).slice(1, -1) : `\\x${hex(code, 2)}`;
}
