import { expect } from 'chai';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { memoryHost, RecordingHost } from '../../src/source/hosts.js';
import { findInclude, includeCandidates, loadSource, MAX_SOURCE_BYTES } from '../../src/source/load.js';
import { normalisePath } from '../../src/source/paths.js';

const host = memoryHost({
  'lib/a': 'one\r\ntwo\rthree',
  'other/lib': '',
  image: Uint8Array.of(0, 0, 1, 0, 0),
  huge: new Uint8Array(MAX_SOURCE_BYTES + 1),
});

describe('loading', () => {
  it('ends every line with a line feed', () => {
    expect(loadSource(host, './lib/a', undefined, new Diagnostics()).text).to.equal('one\ntwo\nthree');
  });

  const refusals = {
    lost: 'there is no such file',
    lib: 'it is a folder',
    image: 'it is a binary file, not text',
    huge: 'it is over the limit of 16 MiB for a source',
  };
  for (const [path, reason] of Object.entries(refusals)) {
    it(`says that ${reason}`, () => {
      const diagnostics = new Diagnostics();
      expect(loadSource(host, path, undefined, diagnostics)).to.equal(undefined);
      expect(diagnostics.all.map(({ message }) => message)).to.deep.equal([`cannot read ${path}: ${reason}`]);
    });
  }

  it('looks for an include beside the includer first, and in each place once', () => {
    expect(includeCandidates('./b', 'lib/a', ['x/', 'lib', '.'])).to.deep.equal(['lib/b', 'x/b', 'b']);
    expect(includeCandidates('/b', 'lib/a', ['x'])).to.deep.equal(['/b']);
  });

  it('does not pass over an include that it cannot read', () => {
    const diagnostics = new Diagnostics();
    expect(findInclude(host, ['lib', 'other/lib'], 'main', diagnostics, () => 'bundled')).to.equal(undefined);
    expect(diagnostics.all[0].id).to.equal('unreadable-file');
    expect(findInclude(host, ['lost'], 'main', diagnostics, () => 'bundled')).to.equal('bundled');
  });

  it('records the files that were found', () => {
    const recording = new RecordingHost(host);
    for (const path of ['lost', 'lib/a', 'lib', 'lib/a']) recording.read(path);
    expect([...recording.paths]).to.deep.equal(['lib/a']);
  });

  it('gives a path in memory one spelling', () => {
    expect(['a//./b/../c', '../../a', '/a\\b'].map(normalisePath)).to.deep.equal(['a/c', '../../a', '/a/b']);
  });
});
