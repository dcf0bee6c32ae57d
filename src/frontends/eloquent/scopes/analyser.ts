/**
 * The scope analyser. It gives each name its variable, and since only the scope of a list's head tells a call from the
 * use of a macro, it also has each list parsed or expanded when it gets there.
 *
 * It takes a scope's direct code in order, and adds each definition as it ends. The lambdas wait until all the direct
 * code around them is done, and so see every definition.
 */
import { MAX_MALFORMED } from '../../../../grammar/lisp-parser.js';
import { deeper, finish, type Task } from '../../../algorithms/tasks.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import type { Span } from '../../../source/source-file.js';
import { MAX_NESTING } from '../../lisp/brackets.js';
import type * as ast from '../ast.js';
import { Expander } from '../macros/expander.js';
import { RULES_USAGE } from '../macros/rules.js';
import { habits } from '../messages/habits.js';
import * as errors from '../messages/name-errors.js';
import { NIL } from '../parse/datum-visitor.js';
import type { ProgramReader } from '../parse/includes.js';
import { parseForm } from '../parse/parse-form.js';
import { nameOf, type Parsed, unparsed } from '../parse/parsed.js';
import { formsWithin, isName, itemsOf, spanOf, type Token } from '../parse/token.js';
import { Pictures } from '../pictures/pictures.js';
import { Binding, Scope } from './binding.js';
import { Context } from './context.js';
import { Environment } from './environment.js';
import { filledOut } from './observer.js';
import type { ScopeOptions } from './predefined.js';
import type { EarlyBound, ScopeForm } from './resolution.js';

const nothing = (span: Span): ast.Literal => ({ kind: 'literal', datum: NIL, span });

export class ScopeAnalyser {
  readonly environment: Environment;
  readonly selves = new Map<ast.Lambda, Binding>();
  readonly definitions = new Map<ScopeForm, readonly Binding[]>();
  readonly libraryDefinitions = new Map<Binding, ast.Define>();
  readonly earlyBound: EarlyBound[] = [];
  readonly pictures: Pictures;
  private readonly expander: Expander;
  /** The bodies of lambdas, and the library's definitions. */
  private readonly waiting: Task<void>[] = [];
  private readonly filesTaken = new Set<readonly Token[]>();
  private malformed = 0;

  constructor(
    private readonly options: ScopeOptions,
    private readonly reader: ProgramReader,
    private readonly diagnostics: Diagnostics,
  ) {
    this.environment = new Environment(options, diagnostics);
    this.expander = new Expander(diagnostics);
    this.pictures = new Pictures({ ...reader.options, target: options.target }, diagnostics);
  }

  /** A form that has been reported counts as `%`, so that the others can still be checked. */
  analyse({ forms, span }: ast.Program<Parsed>): ast.Program {
    const scope = this.environment.topLevel;
    const program = this.owning(scope, {
      kind: 'program',
      forms: finish(this.all(forms, new Context(scope, 0))),
      span,
    });
    for (const task of this.waiting) if (!this.expander.hasGivenUp) finish(task);
    const isWhole = this.reader.isWhole && !this.expander.hasGivenUp && this.malformed < MAX_MALFORMED;
    if (isWhole) this.environment.reportUndefined(this.reader.doubtful);
    return program;
  }

