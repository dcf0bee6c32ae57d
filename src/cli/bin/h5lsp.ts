import { UsageError } from '../arguments.js';
import { runCommand } from '../command.js';

void runCommand({
  name: 'h5lsp',
  usage: '[options]',
  summary: 'The language server for Eloquent, assembly and the other Lisps. An editor starts it, and speaks LSP to it.',
  examples: [['h5lsp --stdio', 'The command to give your editor']],
  options: {
    stdio: { type: 'boolean', describe: 'Speak on standard input and output, as it does anyway' },
    I: { type: 'string', array: true, describe: 'Look for included files in DIR too' },
    // Some clients add this. The protocol's library reads it, and ends the server when that process has gone.
    clientProcessId: { type: 'string', hidden: true },
  },
  async run({ I = [] }, { inputs }) {
    if (inputs.length > 0) throw new UsageError('h5lsp takes no files: the editor opens them');
    (await import('../editor/language-server.js')).serve(I);
  },
});
