import {
  type BaseParser,
  getLookaheadPaths,
  type ILookaheadStrategy,
  type IOrAlt,
  type IToken,
  LLkLookaheadStrategy,
  tokenMatcher,
  type TokenType,
} from 'chevrotain';

type Options<Method extends 'buildLookaheadForAlternation' | 'buildLookaheadForOptional'> = Parameters<
  ILookaheadStrategy[Method]
>[0];

/** What Chevrotain's own lookahead functions use of the parser that they are called on. */
type Peeking = BaseParser & { LA_FAST(distance: number): IToken };

/**
 * Works out each decision of a grammar when it is first met, since a short program meets few, and then takes it in one
 * step for each token that it depends on, where Chevrotain would try each path in turn.
 */
export class LazyLookahead extends LLkLookaheadStrategy {
  override buildLookaheadForAlternation(
    options: Options<'buildLookaheadForAlternation'>,
  ): (alternatives?: IOrAlt<unknown>[]) => number | undefined {
    if (options.hasPredicates) return super.buildLookaheadForAlternation(options);
    const { prodOccurrence: occurrence, rule, maxLookahead } = options;
    const paths = (): Path[] =>
      getLookaheadPaths({ occurrence, rule, maxLookahead, prodType: 'Alternation' }).flatMap((ways, alternative) =>
        ways.map((rest) => ({ alternative, rest })),
      );
    let root: Choice | undefined;
    return function (this: BaseParser) {
      let choice = (root ??= new Choice(paths()));
      for (let distance = 1; choice.isOpen; distance++) {
        const token = (this as Peeking).LA_FAST(distance);
        choice = choice.next[token.tokenTypeIdx] ??= choice.after(token);
      }
      return choice.alternative;
    };
  }

  override buildLookaheadForOptional(options: Options<'buildLookaheadForOptional'>): () => boolean {
    const build = (): (() => boolean) => super.buildLookaheadForOptional(options);
    let decide: (() => boolean) | undefined;
    return function (this: BaseParser) {
      return (decide ??= build()).call(this);
    };
  }
}

/** The tokens that have yet to follow for an alternative to be taken. */
interface Path {
  readonly alternative: number;
  readonly rest: readonly TokenType[];
}

/** The paths that agree with the tokens so far. The first that is complete wins. */
class Choice {
  readonly isOpen: boolean;
  readonly alternative: number | undefined;
  /** By the type of the next token. */
  readonly next: (Choice | undefined)[] = [];

  constructor(private readonly paths: readonly Path[]) {
    this.isOpen = paths.length > 0 && paths[0].rest.length > 0;
    this.alternative = paths.at(0)?.alternative;
  }

  after(token: IToken): Choice {
    const agreeing = this.paths.filter(({ rest }) => rest.length === 0 || tokenMatcher(token, rest[0]));
    return new Choice(agreeing.map(({ alternative, rest }) => ({ alternative, rest: rest.slice(1) })));
  }
}