  private *expression(form: Parsed, context: Context): Task<ast.Expression> {
    const { environment } = this;
    const { scope } = context;
    switch (form.kind) {
      case 'unparsed':
        return yield* deeper(this.unparsed(form.form, context));
      case 'name':
        return this.variable(form, context);
      case 'literal':
      case 'extern':
      case 'record-procedure':
        return form;
      case 'pair':
        return {
          ...form,
          car: yield* this.expression(form.car, context),
          cdr: yield* this.expression(form.cdr, context),
        };
      case 'if': {
        const test = yield* this.expression(form.test, context);
        return {
          ...form,
          test,
          onFalse: yield* this.arm(form.onFalse, context),
          onTrue: yield* this.arm(form.onTrue, context),
        };
      }
      case 'begin':
        return yield* this.begin(form, context);
      case 'sequence':
        return { ...form, forms: yield* this.all(form.forms, context) };
      case 'include':
        return { kind: 'sequence', forms: yield* this.all(this.include(form.path), context), span: form.span };
      case 'picture':
        return this.pictures.load(form.form, form.place, form.span) ?? nothing(form.span);
      case 'define':
        return yield* this.define(form, context);
      case 'define-record': {
        const forms: ast.Define[] = [];
        for (const define of form.forms) forms.push(yield* this.define(define, context));
        // Few programs need all of a record's procedures, so none is reported as unused.
        for (const { name } of forms) environment.variables.get(name)!.read = true;
        return { ...form, forms };
      }
      case 'define-syntax': {
        const macro = environment.declare(form.name, 'macro', scope);
        this.defineMacro(macro, form.rules, context);
        this.options.observer?.macro(macro, form.rules, form.span);
        return nothing(form.span);
      }
      case 'syntax-error':
        this.diagnostics.error('syntax-error', form.span, form.message);
        return nothing(form.span);
      case 'assign': {
        const value = yield* this.expression(form.value, context);
        const variable = environment.resolve(form.name, scope, true);
        if (variable && ['definition', 'parameter', 'let', 'session'].includes(variable.role)) variable.assigned = true;
        else if (variable) errors.reportAssignment(form.name, variable, this.diagnostics);
        return { ...form, value };
      }
      case 'lambda':
        return this.lambda(form, context);
      case 'call':
        return {
          ...form,
          operator: yield* this.expression(form.operator, context),
          operands: yield* this.all(form.operands, context),
        };
      case 'let': {
        const values = yield* this.all(
          form.bindings.map(({ value }) => value),
          context,
        );
        const inner = new Scope(scope);
        for (const { name } of form.bindings) environment.declare(name, 'let', inner);
        const bindings = form.bindings.map(({ name }, at) => ({ name, value: values[at] }));
        return { ...form, bindings, body: yield* this.begin(form.body, context.with({ scope: inner })) };
      }
      case 'while': {
        const pass = context.with({ scope: new Scope(scope, form.span.file) });
        const test = yield* this.expression(form.test, pass);
        return this.owning(pass.scope, { ...form, test, body: yield* this.begin(form.body, pass) });
      }
      case 'case':
        return yield* this.case(form, context);
      case 'assert':
        return { ...form, test: yield* this.expression(form.test, context) };
    }
  }

  private *all(forms: readonly Parsed[], context: Context): Task<ast.Expression[]> {
    const analysed: ast.Expression[] = [];
    for (const form of forms) {
      if (form.kind === 'name') analysed.push(this.variable(form, context));
      else analysed.push(form.kind === 'literal' ? form : yield* this.expression(form, context));
    }
    return analysed;
  }

  private *unparsed(form: Token, context: Context): Task<ast.Expression> {
    const first = itemsOf(form)?.at(0);
    const name = first && isName(first) ? nameOf(first) : undefined;
    const head = name && this.environment.lookUp(name, context.scope);
    if (name && head?.isSyntactic) this.use(name, context);
    if (name && head?.role === 'macro') return yield* this.expand(head, form, context);
    // Its operands are most likely no expressions, so that to check them would only add noise.
    const isLost = !head && name && !this.options.observer && (habits.get(name.text)?.isSyntax || !this.reader.isWhole);
    if (isLost && !(this.options.session && context.scope.level > 0)) return this.variable(name, context);

    const inner = itemsOf(form) ? context.with({ depth: context.depth + 1 }) : context;
    if (this.isTooDeep(inner, spanOf(form))) return nothing(spanOf(form));
    const parsed = this.parse(form, head, context);
    return yield* parsed ? this.expression(parsed, inner) : this.salvage(form, context);
  }

  /** For an editor, tries a malformed form with its missing operands filled in, and then its items one by one. */
  private *salvage(form: Token, context: Context): Task<ast.Expression> {
    const span = spanOf(form);
    if (!this.options.observer || this.expander.hasGivenUp || this.malformed >= MAX_MALFORMED) return nothing(span);
    const filled = filledOut(form);
    if (filled) return yield* deeper(this.unparsed(filled, context));
    const items = (itemsOf(form) ?? []).filter((item) => isName(item) || itemsOf(item)?.length);
    return {
      kind: 'sequence',
      forms: yield* this.all(items.map(unparsed), context.with({ depth: context.depth + 1 })),
      span,
    };
  }

