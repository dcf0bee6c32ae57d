import { expect } from 'chai';
import { chmodSync, lstatSync, statSync } from 'node:fs';
import { useProject } from '../cli/support.js';

const [UNTIDY, TIDY] = ['(write  "é"\r\n1)\r\n', '(write "é"\r\n       1)\r\n'];

describe('h5fmt', () => {
  const project = useProject();

  it('formats in place, and keeps the encoding, the permissions and a symbolic link', () => {
    const stored = (text) => ({
      'plain.h5elq': Buffer.from(text),
      'marked.h5elq': Buffer.from(`\uFEFF${text}\x1A`),
      'wide.h5elq': Buffer.from(`\uFEFF${text}`, 'utf16le'),
      'big.h5elq': Buffer.from(text, 'utf16le').swap16(),
      'western.h5elq': Buffer.from(`${text}; \x80\r\n`, 'latin1'),
    });
    project.write(stored(UNTIDY));
    chmodSync(project.path('wide.h5elq'), 0o751);
    expect(project.output('ln -s plain.h5elq link.h5elq && h5fmt link.h5elq [mwb]*.h5elq')).to.equal('');
    for (const [name, bytes] of Object.entries(stored(TIDY))) expect(project.bytes(name), name).to.deep.equal(bytes);
    expect(statSync(project.path('wide.h5elq')).mode & 0o777).to.equal(0o751);
    expect(lstatSync(project.path('link.h5elq')).isSymbolicLink()).to.equal(true);
    expect(project.list()).to.have.length(6);
  });

  it('lists with --check, filters standard input, and does not touch a tidy file', () => {
    project.write({ 'a.h5elq': UNTIDY, 'b.h5elq': TIDY });
    project.age();
    const { mtimeMs } = statSync(project.path('b.h5elq'));
    expect(project.run('h5fmt --check a.h5elq b.h5elq')).to.deep.equal({ status: 1, stdout: 'a.h5elq\n', stderr: '' });
    expect(project.output('h5fmt --check b.h5elq && h5fmt b.h5elq - < a.h5elq')).to.equal(TIDY);
    expect(project.output('echo halt | h5fmt --lang assembly -')).to.equal('        halt\n');
    expect([project.text('a.h5elq'), statSync(project.path('b.h5elq')).mtimeMs]).to.deep.equal([UNTIDY, mtimeMs]);
  });

  it('leaves assembly with an unbalanced parenthesis, and a file that would change its encoding', () => {
    const files = {
      'open.h5asm': Buffer.from("halt\nset 1  =('(' + 1\n"),
      'west.h5elq': Buffer.from('(display\xa0"\xc3\xa9")\n', 'latin1'),
    };
    project.write(files);
    expect(project.failure('h5fmt open.h5asm west.h5elq')).to.match(
      /^open.h5asm:2:9: error: .*never closed[^]*west.h5elq would be read in another/,
    );
    for (const [name, bytes] of Object.entries(files)) expect(project.bytes(name), name).to.deep.equal(bytes);
  });

  it('reports each bad file, leaves it as it was, and goes on to the next', () => {
    project.write({ 'open.hl': '(a  (b)\n', 'notes.txt': '(a  b)', 'good.fl': '( write 1 )' });
    const messages = project.failure('h5fmt open.hl notes.txt gone.fl good.fl');
    expect(messages).to.match(/^open.hl:1:1: error: this parenthesis is unclosed[^]*--lang[^]*gone.fl: there is no/);
    expect(['open.hl', 'notes.txt', 'good.fl'].map(project.text)).to.deep.equal(['(a  (b)\n', '(a  b)', '(write 1)\n']);
    expect(project.failure('h5fmt', 2)).to.contain('no input files');
  });
});
