import { sourceLanguages } from '../../editor/languages.js';
import { runCommand } from '../command.js';
import { formatFiles } from '../editor/format-files.js';

void runCommand({
  name: 'h5fmt',
  usage: '[options] FILE...',
  summary: 'Settles the indentation and spacing of Lisp and assembly, in place. It keeps line breaks and comments.',
  examples: [
    ['h5fmt game.h5elq sprites.h5asm', 'Format two files'],
    ['h5fmt --check *.h5elq', 'List the files that would change'],
    ['h5fmt --lang flisp - < prog.fl', 'Print the result'],
  ],
  options: {
    check: { type: 'boolean', describe: 'Change nothing; list the files that would change, and then exit with 1' },
    lang: { type: 'string', choices: sourceLanguages, describe: 'By default from the ending; for -, eloquent' },
  },
  run: formatFiles,
});
