import { expect } from 'chai';
import { lstatSync, readFileSync, statSync } from 'node:fs';
import { useProject } from './support.js';

const sources = {
  'main.h5asm': '#i inc/defs.h\n.import show\nset 0 =VALUE\nset 1 =_OU\nset *1 =7\njmp show\n',
  'inc/defs.h': '.ifndef VALUE\n.equ VALUE, 2A\n.endif\n',
  'lib.h5asm': '.export show\nshow: set _OU 0\nhalt\n',
};

describe('h5asm, h5ld and h5dis', () => {
  const project = useProject();
  beforeEach(() => project.write(sources));
  const made = () => project.list().filter((name) => !(name in sources) && name !== 'inc');

  for (const command of ['h5asm', 'h5ld', 'h5dis']) {
    it(`${command} has help, a version, and exit code 2 for wrong usage`, () => {
      expect(project.output(`${command} --help`)).to.match(
        new RegExp(`^Usage: ${command} [^]*-o, --output FILE[^]*Examples:\n  ${command} `),
      );
      expect(project.output(`${command} --version`)).to.equal(
        `${command} ${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`,
      );
      expect(project.failure(command, 2)).to.contain(`see ${command} --help`);
      expect(project.failure(`${command} x --traget gear`, 2)).to.contain('did you mean --target?');
    });
  }

  it('build a program that runs, in one step or in two, to the same bytes', () => {
    expect(project.output('h5asm main.h5asm lib.h5asm && h5run main.h5bin')).to.equal('07\n2A\n');
    expect(made()).to.deep.equal(['main.h5bin', 'main.h5dbg', 'main.h5drive']);
    project.output('h5asm -c main.h5asm lib.h5asm && h5ld main.h5obj lib.h5obj -o two.h5bin');
    project.output('h5asm main.h5asm lib.h5obj -o mixed.h5bin');
    for (const name of ['two', 'mixed']) {
      for (const ending of ['h5bin', 'h5drive', 'h5dbg']) {
        expect(project.bytes(`${name}.${ending}`)).to.deep.equal(project.bytes(`main.${ending}`));
      }
    }
  });

  it('disassemble to a source that gives the same image and drive', () => {
    project.output('h5asm main.h5asm lib.h5asm --target gear && h5dis main.h5bin -o copy.h5asm && h5asm copy.h5asm');
    expect(project.text('copy.h5asm')).to.contain('jmp show');
    project.output('cmp main.h5bin copy.h5bin && cmp main.h5drive copy.h5drive');
  });

  it('take -D and -I, attached or apart', () => {
    project.write({ 'other.h5asm': '.include "defs.h"\njmp VALUE+MORE' });
    expect(project.output('h5asm other.h5asm -Iinc -D VALUE=10 -DMORE --format flat -o -')).to.equal('jmp 11\n');
    expect(project.failure('h5asm other.h5asm -D 1=2', 2)).to.contain("-D takes NAME or NAME=VALUE, not '1=2'");
  });

  it('read standard input and write standard output', () => {
    expect(project.output('echo "add 1 =1F" | h5asm - -c -o - | h5ld - -o - | h5dis -')).to.contain('add 1 =1F');
    expect(made()).to.deep.equal([]);
    expect(project.run('h5asm main.h5asm lib.h5asm -o - >image').stderr).to.contain(
      'warning: the program needs a drive',
    );
  });

  it('give the same bytes whatever the folder, time or locale', () => {
    const options = (to) => `-o ${to}/p.h5bin --map ${to}/p.map --listing ${to}/p.lst`;
    project.output(
      `mkdir one two && h5asm main.h5asm lib.h5asm ${options('one')} && h5asm -c main.h5asm -o one/p.h5obj`,
    );
    const elsewhere = 'mkdir "ü x" && cp -R inc *.h5asm "ü x" && top="$PWD" && cd two';
    const build = `h5asm "$top/ü x/main.h5asm" "../ü x/lib.h5asm" ${options('.')}`;
    const object = 'h5asm -c "../ü x/main.h5asm" -o p.h5obj';
    project.output(`${elsewhere} && ${build} && ${object}`, { LC_ALL: 'tr_TR.UTF-8', TZ: 'Asia/Tokyo' });
    project.output('diff -r one two');
    expect(project.list().filter((name) => name.startsWith('two/'))).to.have.length(6);
  });

  it('leave the old files alone when a build fails, and write none', () => {
    project.output('h5asm main.h5asm lib.h5asm');
    project.age();
    const state = () => made().map((name) => [name, project.bytes(name), statSync(project.path(name)).mtimeMs]);
    const before = state();
    expect(project.failure('h5asm main.h5asm -MD --map main.map')).to.match(/^main.h5asm:6:1: error: show is used/);
    expect(project.failure('h5asm main.h5asm lib.h5asm -D VALUE=1 --listing no/such.lst')).to.contain(
      'cannot write no/such.lst',
    );
    expect(project.failure('h5asm -c main.h5asm absent.h5asm')).to.contain('absent.h5asm: there is no such file');
    expect(state()).to.deep.equal(before);
  });

  it('remove a drive and a debug file that the new image does not have', () => {
    project.output('h5asm main.h5asm lib.h5asm && h5asm lib.h5asm -o main.h5bin --no-debug');
    expect(made()).to.deep.equal(['main.h5bin']);
  });

  it('never overwrite an input, under any name', () => {
    project.output('ln -s lib.h5asm link && ln main.h5asm hard && h5asm -c lib.h5asm && h5asm lib.h5asm');
    for (const output of ['-o ./main.h5asm', '-o link', '-o hard', '--map inc/defs.h', '-MF lib.h5asm']) {
      expect(project.failure(`h5asm main.h5asm lib.h5asm ${output}`)).to.contain('would overwrite the input');
    }
    expect(project.failure('h5ld lib.h5obj -o lib.h5obj')).to.contain('would overwrite the input');
    expect(project.failure('h5dis lib.h5bin -o lib.h5bin')).to.contain('would overwrite the input');
    for (const [name, text] of Object.entries(sources)) expect(project.text(name)).to.equal(text);
  });

  it('write through a symbolic link', () => {
    project.output('ln -s real.bin lib.h5bin && h5asm lib.h5asm');
    expect(lstatSync(project.path('lib.h5bin')).isSymbolicLink()).to.equal(true);
    expect(project.bytes('real.bin')).to.have.length(10);
  });

  it('make warnings errors with -Werror', () => {
    project.write({ 'lib.h5asm': '.warning "hm"\nhalt' });
    expect(project.failure('h5asm lib.h5asm -Werror')).to.match(/^lib.h5asm:1:1: error: hm \[-Werror\]/);
    expect(made()).to.deep.equal([]);
    expect(project.run('h5asm lib.h5asm')).to.include({ status: 0 });
  });

  it('serve a slow pipe whole, leave a closed one quietly, and report a full disk', () => {
    project.write({ 'long.h5asm': '.rept 4000\nadd 1000 =1000\n.endr' });
    const flat = 'h5asm long.h5asm --format flat -o';
    expect(project.output(`${flat} - | (sleep 1; wc -c)`).trim()).to.equal(String(0x4000 * 15));
    expect(project.output(`(${flat} -; echo $? >status) | head -1; cat status`)).to.equal('add 1000 =1000\n0\n');
    expect(project.failure(`${flat} - >/dev/full`)).to.contain('the disk is full');
  });

  it('write nothing if there is room for only some of their files', () => {
    project.write({ 'long.h5asm': '.rept 40\nadd 1000 =1000\n.endr' });
    expect(project.failure('trap "" XFSZ; ulimit -f 1; h5asm long.h5asm --listing long.lst')).to.contain(
      'file too large',
    );
    expect(made()).to.deep.equal(['long.h5asm']);
  });

  it('name a wrong input for what it is', () => {
    project.write({ 'a.h5elq': '(halt)', 'picture.h5asm': Uint8Array.of(0x89, 0x50, 0, 0, 0, 1, 2, 0xff, 3) });
    project.output(
      'h5asm -c lib.h5asm && h5asm lib.h5asm && head -c 60 lib.h5obj >cut.h5obj && head -c 7 lib.h5bin >cut.h5bin',
    );
    const messages = {
      'h5asm inc': 'cannot read inc: it is a folder',
      'h5asm picture.h5asm': 'it is a binary file, not text',
      'h5asm a.h5elq': 'it is a Lisp source, not assembly',
      'h5asm lib.h5bin': 'it is an image, not assembly',
      'h5ld lib.h5asm': 'it is assembly, not an object file',
      'h5ld cut.h5obj': 'cannot use cut.h5obj: it is cut short or damaged',
      'h5dis lib.h5obj': 'it is an object file, not an image',
      'h5dis cut.h5bin': 'it is cut short, or not an image',
    };
    for (const [command, message] of Object.entries(messages)) expect(project.failure(command)).to.contain(message);
  });

  it('refuse objects of different targets, an unnamed one being h5vm', () => {
    project.output('h5asm -c main.h5asm --target gear && h5asm -c lib.h5asm');
    expect(project.failure('h5ld main.h5obj lib.h5obj')).to.contain(
      'lib.h5obj was built for target h5vm, but main.h5obj for gear',
    );
    expect(project.output('h5asm main.h5obj lib.h5asm --map -')).to.match(/^Target gear/);
  });

  it('lose only the names to a bad debug file', () => {
    project.output('h5asm main.h5asm lib.h5asm && echo junk >main.h5dbg');
    const { status, stdout, stderr } = project.run('h5dis main.h5bin');
    expect([status, stderr]).to.deep.equal([0, 'h5dis: warning: ignoring main.h5dbg: it is not a debug file\n']);
    expect(stdout).to.contain('jmp L0004');
  });

  it('refuse options that contradict each other', () => {
    expect(project.failure('h5asm -c main.h5asm lib.h5asm -o x', 2)).to.contain('-o names one file');
    expect(project.failure('h5asm -c main.h5asm --map x', 2)).to.contain('--map is for linking');
  });
});
