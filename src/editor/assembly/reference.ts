/** What each instruction and directive does, in a line. docs/low-level/ has the whole story. */
import { findHead } from '../../assembler/expand/expander.js';
import type { Reference } from '../../library/reference.js';
import type { SourceFile, Span } from '../../source/source-file.js';

/** Each key is a statement with its operands. Further spellings of its name follow after bars. */
const table: Readonly<Record<string, string>> = {
  halt: 'Ends the run.',
  'jmp TARGET': 'Goes to an address. `jmp *CELL` goes to the address that the cell holds.',
  'jz LABEL': 'Jumps if the zero flag is 0, which it is after a result of 0. It becomes a `skpz` or a `skmz`.',
  'skpz COUNT': 'If the zero flag is 0, passes over the next `COUNT` instructions.',
  'skmz COUNT': 'If the zero flag is 0, goes back by `COUNT` + 1 instructions.',
  'set DESTINATION SOURCE': 'Copies the source to the destination. The flags stay as they are.',
  'add DESTINATION SOURCE': 'Adds the source to the destination. Sets the zero and carry flags.',
  'sub DESTINATION SOURCE': 'Subtracts the source from the destination. Sets the zero and carry flags.',
  'and DESTINATION SOURCE': 'Keeps the bits of the destination that the source has. Sets the zero flag.',
  'or DESTINATION SOURCE': 'Sets the bits of the destination that the source has. Sets the zero flag.',
  'xor DESTINATION SOURCE': 'Flips the bits of the destination that the source has. Sets the zero flag.',
  'shift DESTINATION AMOUNT': 'Shifts left by 0 to F, or for 10 to 1F right by 10 less. Sets the zero flag.',
  'cmp FIRST SECOND': 'Sets the zero flag to 0 if they are equal, and the carry flag to 1 if the first is below.',
  'func ID': 'Makes what follows the subroutine `ID`, and goes on after the next `ret`.',
  'ret ID STACK': 'Returns from a subroutine, by the stack that `STACK` describes.',
  'call ID STACK': 'Calls the subroutine `ID`, and keeps the return address on the stack that `STACK` describes.',
  'frame DESTINATION STACK': 'Copies the pointer of the stack that `STACK` describes.',
  '.inst TYPE, OPCODE, FIRST, SECOND': 'An instruction by its four fields, unchecked.',

  '.equ NAME, VALUE': 'Defines a constant.',
  '.set NAME, VALUE': 'Defines a name, or gives it a new value for the lines below.',
  '.export NAME, …': 'Lets other files use these names.',
  '.import|.extern NAME, …': 'Takes these names from other files, unless this one defines them.',
  '.global|.globl NAME, …': 'Exports the names that this file defines, and imports the others.',

  '.section NAME, KIND, ATTRIBUTE, …': 'Begins or continues a section. Its kind is `code`, `drive` or `ram`.',
  '.text|.code': 'Continues in the section of instructions.',
  '.data|.rodata|.drive': 'Continues in the section of read-only data.',
  '.bss|.ram': 'Continues in the section of variables, which start as 0.',
  '.graphics': "Continues in the section of the Gear's graphics ROM.",
  '.reserve FIRST, LAST': 'Keeps the linker out of cells that the program uses by number.',
  '.target h5vm|gear|any': 'Names the memory map.',
  '.device NAME, …': "Says which of the Gear's devices the program uses.",
  '.io hex|text': 'Sets how `h5run` shows output and reads input.',

  '.word VALUE, …': 'Stores values of 16 bits, one to a cell.',
  '.byte VALUE, …': 'Stores values of 8 bits, one to a cell.',
  '.ascii "TEXT", …': 'Stores the bytes of strings, one to a cell.',
  '.asciz|.string "TEXT", …': 'Stores the bytes of strings, one to a cell, with a 0 after each string.',
  '.space|.skip|.zero COUNT, VALUE': 'Makes room for cells. The value is optional, and not for RAM.',
  '.incbin "FILE", SKIP, COUNT': "Stores a file's bytes, one to a cell. `SKIP` and `COUNT` are optional.",
  '.incwords "FILE", SKIP, COUNT': "Stores a file's bytes, two to a cell with the low byte first.",

  '.assert CONDITION, "MESSAGE"': 'Fails the build unless the condition holds, at link time if need be.',
  '.error "TEXT"': 'Fails the build with this message.',
  '.warning "TEXT"': 'Reports this warning.',

  '.include "FILE"': 'Reads a file, from beside this one or else from the folders of `-I`.',
  '.macro NAME PARAMETER, …': 'Defines a macro, up to `.endm`. In its body, `\\name` is the text of an argument.',
  '.endm': 'Ends a macro.',
  '.exitm': 'Leaves a macro early.',
  '.rept COUNT': 'Repeats the lines up to `.endr`.',
  '.irp PARAMETER, VALUE, …': 'Repeats the lines up to `.endr`, once for each value.',
  '.endr': 'Ends a repetition.',
  '.if|.ifne EXPRESSION': 'Assembles the lines that follow if the expression is not 0.',
  '.ifeq EXPRESSION': 'Assembles the lines that follow if the expression is 0.',
  '.ifdef NAME': 'Assembles the lines that follow if the name is defined so far.',
  '.ifndef NAME': 'Assembles the lines that follow unless the name is defined so far.',
  '.ifb TEXT': 'Assembles the lines that follow if the text is blank.',
  '.ifnb TEXT': 'Assembles the lines that follow unless the text is blank.',
  '.elseif EXPRESSION': 'Starts another arm, which is taken if none before it was and the expression is not 0.',
  '.else': 'Starts the arm that is taken if no other was.',
  '.endif': 'Ends a conditional.',

  '.file N "NAME"': "For a compiler's output: the name of a source.",
  '.source N LINE "TEXT"': "For a compiler's output: the text of a line of a source.",
  '.scope N "NAME"': "For a compiler's output: a procedure, or an inlined copy of one.",
  '.loc FILE LINE COLUMN SCOPE': "For a compiler's output: where the instructions from here on come from.",
  '.note KIND OPERAND …': 'Attaches values and strings to the next instruction, for the debugger.',
};

const references: ReadonlyMap<string, Reference> = new Map(
  Object.entries(table).flatMap(([key, text]) => {
    const [names] = key.split(' ');
    return names.split('|').map((name) => [name, { call: name + key.slice(names.length), text }] as const);
  }),
);

/** The reference for the instruction or directive whose name is at `offset`. */
export function describeStatementAt(file: SourceFile, offset: number): (Reference & { span: Span }) | undefined {
  const start = offset === 0 ? 0 : file.text.lastIndexOf('\n', offset - 1) + 1;
  const head = findHead(file.line(file.position(offset).line));
  const reference = head && references.get(head.name.toLowerCase());
  const span = head && file.span(start + head.start, start + head.end);
  return reference && span && span.start <= offset && offset <= span.end ? { ...reference, span } : undefined;
}