  private parse(form: Token, head: Binding | undefined, { expanding }: Context): Parsed | undefined {
    if (this.malformed >= MAX_MALFORMED) return undefined;
    const mayParse = (tokens: number): boolean =>
      !expanding || this.expander.mayParse(tokens, expanding.macro, expanding.use);
    const parsed = parseForm(form, { strict: this.options.strict, head: head?.head, mayParse }, this.diagnostics);
    if (!parsed) this.doubt(form);
    return parsed;
  }

  /** A form that could not be read may have been meant to define any name in it. */
  private doubt(form: Token): void {
    this.malformed++;
    const words = formsWithin([form]);
    // An expansion can share its parts so often that there is no end to them.
    for (let count = 0, word = words.next(); !word.done && count < 10_000; count++, word = words.next()) {
      this.reader.doubtful.add(word.value.image);
      if (word.value.image === '#include') this.reader.isWhole = false;
    }
  }

  private isTooDeep({ depth, expanding }: Context, span: Span): boolean {
    if (depth <= MAX_NESTING) return false;
    const limit = `${MAX_NESTING} levels of nesting`;
    if (expanding) this.expander.refuse(expanding.macro, expanding.use, limit);
    else this.diagnostics.error('too-deep', span, `this is over the limit of ${limit}`);
    return true;
  }

  private *expand({ macro, scope: home }: Binding, use: Token, context: Context): Task<ast.Expression> {
    const { environment } = this;
    const meanTheSame = (used: Token, literal: Token): boolean => {
      const [here, there] = [
        environment.lookUp(nameOf(used), context.scope),
        environment.lookUp(nameOf(literal), home),
      ];
      return here === there && used.image === literal.image;
    };
    const forms = macro && this.expander.expand(macro, use, environment.newMark(home), meanTheSame);
    const isRefused = this.options.observer && forms?.some((form) => itemsOf(form)?.[0]?.image === 'syntax-error');
    if (isRefused) this.diagnostics.error('syntax-error', spanOf(use), 'the macro refuses this use');
    if (!macro || !forms || isRefused) {
      this.doubt(use);
      return yield* this.salvage(use, context);
    }
    // A limit is blamed on the user's macro rather than on the predefined ones in it.
    const inner =
      macro.isPredefined && context.expanding ? context : context.with({ expanding: { macro: macro.name, use } });
    const analysed = yield* this.all(forms.map(unparsed), inner);
    return analysed.length === 1 ? analysed[0] : { kind: 'sequence', forms: analysed, span: spanOf(use) };
  }

  private defineMacro(binding: Binding, rules: Token, context: Context): void {
    const [first] = itemsOf(rules)!;
    const keyword = isName(first) ? this.environment.lookUp(nameOf(first), context.scope) : undefined;
    if (keyword?.role === 'syntax' && keyword.name === 'syntax-rules')
      binding.macro = this.expander.define(binding.name, rules);
    else
      this.diagnostics.error('faulty-rule', spanOf(rules), 'a macro is defined by syntax-rules', { fix: RULES_USAGE });
  }

  private include(path: Token): Parsed[] {
    const forms = path.included ?? this.reader.include(path);
    // A macro may have copied the `#include`.
    if (this.filesTaken.has(forms)) return [];
    this.filesTaken.add(forms);
    return forms.map(unparsed);
  }

  private variable(name: ast.Name, context: Context): ast.Name {
    const binding = this.use(name, context);
    if (binding?.isSyntactic) errors.reportSyntaxAsValue(name, binding, this.diagnostics);
    return name;
  }

  private use(name: ast.Name, { scope, defining }: Context): Binding | undefined {
    const { predefined } = this.environment;
    const binding = this.environment.resolve(name, scope);
    this.options.observer?.use(name, scope);
    if (!binding) return undefined;
    const isFixed = predefined.isFixed(binding);
    if (this.options.session && scope.level > 0 && !name.span.file.bundled && !name.marks) {
      const isOuter = binding.role === 'session' || binding.scope === this.environment.topLevel;
      const meaning = isFixed ? 'predefined' : binding.role === 'macro' ? 'macro' : 'variable';
      if (isFixed || isOuter) this.earlyBound.push({ name: name.text, meaning, within: defining });
    }
    if (!isFixed) return binding;
    const form = predefined.use(binding, name);
    // A macro is needed at once.
    if (form && binding.role === 'macro') finish(this.libraryEntry(binding, form));
    else if (form) this.waiting.push(this.libraryEntry(binding, form));
    return binding;
  }

