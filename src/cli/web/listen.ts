/** A web server for this computer alone. */
import { once } from 'node:events';
import { createServer, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Diagnostics } from '../../source/diagnostics.js';
import { decimalOption, UsageError } from '../arguments.js';
import { describeError } from '../system-errors.js';

const LOOPBACK = '127.0.0.1';
const LAST_PORT = 0xffff;

export interface Site {
  /** As in "the playground". */
  readonly name: string;
  readonly usualPort: number;
  /** Answers a request for the path, or gives false if the site has no such file. */
  answer(path: string, response: ServerResponse): boolean;
}

export function setType(response: ServerResponse, type: string): ServerResponse {
  return response.setHeader('Content-Type', `${type}; charset=utf-8`);
}

/** A browser keeps work and saves by address, so a port that is taken is an error, and no other is tried. */
export async function listen(
  site: Site,
  portText: string | undefined,
  diagnostics: Diagnostics,
): Promise<{ readonly server: Server; readonly address: string } | undefined> {
  const port = portText === undefined ? site.usualPort : decimalOption('port', portText);
  if (port > LAST_PORT) throw new UsageError(`--port must be from 0 to ${LAST_PORT}`);
  const server = createServer(({ method, url = '' }, response) => {
    setType(response, 'text/plain');
    response.setHeader('Cache-Control', 'no-cache');
    response.setHeader('X-Content-Type-Options', 'nosniff');
    const path = url.replace(/\?.*/, '').replace(/^\/$/, '/index.html');
    if (method !== 'GET' && method !== 'HEAD') response.writeHead(405, { Allow: 'GET, HEAD' }).end();
    else if (!site.answer(path, response)) response.writeHead(404).end('There is no such file.\n');
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    diagnostics.error('cannot-serve', undefined, `cannot serve on port ${port}: ${describeError(error)}`, {
      fix: `if ${site.name} is running already, open http://${LOOPBACK}:${port}/; otherwise choose a --port`,
    });
    return undefined;
  }
  return { server, address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/` };
}
