import { type BaseParser, type ILookaheadStrategy, type IOrAlt, LLkLookaheadStrategy } from 'chevrotain';

type Options<Method extends 'buildLookaheadForAlternation' | 'buildLookaheadForOptional'> = Parameters<
  ILookaheadStrategy[Method]
>[0];

type Choice = (alternatives?: IOrAlt<unknown>[]) => number | undefined;

/** Works out each decision of a grammar when it is first met. A short program meets few, and starts sooner. */
export class LazyLookahead extends LLkLookaheadStrategy {
  override buildLookaheadForAlternation(options: Options<'buildLookaheadForAlternation'>): Choice {
    const build = (): Choice => super.buildLookaheadForAlternation(options);
    let decide: Choice | undefined;
    return function (this: BaseParser, alternatives) {
      return (decide ??= build()).call(this, alternatives);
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
