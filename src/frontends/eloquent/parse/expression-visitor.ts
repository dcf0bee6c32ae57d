/** Builds one form of the AST from its CST. */
import type { CstNode, IToken } from 'chevrotain';
import { Open } from '../../../../grammar/brackets.js';
import type * as cst from '../../../../grammar/eloquent/cst.generated.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import type { Span } from '../../../source/source-file.js';
import { chosenNode, CstVisitor } from '../../lisp/visitor.js';
import type * as ast from '../ast.js';
import { reportExtension } from '../messages/strict.js';
import { type DatumRule, DatumVisitor, NIL, numberDatum, stringDatum } from './datum-visitor.js';
import { nameOf, type Parsed, unparsed } from './parsed.js';
import { recordDefinition } from './records.js';
import { stringText } from './strings.js';
import { itemsOf, retyped, spanOf, textOf, type Token } from './token.js';

type Methods = Omit<cst.ICstNodeVisitor<void, unknown>, DatumRule | 'visit' | 'validateVisitor'>;
type Parameters = Pick<ast.Lambda, 'parameters' | 'rest'>;

/** Chevrotain hands back the tokens that it was given. */
const only = (tokens: readonly IToken[] = []): Token => tokens[0] as Token;
const span = (tokens: readonly IToken[] | undefined): Span => spanOf(only(tokens));
const names = (tokens: readonly IToken[] = []): ast.Name[] => (tokens as readonly Token[]).map(nameOf);
const literal = (datum: ast.Datum, tokens?: readonly IToken[]): ast.Literal => ({
  kind: 'literal',
  datum,
  span: span(tokens),
});

function picture(
  head: ast.PictureForm['head'],
  { Open, Text }: Pick<cst.MapFormCstChildren, 'Open' | 'Text'>,
  size = {},
): Parsed {
  return {
    kind: 'picture',
    form: { head, path: stringText(Text[0].image), ...size },
    place: span(Text),
    span: span(Open),
  };
}

export class ExpressionVisitor extends CstVisitor<Parsed> implements Methods {
  private dataVisitor: DatumVisitor | undefined;

  /** `trees` holds the form, and each list in it that is no expression. */
  constructor(
    private readonly trees: ReadonlyMap<IToken, CstNode>,
    private readonly strict: boolean,
    private readonly diagnostics: Diagnostics,
  ) {
    super();
  }

  build(form: Token): Parsed {
    return this.visit(this.trees.get(form)!);
  }

  expression(children: cst.ExpressionCstChildren): Parsed {
    const { Name, Scalar, Text, Nested } = children;
    if (Name || Scalar) return this.atom(children);
    if (Nested) return unparsed(retyped(only(Nested), Open));
    return Text ? literal(stringDatum(Text[0]), Text) : this.visit(chosenNode(children)!);
  }

  atom({ Name, Scalar }: cst.AtomCstChildren): Parsed {
    return Name ? nameOf(only(Name)) : literal(numberDatum(only(Scalar)), Scalar);
  }

  nil({ Nil, Open }: cst.NilCstChildren): Parsed {
    return literal(NIL, Nil ?? Open);
  }

  quotation({ Quote, datum }: cst.QuotationCstChildren): Parsed {
    return literal(this.data.visit(datum[0]), Quote);
  }

  vector(children: cst.VectorCstChildren): Parsed {
    return literal(this.data.vector(children), children.Hash);
  }

  ifForm(parts: cst.IfFormCstChildren): Parsed {
    const [test, onFalse, onTrue] = [parts.test, parts.onFalse, parts.onTrue].map(([node]) => this.visit(node));
    return { kind: 'if', test, onFalse, onTrue, span: span(parts.Open) };
  }

  beginForm({ Open, expression }: Pick<cst.BeginFormCstChildren, 'Open' | 'expression'>): ast.Begin<Parsed> {
    return { kind: 'begin', forms: this.visitAll(expression), span: span(Open) };
  }

