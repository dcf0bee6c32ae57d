import { expect } from 'chai';
import { unzipSync } from 'fflate';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { useProject } from '../cli/support.js';
import { startServer } from './lsp-client.js';

/** A wrong NVIM_BIN fails the test, and does not leave it out. */
const neovim = process.env.NVIM_BIN || (spawnSync('nvim', ['--version']).status === 0 ? 'nvim' : undefined);

const SESSION = `
local function await(what, test) assert(vim.wait(60000, test, 10), 'no ' .. what) end
vim.cmd.edit('my é/main.h5elq')
await('error', function() return #vim.diagnostic.get(0) > 0 end)
local problem = vim.diagnostic.get(0)[1]
io.write(problem.lnum, ' ', problem.message, '\\n')

vim.api.nvim_win_set_cursor(0, { 2, 2 })
vim.lsp.buf.definition()
await('definition', function() return vim.fn.expand('%:t') == 'twice.h5elq' end)
io.write(vim.fn.line('.'), ':', vim.fn.col('.'), '\\n')

await('server', function() return #vim.lsp.get_clients({ bufnr = 0 }) > 0 end)
vim.lsp.buf.rename('double')
await('rename', function() return vim.bo.modified end)
vim.cmd('silent wall')
`;

describe('A real client,', () => {
  const project = useProject();

  if (!neovim) it('Neovim, was not found: install 0.11 or later, or set NVIM_BIN');
  else {
    it("Neovim with the manual's lines, shows an error, goes to a definition and renames", () => {
      project.write({
        'init.lua': /file=init.lua\n([^`]*)/.exec(readFileSync('docs/editors.md', 'utf8'))[1],
        'session.lua': SESSION,
        'my é/main.h5elq': '(#include "twice.h5elq")\n(twice "😀" (twice lost))\n',
        'my é/twice.h5elq': '; Doubles.\n(define (twice x) (add x x))\n',
      });
      const { stdout, stderr } = project.run(`"${neovim}" --headless -n -i NONE -u init.lua -l session.lua`, {
        HOME: project.path(),
      });
      expect(stdout, stderr).to.equal("1 'lost' is not defined\nfix: did you mean 'list'?\n2:10\n");
      expect(project.text('my é/main.h5elq')).to.contain('(double "😀" (double lost))');
      expect(project.text('my é/twice.h5elq')).to.contain('(define (double x)');
    });
  }

  it('the extension for Visual Studio Code, has all that it names, and a server that runs from it alone', async () => {
    execFileSync(process.execPath, ['--import', 'tsx', 'tools/package/vsix.ts', project.path('h5elq.vsix')]);
    project.write(unzipSync(project.bytes('h5elq.vsix')));
    const { main, contributes } = JSON.parse(project.text('extension/package.json'));
    const named = [
      main,
      ...contributes.grammars.map(({ path }) => path),
      ...contributes.languages.map((each) => each.configuration),
    ];
    expect(named.filter((path) => !existsSync(project.path(`extension/${path}`)))).to.deep.equal([]);
    expect(project.output(`"${process.execPath}" extension/lib/h5run.cjs --help`)).to.contain('--dap');

    const server = await startServer({}, project.path('extension/lib/h5lsp.cjs'));
    await server.open('untitled:1', 'map');
    const [{ uri }] = await server.ask('definition', 'untitled:1', { position: { line: 0, character: 0 } });
    await server.stop();
    expect(readFileSync(fileURLToPath(uri), 'utf8')).to.contain('(map ');
    expect(uri).to.contain('/extension/library/');
  });
});