  private *libraryEntry(binding: Binding, form: Token): Task<void> {
    const { predefined, variables } = this.environment;
    const context = new Context(predefined.libraryScope, 1);
    const parsed = this.parse(
      form,
      binding.role === 'macro' ? predefined.findFixed('define-syntax') : undefined,
      context,
    );
    if (parsed?.kind !== 'define' && parsed?.kind !== 'define-syntax') return;
    variables.set((binding.declaration = parsed.name), binding);
    if (parsed.kind === 'define-syntax') return this.defineMacro(binding, parsed.rules, context);
    const value = yield* this.expression(parsed.value, context);
    if (['lambda', 'literal', 'extern'].includes(value.kind))
      this.libraryDefinitions.set(binding, { ...parsed, value });
    else predefined.reportMalformed(binding.name);
  }

  private *define(form: ast.Define<Parsed>, context: Context): Task<ast.Define> {
    const { environment } = this;
    const value = yield* this.expression(
      form.value,
      environment.isOpen(context.scope) ? context.with({ defining: form.name }) : context,
    );
    environment.declare(form.name, 'definition', context.scope);
    return { ...form, value };
  }

  private *begin(form: ast.Begin<Parsed>, context: Context): Task<ast.Begin> {
    const scope = new Scope(context.scope, form.span.file);
    return this.owning(scope, { ...form, forms: yield* this.all(form.forms, context.with({ scope })) });
  }

  private *arm(form: Parsed, context: Context): Task<ast.Expression> {
    if (form.kind !== 'unparsed') return yield* this.expression(form, context);
    const arm = yield* this.begin({ kind: 'begin', forms: [form], span: spanOf(form.form) }, context);
    return this.definitions.has(arm) ? arm : arm.forms[0];
  }

  private lambda(form: ast.Lambda<Parsed>, context: Context): ast.Lambda {
    const { environment } = this;
    const scope = new Scope(context.scope, form.span.file, true);
    const lambda = { ...form, forms: [] as ast.Expression[] };
    if (!form.isLoop) {
      const eclipsed = environment.lookUp({ kind: 'name', text: 'self', marks: form.marks, span: form.span }, scope);
      const self = new Binding('self', 'self', scope, undefined, eclipsed, form.marks);
      scope.bindings.set(self.key, self);
      this.selves.set(lambda, self);
    }
    for (const name of form.rest ? [...form.parameters, form.rest] : form.parameters)
      environment.declare(name, 'parameter', scope);
    this.waiting.push(this.body(lambda, form.forms, context.with({ scope })));
    return lambda;
  }

  private *body(
    lambda: ast.Lambda & { forms: ast.Expression[] },
    forms: readonly Parsed[],
    context: Context,
  ): Task<void> {
    lambda.forms = yield* this.all(forms, context);
    this.owning(context.scope, lambda);
  }

  /** Each datum is one more test within the last, and so counts as a level. */
  private *case(form: ast.Case<Parsed>, context: Context): Task<ast.Expression> {
    const key = yield* this.expression(form.key, context);
    const clauses: ast.Clause[] = [];
    for (const clause of form.clauses) {
      const { otherwise, body } = clause;
      const meaning = otherwise && this.environment.lookUp(otherwise, context.scope);
      if (otherwise && meaning?.role === 'syntax' && meaning.name === 'else' && clause === form.clauses.at(-1))
        this.use(otherwise, context);
      else if (otherwise) errors.reportFalseElse(otherwise, meaning, this.diagnostics);
      context = context.with({ depth: context.depth + clause.data.length });
      if (this.isTooDeep(context, body.span)) break;
      clauses.push({ ...clause, body: yield* this.begin(body, context) });
    }
    return { ...form, key, clauses };
  }

  private owning<const Form extends ScopeForm>(scope: Scope, form: Form): Form {
    if (scope.definitions.length > 0) this.definitions.set(form, scope.definitions);
    this.options.observer?.scope(scope, form.span);
    return form;
  }
}
