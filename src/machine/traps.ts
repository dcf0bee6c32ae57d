/** The run-time errors. A program reports one by writing its code, through a pointer, to the error register. */
export const traps = {
  type: { code: 1, meaning: 'an operand of the wrong kind' },
  arity: { code: 2, meaning: 'the wrong number of arguments' },
  'not-procedure': { code: 3, meaning: 'a call of something that is not a procedure' },
  'out-of-memory': { code: 4, meaning: 'the heap is full' },
  'stack-overflow': { code: 5, meaning: 'the recursion is too deep' },
  undefined: { code: 6, meaning: 'a variable was used before its definition ran' },
  'reserved-address': { code: 7, meaning: "the cell is one of the runtime's" },
  'wrong-drive': { code: 8, meaning: "the drive or the graphics ROM is missing, or is another program's" },
  range: { code: 9, meaning: 'a number or index is out of range' },
  'zero-divisor': { code: 10, meaning: 'a division by zero' },
  error: { code: 11, meaning: 'the program reported an error' },
} as const;

export type TrapName = keyof typeof traps;

export const trapNames = Object.keys(traps) as readonly TrapName[];

/** The name of the trap that a write of `value` reports. Its high byte is free for detail. */
export function trapNamed(value: number): TrapName | undefined {
  return trapNames.find((name) => traps[name].code === (value & 0xff));
}
