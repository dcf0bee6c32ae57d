/** Surveys a program of Eloquent with the compiler's own reader and scope analyser, whatever mistakes it has. */
import * as token from '../../../grammar/eloquent/tokens.js';
import { scan } from '../../../grammar/lisp-lexer.js';
import { analyseEloquent, type AnalyseOptions } from '../../frontends/eloquent/analyse.js';
import type { Program } from '../../frontends/eloquent/ast.js';
import { translateAnalysed } from '../../frontends/eloquent/front-end.js';
import { isInternal } from '../../frontends/eloquent/messages/words.js';
import { nameOf } from '../../frontends/eloquent/parse/parsed.js';
import { formsWithin, isName, itemsOf, spanOf, type Token } from '../../frontends/eloquent/parse/token.js';
import type { ScopeAnalyser } from '../../frontends/eloquent/scopes/analyser.js';
import type { Binding, Scope } from '../../frontends/eloquent/scopes/binding.js';
import type { Environment } from '../../frontends/eloquent/scopes/environment.js';
import type { ScopeObserver } from '../../frontends/eloquent/scopes/observer.js';
import { builtins } from '../../frontends/eloquent/translate/builtins-all.js';
import type { FrontEndOptions } from '../../frontends/front-end.js';
import { hasOpenBracket } from '../../frontends/lisp/brackets.js';
import { Diagnostics } from '../../source/diagnostics.js';
import type { SourceFile, Span } from '../../source/source-file.js';
import {
  type Definition,
  distinct,
  holds,
  keyOfFile,
  keyOfSpan,
  type Mention,
  type Survey,
  textAt,
} from '../survey.js';
import { Definitions, predefined } from './definitions.js';
import { codeWithin, namesBoundBy } from './syntax.js';

const keywords = token.tokens
  .filter(({ CATEGORIES }) => CATEGORIES?.includes(token.Keyword))
  .map(({ LABEL }) => LABEL!);

interface Region {
  readonly span: Span;
  readonly scope: Scope;
}

export function surveyEloquent(main: SourceFile, options: FrontEndOptions): Survey {
  const [regions, uses]: Region[][] = [[], []];
  const macros = new Map<Binding, { rules: Token; span: Span }>();
  const observer: ScopeObserver = {
    scope: (scope, span) => regions.push({ span, scope }),
    use: ({ span, marks }, scope) => marks || uses.push({ span, scope }),
    macro: (binding, rules, span) => macros.set(binding, { rules, span }),
  };
  const diagnostics = new Diagnostics();
  let program!: Program;
  let analyser!: ScopeAnalyser;
  const onAnalysed: AnalyseOptions['onAnalysed'] = (...found) => ([program, analyser] = found);
  const analysed = analyseEloquent(main, { ...options, builtins, tolerant: true, observer, onAnalysed }, diagnostics);
  const { environment } = analyser;
  const definitions = new Definitions(program, analyser, new Map([...macros].map(([each, { span }]) => [each, span])));

  let mentions: Mention[] | undefined;
  return {
    // Errors are wanted after every change, and mentions only for a request.
    get mentions() {
      return (mentions ??= mentionsIn(main, environment, definitions, macros));
    },
    error: diagnostics.all.find(({ severity }) => severity === 'error'),
    translate:
      analysed &&
      ((more) => {
        for (const diagnostic of diagnostics.all) more.add(diagnostic);
        return translateAnalysed(analysed, options, more);
      }),
    visibleAt(file, offset) {
      const scope = innermost(uses, file, offset) ?? innermost(regions, file, offset) ?? environment.topLevel;
      const own = bindingsSeenFrom(scope, file, offset).map((binding) => definitions.of(binding));
      return distinct([...own, ...predefinedIn(environment)], ({ name }) => name);
    },
  };
}

