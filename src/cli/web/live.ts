/** `--serve`: plays each new build in the browser. The page follows a stream of server-sent events. */
import type { ServerResponse } from 'node:http';
import { parse } from 'node:path';
import type { Linked } from '../../pipeline/assembly.js';
import { renderDiagnostics } from '../../source/render.js';
import type { Context } from '../command.js';
import { writeStandardOutput } from '../streams.js';
import { watch } from '../watch/watch.js';
import { pageWriter } from './files.js';
import { listen, setType, type Site } from './listen.js';

/** Another site could point a name of its own at this address, and so read the source in messages. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;
const RECONNECT_MILLISECONDS = 500;

class LiveSite implements Site {
  readonly name = 'the game';
  readonly usualPort = 8056;
  private readonly followers = new Set<ServerResponse>();
  /** The last event of each kind, for a page that opens later. */
  private readonly latest = new Map<string, string>();

  constructor(private readonly page: string) {}

  answer(path: string, response: ServerResponse): boolean {
    if (!OWN_HOST.test(response.req.headers.host ?? '')) response.writeHead(403).end('Open it as 127.0.0.1.\n');
    else if (path === '/index.html') setType(response, 'text/html').end(this.page);
    else if (path === '/builds') this.follow(response);
    else return false;
    return true;
  }

  /** `json` has no line break. */
  announce(kind: 'program' | 'problems', json: string): void {
    const event = `event: ${kind}\ndata: ${json}\n\n`;
    this.latest.set(kind, event);
    for (const follower of this.followers) follower.write(event);
  }

  private follow(response: ServerResponse): void {
    setType(response, 'text/event-stream').write(`retry: ${RECONNECT_MILLISECONDS}\n\n`);
    for (const event of this.latest.values()) response.write(event);
    this.followers.add(response.on('close', () => this.followers.delete(response)));
  }
}

export async function serveLive(
  port: string | undefined,
  context: Context,
  build: (context: Context) => Linked | undefined,
): Promise<void> {
  const { livePage, liveProgram } = pageWriter();
  const site = new LiveSite(livePage(context.inputs.length > 0 ? parse(context.inputs[0]).name : 'a'));
  const listening = await listen(site, port, context.diagnostics);
  if (!listening) return;
  writeStandardOutput(`The program plays at ${listening.address} until you press Ctrl-C.\n`);
  try {
    await watch(context, (round) => {
      const program = build(round);
      if (program) site.announce('program', liveProgram(program));
      site.announce('problems', JSON.stringify(program ? '' : renderDiagnostics(round.diagnostics.all)));
    });
  } finally {
    listening.server.close().closeAllConnections();
  }
}
