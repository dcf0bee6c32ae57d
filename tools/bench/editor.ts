/** Times the built language server from outside, as an editor sees it, while a program of 2,000 lines is typed in. */
import { spawn } from 'node:child_process';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { largeProgram } from './large-program.js';
import { ours, row } from './timing.js';

/** In milliseconds. */
const LIMITS = { errors: 200, hover: 50, completion: 50 };
const ROUNDS = 21;

/** Prints the figures, and gives whether all are met. */
export async function benchEditor(): Promise<boolean> {
  const [command, ...operands] = ours('h5lsp');
  const server = spawn(command, operands);
  const connection = createProtocolConnection(server.stdout, server.stdin);
  let onPublished = (): void => {};
  connection.onNotification('textDocument/publishDiagnostics', () => onPublished());
  connection.listen();
  const published = (): Promise<void> => new Promise((resolve) => (onPublished = resolve));

  const [uri, text] = ['untitled:large', largeProgram(500)];
  const line = text.split('\n').length - 1;
  let version = 1;
  await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
  const opened = { textDocument: { uri, text, version, languageId: 'eloquent' } };
  await Promise.all([published(), connection.sendNotification('textDocument/didOpen', opened)]);

  const ask = async (method: string): Promise<void> => {
    const answer = await connection.sendRequest(method, {
      textDocument: { uri },
      position: { line, character: 5 + String(version).length },
    });
    if (!answer) throw new Error(`${method} has no answer`);
  };

  /** Changes the name in the last line. Gives when the change was sent, and a promise of its errors. */
  async function type(): Promise<{ started: number; checked: Promise<void> }> {
    const range = { start: { line, character: 0 }, end: { line: line + 1, character: 0 } };
    const contentChanges = [{ range, text: `(step${++version} 1 2)` }];
    const [started, checked] = [performance.now(), published()];
    await connection.sendNotification('textDocument/didChange', { textDocument: { uri, version }, contentChanges });
    return { started, checked };
  }

  const times: Record<keyof typeof LIMITS, number[]> = { errors: [], hover: [], completion: [] };
  const time = async (name: keyof typeof LIMITS, answer: Promise<void>, started = performance.now()): Promise<void> => {
    await answer;
    times[name].push(performance.now() - started);
  };
  // Hover is asked once the errors have come, and completion straight after a keystroke.
  for (let round = 0; round < ROUNDS; round++) {
    const change = await type();
    await time('errors', change.checked, change.started);
    await time('hover', ask('textDocument/hover'));
    const keystroke = await type();
    await time('completion', ask('textDocument/completion'), keystroke.started);
    await keystroke.checked;
  }
  server.kill();

  row('editing', 'median (ms)', 'best', 'limit');
  const verdicts = (Object.keys(LIMITS) as (keyof typeof LIMITS)[]).map((name) => {
    const sorted = times[name].sort((a, b) => a - b);
    row(name, ...[sorted[ROUNDS >> 1], sorted[0], LIMITS[name]].map((each) => each.toFixed(0)));
    return sorted[ROUNDS >> 1] <= LIMITS[name];
  });
  return verdicts.every(Boolean);
}
