import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { useProject } from '../cli/support.js';
import { startServer } from './lsp-client.js';

const at = (line, character) => ({ position: { line, character } });
const range = (line, from, to) => ({ start: { line, character: from }, end: { line, character: to } });
const applied = (text, edits) => TextDocument.applyEdits(TextDocument.create('', '', 0, text), edits);
const isClean = ({ diagnostics }) => diagnostics.length === 0;

describe('h5lsp', () => {
  const project = useProject();
  const uriOf = (name) => pathToFileURL(project.path(name)).href;
  let server;
  afterEach(async () => expect(await server.stop()).to.equal(0));

  it('counts UTF-16 columns in a file with CRLF, under a path with a space and an accent', async () => {
    const text = '; Doubles.\r\n(define (twice x) (add x x))\r\n(if "😀"   (twise 1) 2A)';
    project.write({ 'my é/main.h5elq': 'stale' });
    // Clients differ in what they escape.
    const uri = uriOf('my é/main.h5elq').replace('main', 'm%61in');
    server = await startServer();
    await server.open(uri, text);
    const [error] = await server.diagnostics(uri);
    expect(error).to.deep.include({ severity: 1, code: 'undefined-name', range: range(2, 12, 17) });
    expect(error.message).to.equal("'twise' is not defined\nfix: did you mean 'twice'?");

    const [action] = await server.ask('codeAction', uri, { range: error.range, context: { diagnostics: [error] } });
    const [{ range: wrong, newText }] = action.edit.changes[uri];
    await server.change(uri, 2, { range: wrong, text: newText });
    await server.diagnostics(uri, isClean);

    expect(await server.ask('definition', uri, at(2, 13))).to.deep.equal([{ uri, range: range(1, 9, 14) }]);
    const references = await server.ask('references', uri, { ...at(1, 9), context: { includeDeclaration: false } });
    expect(references).to.deep.equal([{ uri, range: range(2, 12, 17) }]);
    expect((await server.ask('hover', uri, at(2, 13))).contents.value).to.equal(
      '```eloquent\n(twice x)\n```\nDoubles.',
    );
    expect((await server.ask('signatureHelp', uri, at(2, 18))).signatures[0].parameters).to.deep.equal([
      { label: 'x' },
    ]);
    const item = (await server.ask('completion', uri, at(2, 14))).find(({ label }) => label === 'twice');
    expect(item).to.deep.include({ detail: '(twice x)', textEdit: { range: range(2, 12, 14), newText: 'twice' } });
    expect((await server.ask('documentSymbol', uri)).map(({ name }) => name)).to.deep.equal(['twice']);
    const hints = await server.ask('inlayHint', uri, { range: range(2, 0, 99) });
    expect(hints.map(({ label, position }) => label + position.character)).to.deep.equal(['false:11', 'true:21']);

    const fixed = text.replace('twise', 'twice');
    expect(applied(fixed, await server.ask('formatting', uri))).to.equal(`${fixed.replace('   ', ' ')}\r\n`);
    const { changes } = await server.ask('rename', uri, { ...at(1, 9), newName: 'double' });
    expect(applied(fixed, changes[uri])).to.equal(fixed.replaceAll('twice', 'double'));
    const refusal = await server.ask('rename', uri, { ...at(1, 15), newName: 'add' }).catch(({ message }) => message);
    expect(refusal).to.contain('would change');
  });

  it('finds the program of an included file, takes include paths, and clears what it reported', async () => {
    project.write({
      'src/game.h5elq': '(define score 0) (#include "../parts/draw.h5elq") (#include "far.h5elq") (draw) far',
      'parts/draw.h5elq': '(define (draw) (abs16 score))',
      'vendor/far.h5elq': '(define far 1)',
    });
    const [game, draw] = ['src/game.h5elq', 'parts/draw.h5elq'].map(uriOf);
    server = await startServer({ rootUri: uriOf('') });
    await server.open(draw, '(define (draw) (length score))');
    expect((await server.diagnostics(game)).map(({ code }) => code)).to.deep.equal(['missing-file']);
    const settings = { h5elq: { includePaths: ['vendor'] } };
    await server.connection.sendNotification('workspace/didChangeConfiguration', { settings });
    await Promise.all([game, draw].map((uri) => server.diagnostics(uri, isClean)));
    expect((await server.ask('definition', draw, at(0, 24)))[0].uri).to.equal(game);

    const [{ uri, range: found }] = await server.ask('definition', draw, at(0, 17));
    const library = readFileSync(fileURLToPath(uri), 'utf8');
    expect(TextDocument.create('', '', 0, library).getText(found)).to.equal('length');
    await server.open(uri, library);
    expect((await server.ask('hover', uri, { position: found.start })).contents.value).to.contain('(length ');

    await server.change(draw, 2, { text: '(' });
    await server.diagnostics(draw, (published) => !isClean(published));
    await server.connection.sendNotification('textDocument/didClose', { textDocument: { uri: draw } });
    await server.diagnostics(draw, isClean);
  });

  it('outlives bad texts and bad requests', async () => {
    server = await startServer();
    const texts = [
      '('.repeat(5000),
      '\0\ud800',
      '(#include "/dev/stdin")',
      '(define-syntax m (syntax-rules () ((_ x) (m (x x))))) (m 1)',
    ];
    for (const [index, text] of texts.entries()) {
      const uri = `untitled:${index}`;
      await server.open(uri, text);
      const codes = (await server.diagnostics(uri)).map(({ code }) => code);
      expect(codes, text).not.to.be.empty.and.not.to.include('internal');
      await server.ask('completion', uri, at(9, 9));
      await server.connection.sendNotification('textDocument/didClose', { textDocument: { uri } });
    }
    server.child.stdin.write('Content-Length: 3\r\n\r\n{{{');
    expect(await server.ask('hover', uriOf('closed.h5elq'), at(0, 0))).to.equal(null);
    expect(await server.connection.sendRequest('textDocument/hover', {}).catch(() => 'refused')).to.equal('refused');
    await server.open('untitled:last', 'jmp nowhere', 'h5asm');
    expect((await server.diagnostics('untitled:last'))[0].code).to.equal('undefined-symbol');
  });
});
