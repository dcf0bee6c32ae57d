import {
  type CstNode,
  CstParser,
  EOF,
  isRecognitionException,
  type IToken,
  tokenMatcher,
  type TokenType,
} from 'chevrotain';
import { Close, lastToken, Nested } from './brackets.js';

export type Rule = () => CstNode;

/** A token, and the rule that met it. */
export interface Encounter {
  readonly token: IToken;
  readonly rule: Rule;
}

export interface Parsed {
  /** Absent if the parser gave up. */
  readonly tree: CstNode | undefined;
  /** The `Nested` tokens in the tree. Each is to be parsed by the rule that met it. */
  readonly nested: readonly Encounter[];
  /** The first token of each form that its rule could not parse. Such a form's node has no children. */
  readonly malformed: readonly Encounter[];
}

/** Each failure costs Chevrotain a search of the grammar, and nobody reads this many. */
export const MAX_MALFORMED = 200;

/** What the parsers of bracketed languages share: lists parsed in pieces, and recovery at the matching bracket. */
export abstract class LispParser extends CstParser {
  private nested: Encounter[] = [];
  private malformed: Encounter[] = [];

  constructor(tokens: readonly TokenType[], validate: boolean) {
    super([Nested, ...tokens], { maxLookahead: 1, skipValidations: !validate });
  }

  parse(tokens: IToken[], rule: Rule): Parsed {
    this.input = tokens;
    this.nested = [];
    this.malformed = [];
    const tree: CstNode | undefined = rule.call(this);
    const { nested, malformed, errors } = this;
    if (tree && errors.length === 0) return { tree, nested, malformed };
    if (malformed.length === 0) return { tree: undefined, nested: [], malformed: [{ token: errors[0].token, rule }] };
    return { tree, nested: tree ? nested : [], malformed };
  }

  /** Accepts a list that was cut out. Each rule for a list that may hold lists needs this as an alternative. */
  protected consumeNested(rule: Rule): void {
    const token = this.CONSUME(Nested);
    this.ACTION(() => this.nested.push({ token, rule }));
  }

  /**
   * Runs `body`, the whole of `rule`. If it fails, the form is noted and skipped. Where no form starts, as at a closing
   * bracket or at `punctuation`, the fault is that of the form around it.
   */
  protected recovering(rule: Rule, punctuation: readonly TokenType[], body: () => void): void {
    if (this.RECORDING_PHASE) return body();
    const token = this.LA(1);
    const nestedBefore = this.nested.length;
    try {
      body();
    } catch (error) {
      const startsForm = ![Close, EOF, ...punctuation].some((type) => tokenMatcher(token, type));
      const isSyntaxError = error instanceof Error && isRecognitionException(error);
      if (!isSyntaxError || !startsForm || this.malformed.length >= MAX_MALFORMED) throw error;
      this.malformed.push({ token, rule });
      this.nested.length = nestedBefore;
      while (this.LA(1).startOffset <= lastToken(token).startOffset) this.SKIP_TOKEN();
    }
  }
}
