/** The package has no types. These are the parts that we use. */
declare module 'railroad-diagrams' {
  export interface Drawing {
    /** As SVG. */
    toString(): string;
  }

  const railroad: {
    Diagram(...items: Drawing[]): Drawing;
    Sequence(...items: Drawing[]): Drawing;
    Choice(straight: number, ...items: Drawing[]): Drawing;
    Optional(item: Drawing): Drawing;
    OneOrMore(item: Drawing, separator?: Drawing): Drawing;
    ZeroOrMore(item: Drawing, separator?: Drawing): Drawing;
    Terminal(text: string): Drawing;
    NonTerminal(text: string): Drawing;
    Comment(text: string): Drawing;
    Skip(): Drawing;
  };
  export default railroad;
}
