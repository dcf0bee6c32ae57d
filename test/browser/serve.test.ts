import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { useProject } from '../cli/support.js';
import { serve } from './support.js';

describe('h5elqc --playground', () => {
  const project = useProject();
  let server;
  before(async () => (server = await serve()));
  after(() => server.stop());

  it('serves its files on the loopback address, and no others', async () => {
    expect(server.address).to.match(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const page = await fetch(`${server.address}?from=mail`);
    expect(page.headers.get('content-type')).to.equal('text/html; charset=utf-8');
    expect(await page.text()).to.equal(readFileSync('dist/playground/index.html', 'utf8'));
    for (const path of ['..%2Fpage.cjs', '%', 'package.json']) {
      expect((await fetch(server.address + path)).status, path).to.equal(404);
    }
    expect((await fetch(server.address, { method: 'POST' })).status).to.equal(405);
  });

  it('says that a port is taken', () => {
    const { port } = new URL(server.address);
    expect(project.failure(`h5elqc --playground --port ${port}`)).to.include(
      `error: cannot serve on port ${port}: address already in use`,
    );
  });

  for (const [words, message] of Object.entries({
    '--playground --port 65536': '--port must be from 0 to 65535',
    '--playground --port http': "--port takes a decimal number, not 'http'",
    '--playground game.h5elq': '--playground cannot go with game.h5elq',
    '--playground --run': '--playground cannot go with --run',
    '--port 1 game.h5elq': '--port is for serving',
  })) {
    it(`refuses ${words}`, () => expect(project.failure(`h5elqc ${words}`, 2)).to.include(message));
  }
});
