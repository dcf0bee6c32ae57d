import { spawn } from 'node:child_process';
import { createProtocolConnection } from 'vscode-languageserver/node';

/** Starts the built server, and gives a connection to it. */
export async function startServer(parameters = {}, script = 'dist/bin/h5lsp.cjs') {
  const child = spawn(process.execPath, [script, '--stdio']);
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const [latest, waiting] = [new Map(), new Set()];
  connection.onNotification('textDocument/publishDiagnostics', (published) => {
    latest.set(published.uri, published);
    for (const check of waiting) check();
  });
  connection.listen();
  await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {}, ...parameters });
  await connection.sendNotification('initialized', {});
  const exited = new Promise((resolve) => child.on('exit', resolve));
  return {
    child,
    connection,
    open: (uri, text, languageId = 'eloquent') =>
      connection.sendNotification('textDocument/didOpen', { textDocument: { uri, text, languageId, version: 1 } }),
    change: (uri, version, change) =>
      connection.sendNotification('textDocument/didChange', {
        textDocument: { uri, version },
        contentChanges: [change],
      }),
    ask: (method, uri, more = {}) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, ...more }),
    /** Waits for diagnostics that `isWanted` accepts. */
    diagnostics: (uri, isWanted = () => true) =>
      new Promise((resolve) => {
        const check = () =>
          latest.has(uri) && isWanted(latest.get(uri)) && (waiting.delete(check), resolve(latest.get(uri).diagnostics));
        waiting.add(check);
        check();
      }),
    /** Gives the exit code. */
    async stop() {
      await connection.sendRequest('shutdown');
      await connection.sendNotification('exit');
      return exited;
    },
  };
}
