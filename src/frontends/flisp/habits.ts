/** Words from other languages, and what to write in their place. */
const advice: readonly (readonly [words: string, fix: string])[] = [
  ['== eq equal', 'compare with (= a b)'],
  ['!= <> /=', 'write (! (= a b))'],
  ['not', 'write (! x)'],
  ['&&', 'write (and a b)'],
  ['||', 'write (or a b)'],
  ['mod', 'write (% a b)'],
  ['true false', 'write 1 for true and 0 for false'],
  ['null nil', 'null has no literal: test for it with (is:null x), and take it from a variable made with (let none)'],
  ['set set! setq assign', 'assign with (name value), or to a string, vector or function with (*name value)'],
  [
    'define defun def lambda',
    'make a function with (fn (name parameter ...) form ...), a variable with (let name value)',
  ],
  ['return', 'a function yields the value of its last form'],
  ['for do', 'the one loop is (while condition form ...)'],
  ['begin progn', 'the body of an if, else, while or fn takes any number of forms as it is'],
  ['print display', 'write (write x), after (import console)'],
  ['length', 'write (len x)'],
];

export const habits: ReadonlyMap<string, string> = new Map(
  advice.flatMap(([words, fix]) => words.split(' ').map((word) => [word, fix] as const)),
);