function mentionsIn(
  main: SourceFile,
  environment: Environment,
  definitions: Definitions,
  macros: ReadonlyMap<Binding, { readonly rules: Token }>,
): Mention[] {
  const mentions = [...definitions.recordNames];
  for (const [{ text, span }, binding] of environment.variables) {
    // A name that a predefined form has made up has the span of something else.
    const isWritten = (span.file === main || !span.file.bundled) && textAt(span) === text;
    if (isWritten) mentions.push({ span, definition: definitions.of(binding) });
  }
  const expanded = new Set(macros.size > 0 ? mentions.map(({ span }) => keyOfSpan(span)) : []);
  for (const [macro, { rules }] of macros) {
    const meaningOf = (word: Token): Definition | undefined => {
      const binding = expanded.has(keyOfSpan(spanOf(word))) ? undefined : environment.lookUp(nameOf(word), macro.scope);
      return binding && definitions.of(binding);
    };
    if (!rules.step) for (const mention of mentionsInRules(rules, meaningOf)) mentions.push(mention);
  }
  return mentions;
}

/**
 * The names in a `syntax-rules` that no expansion shows: the pattern variables, and the free names of rules that have
 * not been used.
 */
function mentionsInRules(form: Token, meaningOf: (word: Token) => Definition | undefined): Mention[] {
  const [keyword, literalList, ...rules] = itemsOf(form) ?? [];
  const literals = (literalList && itemsOf(literalList)) ?? [];
  const mentions: Mention[] = [];
  const mention = (word: Token, definition: Definition | undefined): unknown =>
    definition && mentions.push({ span: spanOf(word), definition });
  if (keyword && isName(keyword)) mention(keyword, meaningOf(keyword));
  for (const [pattern, ...templates] of rules.map((rule) => itemsOf(rule) ?? [])) {
    const variables = new Map<string, Definition>();
    for (const word of formsWithin((pattern && itemsOf(pattern)?.slice(1)) ?? [])) {
      const { image: name } = word;
      if (!isName(word) || literals.some(({ image }) => image === name)) continue;
      const describe = (): { call: string; text: string } => ({ call: name, text: 'A pattern variable.' });
      if (!variables.has(name)) variables.set(name, { name, kind: 'variable', place: spanOf(word), describe });
      mention(word, variables.get(name));
    }
    const code = new Set(codeWithin(templates));
    const bound = new Set([...code].flatMap(namesBoundBy).map(({ image }) => image));
    for (const word of [...formsWithin(templates)].filter(isName)) {
      const isFree = code.has(word) && !bound.has(word.image);
      mention(word, variables.get(word.image) ?? (isFree ? meaningOf(word) : undefined));
    }
  }
  return mentions;
}

function innermost(regions: readonly Region[], file: SourceFile, offset: number): Scope | undefined {
  const depthOf = (scope: Scope): number => {
    let depth = 0;
    for (let outer = scope.parent; outer; outer = outer.parent) depth++;
    return depth;
  };
  // The cursor has left a list once it is after the closing bracket.
  const isInside = ({ span }: Region): boolean =>
    holds(span, file, offset) &&
    (offset < span.end || file.text[offset - 1] !== ')' || hasOpenBracket(scan(textAt(span), token)));
  return regions
    .filter(isInside)
    .map(({ scope }) => ({ scope, depth: depthOf(scope) }))
    .sort((a, b) => b.depth - a.depth)[0]?.scope;
}

/** Direct code sees a definition only after it, and the code in a lambda sees all those around. */
function bindingsSeenFrom(inner: Scope, file: SourceFile, offset: number): Binding[] {
  const isAhead = ({ role, declaration, scope }: Binding): boolean =>
    (role === 'definition' || role === 'macro') &&
    scope.level === inner.level &&
    declaration!.span.end >= offset &&
    keyOfFile(declaration!.span.file) === keyOfFile(file);
  const seen: Binding[] = [];
  for (let scope: Scope | undefined = inner; scope; scope = scope.parent)
    for (const binding of scope.bindings.values()) seen.push(binding);
  return seen.filter((binding) => !binding.marks && !isInternal(binding.name) && !isAhead(binding));
}

function predefinedIn(environment: Environment): Definition[] {
  return [...keywords, ...environment.predefined.usableNames()].map(predefined);
}
