import { expect } from 'chai';
import { renameSync, rmSync } from 'node:fs';
import { useProject } from './support.js';

describe('building with Make', () => {
  const project = useProject();
  /** The files that `make` says it writes. */
  const make = (options = '') =>
    Array.from(project.output(`make ${options}`).matchAll(/ -o '(.*?)'/g), ([, name]) => name);

  describe('and h5elq.mk', () => {
    beforeEach(() =>
      project.write({
        Makefile:
          'include $(shell h5asm --print-makefile)\n' +
          'H5FLAGS = -I include\nall: game.h5bin\ngame.h5bin: lib/show.h5obj\n',
        'game.h5asm': '.import show\n.include "score.inc"\nset 0 =SCORE\njmp show\n',
        'include/score.inc': '.equ SCORE, 1\n',
        'lib/show.h5asm': '.export show\nshow: set _OU 0\nset _OU mark\nhalt\n.data\nmark: .incbin "mark.bin"\n',
        'lib/mark.bin': 'A',
      }),
    );

    it('has nothing to do the second time, and then rebuilds just what changed', () => {
      expect(make('-j4')).to.have.members(['game.h5obj', 'lib/show.h5obj', 'game.h5bin']);
      expect(project.output('make')).to.contain("Nothing to be done for 'all'");
      project.age();
      project.write({ 'include/score.inc': '.equ SCORE, 2\n' });
      expect(make()).to.deep.equal(['game.h5obj', 'game.h5bin']);
      project.age();
      project.write({ 'lib/mark.bin': 'B' });
      expect(make()).to.deep.equal(['lib/show.h5obj', 'game.h5bin']);
      expect(project.output('make -q && h5run game.h5bin')).to.equal('02\n42\n');
    });

    it('fails for as long as a deleted include is needed, and no longer', () => {
      make();
      project.age();
      rmSync(project.path('include/score.inc'));
      for (let round = 0; round < 2; round++) expect(project.failure('make -s', 2)).to.contain('cannot read score.inc');
      project.write({ 'game.h5asm': '.import show\njmp show\n' });
      expect(make()).to.deep.equal(['game.h5obj', 'game.h5bin']);
      project.output('make -q');
    });

    it('links again when the drive or the debug file is gone', () => {
      make();
      for (const name of ['game.h5drive', 'game.h5dbg']) {
        rmSync(project.path(name));
        expect(make()).to.deep.equal(['game.h5bin']);
        expect(project.output('make -q && h5run game.h5bin')).to.equal('01\n41\n');
      }
    });

    it('follows a source into another language, even if that is the older file', () => {
      const sources = { fl: '(import console) (write 1)', h5elq: '(set (FF . FC) 2)', h5asm: 'set _OU =3\nhalt' };
      for (const [ending, text] of Object.entries(sources)) project.write({ [`old/${ending}`]: text });
      project.age();
      const printed = ['fl', 'h5elq', 'h5asm', 'fl'].map((ending) => {
        const [kept, source] = [project.path(`old/${ending}`), project.path(`my f.${ending}`)];
        renameSync(kept, source);
        const output = project.output('make -s "my f.h5bin" && make -q "my f.h5bin" && h5run "my f.h5bin"');
        renameSync(source, kept);
        return output.trim();
      });
      expect(printed).to.deep.equal(['1', '02', '03', '1']);
      expect(project.failure('make -s "my f.h5bin"', 2)).to.contain("No rule to make target 'my f.fl'");
    });

    it('links an image that has no source of its own name, for the target that is set', () => {
      project.output('echo "all.h5bin: game.h5obj lib/show.h5obj" >>Makefile');
      make('all.h5bin H5TARGET=gear');
      project.output('make -q all.h5bin');
      expect(project.output('h5dis all.h5bin')).to.match(/^.target gear/);
      expect(project.failure('make typo.h5bin', 2)).to.contain('there is no source for typo.h5bin');
    });

    it('gives each Lisp to the compiler, before assembly of the same name', () => {
      for (const ending of ['h5elq', 'hl', 'vsl', 'fl']) {
        project.write({ [`${ending}.${ending}`]: '', [`${ending}.h5asm`]: '' });
        expect(project.output(`make -n ${ending}.h5bin H5ELQFLAGS=-O1`)).to.equal(
          `h5elqc -I include -O1 -MP -MS -MF '${ending}.h5obj.d' -c -o '${ending}.h5obj' '${ending}.${ending}'\n` +
            `h5ld -ML '${ending}.h5bin.d' -o '${ending}.h5bin' '${ending}.h5obj' \n`,
        );
      }
    });

    it('keeps a file’s name out of the shell’s hands', () => {
      project.write({ "it's a&b.h5asm": 'halt' });
      project.output('make "it\'s a&b.h5bin"');
      expect(project.bytes("it's a&b.h5bin")).to.have.length(5);
    });
  });

  describe('and the rule of -MD', () => {
    const makefile = 'out.h5bin:\n\t@h5asm main.h5asm -MD -MP -o $@\n-include out.d\n';

    it('escapes names as cc does', () => {
      project.write({ 'my $1.h5asm': '#i a #b.inc', 'a #b.inc': '' });
      project.output("h5asm 'my $1.h5asm' -MD -MP");
      expect(project.text('my $1.d')).to.equal('my\\ $$1.h5bin: my\\ $$1.h5asm \\\n a\\ \\#b.inc\n\na\\ \\#b.inc:\n');
      expect(project.output("h5asm 'my $1.h5asm' -c -MF - -MT '$(OUT)'")).to.match(/^\$\(OUT\): my/);
    });

    for (const name of [
      ...['a b#c$d é', 'a:b%c|d', 'a=b', 'a;b', 'a*b?[c]', 'a\\ b', '$(error no) x', '~', 'include'],
      ...['a&', '~root', 'a ', 'a\\b*', 'define'],
    ]) {
      it(`follows an include called ${name}`, () => {
        project.write({ Makefile: makefile, 'main.h5asm': `.include ${JSON.stringify(name)}`, [name]: 'halt' });
        project.output('make && make -q');
        project.age();
        project.write({ [name]: 'halt\nhalt' });
        expect(project.run('make -q').status).to.equal(1);
        rmSync(project.path(name));
        expect(project.run('make -q')).to.include({ status: 1, stderr: '' });
      });
    }

    it('keeps two names from being read as members of an archive', () => {
      project.write({ Makefile: makefile, 'main.h5asm': '.include "a(b"\n.include "c)"', 'a(b': '', 'c)': 'halt' });
      expect(project.run('make && make -q')).to.include({ status: 0, stderr: '' });
    });

    it('refuses a name that no Makefile can hold', () => {
      for (const name of ['a\nb', 'a\\;b', '.IGNORE']) {
        project.write({ 'main.h5asm': `.include ${JSON.stringify(name)}`, [name]: '' });
        expect(project.failure('h5asm main.h5asm -MD')).to.contain('a Makefile cannot name the file');
      }
    });
  });
});