  defineForm({ Open, Define, Name, header, expression }: cst.DefineFormCstChildren): Parsed {
    const forms = this.visitAll(expression);
    if (!header) return { kind: 'define', name: nameOf(only(Name)), value: forms[0], span: span(Open) };
    this.extension(Open, 'the short define', 'write (define name (lambda ...))');
    const { name, ...parameters } = this.header(this.inside(header[0]));
    const value: Parsed = { kind: 'lambda', ...parameters, marks: only(Define).marks, forms, span: span(Open) };
    return { kind: 'define', name, value, span: span(Open) };
  }

  header(children: cst.HeaderCstChildren): Parameters & { readonly name: ast.Name } {
    return { name: nameOf(only(children.procedure)), ...this.parameterList(children) };
  }

  assignForm({ Open, Name, expression }: cst.AssignFormCstChildren): Parsed {
    return { kind: 'assign', name: nameOf(only(Name)), value: this.visit(expression[0]), span: span(Open) };
  }

  lambdaForm({ Open, Lambda, parameters, expression }: cst.LambdaFormCstChildren): Parsed {
    if (expression.length > 1) this.extension(Open, 'a lambda body of several forms', 'put them in a begin');
    const [{ marks }, forms] = [only(Lambda), this.visitAll(expression)];
    return { kind: 'lambda', ...this.parameters(parameters[0].children), marks, forms, span: span(Open) };
  }

  parameters({ all, parameterList }: cst.ParametersCstChildren): Parameters {
    return parameterList ? this.parameterList(this.inside(parameterList[0])) : { parameters: [], rest: names(all)[0] };
  }

  parameterList({ Name, rest }: cst.ParameterListCstChildren): Parameters {
    if (rest) this.extension(rest, 'a rest parameter', 'take all the arguments as one list');
    return { parameters: names(Name), rest: names(rest)[0] };
  }

  /** `(let loop ((a 1)) body)` is `((begin (define loop (lambda (a) body)) loop) 1)`, but for `self`. */
  letForm(children: cst.LetFormCstChildren): Parsed {
    const bindings = children.bindings ? this.bindings(this.inside(children.bindings[0])) : [];
    const body = this.beginForm(children);
    const { span } = body;
    if (!children.loop) return { kind: 'let', bindings, body, span };
    const parameters = bindings.map(({ name }) => name);
    const value: Parsed = { kind: 'lambda', parameters, isLoop: true, forms: [body], span };
    const [name, use] = [...names(children.loop), ...names(children.loop)];
    const operator: Parsed = { kind: 'begin', forms: [{ kind: 'define', name, value, span }, use], span };
    return { kind: 'call', operator, operands: bindings.map(({ value }) => value), span };
  }

  bindings({ binding = [] }: cst.BindingsCstChildren): ast.Let<Parsed>['bindings'] {
    return binding.map((node) => this.binding(this.inside(node)));
  }

  binding({ Name, expression }: cst.BindingCstChildren): ast.Let<Parsed>['bindings'][number] {
    return { name: nameOf(only(Name)), value: this.visitAll(expression)[0] };
  }

  whileForm(children: cst.WhileFormCstChildren): Parsed {
    const body = this.beginForm(children);
    return { kind: 'while', test: this.visit(children.test[0]), body, span: body.span };
  }

  caseForm({ Open, key, caseClause = [] }: cst.CaseFormCstChildren): Parsed {
    const clauses = caseClause.map((node) => this.caseClause(this.inside(node)));
    return { kind: 'case', key: this.visit(key[0]), clauses, span: span(Open) };
  }

  caseClause({ Open = [], otherwise, caseData, expression = [] }: cst.CaseClauseCstChildren): ast.Clause<Parsed> {
    const data = caseData ? this.caseData(this.inside(caseData[0])) : [];
    return { data, otherwise: names(otherwise)[0], body: this.beginForm({ Open, expression }) };
  }

  caseData({ simpleDatum = [] }: cst.CaseDataCstChildren): ast.Datum[] {
    return simpleDatum.map((node) => {
      const datum = this.data.visit(node);
      if (datum.kind !== 'list') return datum;
      const message = 'a number above FF is a pair, which case cannot match';
      this.diagnostics.error('invalid-datum', span(node.children.Scalar), message, { fix: 'use cond and equal?' });
      return NIL;
    });
  }

