/** Apart from the other steps, so that a command that only reads images does not load a parser. */
export { disassemble, guessTarget } from '../assembler/disassembler.js';
