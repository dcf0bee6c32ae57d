/**
 * How fLisp's values lie in memory, for its front end and the debugger.
 *
 * A number whose type is known is two words, the low one first. Any other value is nil for null, or a record whose tag
 * gives its type:
 *
 *     a number            raw: low, high
 *     a function          raw, without fields: each function has a tag of its own
 *     a string, a vector  DATA, and for a vector of anything but numbers, OBJECTS
 *
 * DATA is a raw record: the length, then a cell for each byte or two for each number. OBJECTS is a record with a field
 * for each element. Both have room to spare, and are replaced when that runs out, which all who share the value see.
 */
export const SequenceField = { DATA: 0, OBJECTS: 1 } as const;
export const DataField = { LENGTH: 0, CELLS: 1 } as const;

export type NumberType = 'int' | 'fix' | 'float';

export function isNumber(type: string | undefined): type is NumberType {
  return type === 'int' || type === 'fix' || type === 'float';
}

/**
 * A variable that holds a number is several to the debugger: `x.int`, `x.fix` or `x.float` is the low word, and these are
 * the others. `x.type` says which type an untyped variable has been given.
 */
export const numberParts = ['high', 'present'] as const;

export function parsePartName(text: string): { name: string; part?: string } {
  const [, name = text, part] = /^(.+)\.(int|fix|float|low|high|present|type)$/.exec(text) ?? [];
  return { name, part };
}

/**
 * The kinds of the notes that give a tag's type; the three cells of a program's value if that is a number; and a
 * function's name, the type of its result if that is a number, and how many words the result has.
 */
export const Note = { TYPE: 'flisp-type', VALUE: 'flisp-value', RESULT: 'flisp-result' } as const;
