/** Serves the playground's files, and no others, to this computer alone. */
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { decimalOption, UsageError } from '../arguments.js';
import type { Context } from '../command.js';
import { writeStandardOutput } from '../streams.js';
import { describeError } from '../system-errors.js';
import { builtPath } from './files.js';

const LOOPBACK = '127.0.0.1';
const USUAL_PORT = 8055;
const LAST_PORT = 0xffff;

const types = new Map([
  ['.html', 'text/html'],
  ['.js', 'text/javascript'],
  ['.css', 'text/css'],
]);

/** A browser keeps saved work by address, so a port that is taken is an error, and no other is tried. */
export async function servePlayground(portText: string | undefined, { diagnostics }: Context): Promise<void> {
  const port = portText === undefined ? USUAL_PORT : decimalOption('port', portText);
  if (port > LAST_PORT) throw new UsageError(`--port must be from 0 to ${LAST_PORT}`);
  const folder = builtPath('playground');
  const server = createServer(
    serving(new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(join(folder, name))]))),
  );
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    return diagnostics.error('cannot-serve', undefined, `cannot serve on port ${port}: ${describeError(error)}`, {
      fix: `if the playground is running already, open http://${LOOPBACK}:${port}/; otherwise choose a --port`,
    });
  }
  const address = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  writeStandardOutput(`The playground is at ${address} until you press Ctrl-C.\n`);
}

function serving(files: ReadonlyMap<string, Uint8Array>): RequestListener {
  return ({ method, url = '' }, response) => {
    const path = url.replace(/\?.*/, '').replace(/^\/$/, '/index.html');
    const file = files.get(path);
    const type = (file && types.get(extname(path))) ?? 'text/plain';
    response.setHeader('Content-Type', `${type}; charset=utf-8`);
    response.setHeader('Cache-Control', 'no-cache');
    response.setHeader('X-Content-Type-Options', 'nosniff');
    if (method !== 'GET' && method !== 'HEAD') response.writeHead(405, { Allow: 'GET, HEAD' }).end();
    else if (file) response.end(file);
    else response.writeHead(404).end('The playground has no such file.\n');
  };
}