  assertForm({ Open, expression }: cst.AssertFormCstChildren): Parsed {
    const text = textOf(itemsOf(only(Open))![1]);
    return { kind: 'assert', test: this.visit(expression[0]), text, span: span(Open) };
  }

  defineRecordForm({ Open, Name, field }: cst.DefineRecordFormCstChildren): Parsed {
    const fields = new Map<string, ast.Name>();
    for (const each of names(field)) {
      if (!fields.has(each.text)) fields.set(each.text, each);
      else this.diagnostics.error('redefinition', each.span, `the record has the field '${each.text}' twice`);
    }
    return recordDefinition(nameOf(only(Name)), [...fields.values()], span(Open));
  }

  defineSyntaxForm({ Open, Name, rules }: cst.DefineSyntaxFormCstChildren): Parsed {
    return { kind: 'define-syntax', name: nameOf(only(Name)), rules: only(rules), span: span(Open) };
  }

  syntaxErrorForm({ Open, Text }: cst.SyntaxErrorFormCstChildren): Parsed {
    const culprits = itemsOf(only(Open))!.slice(2);
    const message = [stringText(Text[0].image), ...culprits.map((form) => textOf(form))].join(' ');
    return { kind: 'syntax-error', message, span: span(Open) };
  }

  includeForm({ Open, Text }: cst.IncludeFormCstChildren): Parsed {
    return { kind: 'include', path: only(Text), span: span(Open) };
  }

  externForm({ Open, Name, Scalar }: cst.ExternFormCstChildren): Parsed {
    const [name, { value: arity = 0 }] = [nameOf(only(Name)), only(Scalar)];
    if (/[*>]/.test(name.text)) {
      this.diagnostics.error('malformed-form', name.span, 'the name of an #extern cannot hold * or >');
    }
    if (arity > 0xff) this.diagnostics.error('malformed-form', span(Scalar), 'the arity of an #extern is a scalar');
    const value: Parsed = { kind: 'extern', name: name.text, arity, span: span(Open) };
    return { kind: 'define', name, value, span: span(Open) };
  }

  imageForm(children: cst.ImageFormCstChildren): Parsed {
    return picture('#image', children);
  }

  tilesForm(children: cst.TilesFormCstChildren): Parsed {
    const [width, height] = [children.width, children.height].map((side) => only(side).value ?? 0);
    const wrong = [children.width, children.height].find((side) => !only(side).value || only(side).value! > 0xff);
    if (!wrong) return picture('#tiles', children, { width, height });
    this.diagnostics.error('malformed-form', span(wrong), 'a side of a tile has from 1 to 255 pixels');
    return literal(NIL, children.Open);
  }

  mapForm(children: cst.MapFormCstChildren): Parsed {
    return picture('#map', children);
  }

  dottedPair({ Open, car, cdr }: cst.DottedPairCstChildren): Parsed {
    this.extension(Open, 'a dotted pair as an expression', 'write (cons high low)');
    return { kind: 'pair', car: this.visit(car[0]), cdr: this.visit(cdr[0]), span: span(Open) };
  }

  call({ Open, operator, operand }: cst.CallCstChildren): Parsed {
    return { kind: 'call', operator: this.visit(operator[0]), operands: this.visitAll(operand), span: span(Open) };
  }

  private get data(): DatumVisitor {
    return (this.dataVisitor ??= new DatumVisitor(this.trees));
  }

  private visitAll(nodes: readonly cst.ExpressionCstNode[] = []): Parsed[] {
    return nodes.map(({ children }) => this.expression(children));
  }

  /** What a rule for a list found when it was given the list that its `Nested` token stands for. */
  private inside<Children extends { Nested?: IToken[] }>({ children }: { children: Children }): Children {
    return this.trees.get(only(children.Nested))!.children as Children;
  }

  /** For the extensions that no single token shows. */
  private extension(tokens: readonly IToken[], what: string, fix: string): void {
    if (this.strict && !only(tokens).file.bundled) reportExtension(span(tokens), what, this.diagnostics, fix);
  }
}
