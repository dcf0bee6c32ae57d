/** Serves the playground's files, and no others. */
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import type { Context } from '../command.js';
import { writeStandardOutput } from '../streams.js';
import { builtPath } from './files.js';
import { listen, setType, type Site } from './listen.js';

const types = new Map([
  ['.html', 'text/html'],
  ['.js', 'text/javascript'],
  ['.css', 'text/css'],
]);

export async function servePlayground(port: string | undefined, { diagnostics }: Context): Promise<void> {
  const folder = builtPath('playground');
  const files = new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(join(folder, name))]));
  const site: Site = {
    name: 'the playground',
    usualPort: 8055,
    answer(path, response) {
      const file = files.get(path);
      if (file) setType(response, types.get(extname(path)) ?? 'text/plain').end(file);
      return file !== undefined;
    },
  };
  const listening = await listen(site, port, diagnostics);
  if (listening) writeStandardOutput(`The playground is at ${listening.address} until you press Ctrl-C.\n`);
}
