/**
 * The cells through which the evaluators of HLisp and PREVSL talk with a host. They lie below the symbols, where the
 * runtime has nothing. An image needs no host: with all of them 0 it runs the forms in its drive, and halts.
 */
export const Mailbox = {
  /** The address of the table of symbols' names. script.h5asm sets this cell and the next. */
  NAMES: 0,
  /** The address of the table of top-level forms, whose first cell is their number. */
  FORMS: 1,
  /** Which of them is being evaluated, counted from 1. */
  FORM: 2,
  /** Set by a REPL, where even a definition has its value printed. */
  INTERACTIVE: 3,
  /** Set by a REPL while no values are to be printed. */
  QUIET: 4,
  /** Set by the machine once it may hold on to a part of a form. */
  KEEPS_TEXT: 5,
  /** Set by the machine once it may go back to a form that it has been through. */
  KEEPS_FORMS: 6,
  /** The address after the message of an error, or 0 if there is none. */
  MESSAGE_END: 7,
  /** The message in UTF-8, a byte to a cell. */
  MESSAGE: 8,
  MESSAGE_LIMIT: 0x100,
} as const;
