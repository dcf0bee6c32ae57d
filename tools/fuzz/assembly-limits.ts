/** Gives h5asm sources that are past its limits, and checks that it refuses each in little time and memory. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

type Files = Readonly<Record<string, string>>;

const MOST_SECONDS = 2;
const MOST_MEGABYTES = 300;

const times = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n');
const main = (text: string): Files => ({ 'main.h5asm': text });

/** Sources that are past a limit, each with the words that name it. */
export const excesses: Readonly<Record<string, readonly [() => Files, string]>> = {
  'nested parentheses': [() => main(`jmp ${'('.repeat(50000)}1${')'.repeat(50000)}`), 'the limit is 256 levels'],
  'a line of parentheses': [() => main(`jmp ${'('.repeat(5e6)}`), 'the limit is 200,000 characters'],
  'a long sum': [() => main(`jmp ${'x+'.repeat(50000)}1`), 'the limit is 1,000 operators'],
  'many signs': [() => main(`jmp ${'-'.repeat(100000)}1`), 'the limit is 1,000 operators'],
  'nested conditionals': [() => main('.if 1\n'.repeat(100000)), 'the limit is 256 levels'],
  'nested skipped conditionals': [() => main('.if 0\n'.repeat(100000)), 'the limit is 256 levels'],
  'nested repetitions': [() => main('.rept 1\n'.repeat(100000) + '.endr\n'.repeat(100000)), 'the limit is 256 levels'],
  'nested definitions of macros': [() => main('.macro m\n'.repeat(100000)), 'the limit is 256 levels'],
  'an include cycle': [
    () => ({ 'main.h5asm': 'top: #i x\n#i a.inc', 'a.inc': '.include "main.h5asm"' }),
    'the limit is 64 levels',
  ],
  'includes that double': [
    () => ({
      ...main('#i 0'),
      ...Object.fromEntries(Array.from({ length: 40 }, (_, n) => [n, `#i ${n + 1}\n#i ${n + 1}`])),
      40: '',
    }),
    'the limit is 150,000 lines',
  ],
  'an endless macro': [() => main('.macro m\nhalt\nm\n.endm\nm'), 'the limit is 256 levels'],
  'a macro whose argument doubles': [() => main('.macro m x\nm \\x\\x\n.endm\nm y'), 'the limit is 200,000 characters'],
  'macros that double': [
    () => main(`.macro m0\nl: add 0 =l\n.endm\n${times(40, (n) => `.macro m${n + 1}\nm${n}\nm${n}\n.endm`)}\nm40`),
    'the limit is 150,000 lines',
  ],
  'a macro that branches': [
    () => main('.macro m n\n.if \\n\nm (\\n-1)\nm (\\n-1)\n.endif\n.endm\nm 40'),
    'the limit is',
  ],
  'definitions that double': [
    () => main(`#d X0,halt\n${times(60, (n) => `#d X${n + 1},X${n} __ X${n}`)}\nX60`),
    'the limit is 200,000 characters',
  ],
  'a long definition, used often': [
    () => main(`#d X,${'halt __ '.repeat(10000)}halt\n${'X\n'.repeat(10000)}`),
    'the limit is',
  ],
  'a huge repetition': [() => main('.rept 7FFFFFFF\nhalt\n.endr'), 'the limit is 150,000 lines'],
  'repetitions that multiply': [() => main('.rept FFF\n.rept FFF\nset *x =y-1\n.endr\n.endr'), 'the limit is'],
  'repeated labels and forward references': [() => main('.rept 20000\nl: m: n: set *x =y\n.endr'), 'the limit is'],
  'repeated labels': [() => main('.rept FFF\n.rept FFF\nl: m: n: o: p: set 0 =l\n.endr\n.endr'), 'the limit is'],
  'repeated long expressions': [() => main(`.rept FFFF\njmp ${'x-'.repeat(900)}x\n.endr`), 'the limit is'],
  'repeated changing expressions': [
    () => main(`.macro m\njmp ${'1-'.repeat(900)}\\@\n.endm\n.rept FFFF\nm\n.endr`),
    'the limit is',
  ],
  'repeated space': [
    () => main('.data\n.rept FFFF\n.space FFFF\n.endr'),
    'the limit is 250,000 instructions and cells',
  ],
  'a repeated mistake': [() => main('.rept FFFF\nset ) (\n.endr'), 'the limit is 2,000 errors'],
  'a long string': [() => main(`.data\n.ascii "${'x'.repeat(15e6)}"`), 'the limit is 250,000 instructions and cells'],
  'a long program': [() => main('halt\n'.repeat(3e6)), 'the limit is 250,000 instructions and cells'],
  'a string of escapes': [() => main(`.error "${'\\n'.repeat(7e6)}"`), 'the limit is 200,000 characters'],
  'many names': [() => main(times(1e6, (n) => `l${n}:`)), 'the limit is 200,000 names'],
  'an argument passed far down': [
    () => main('.macro m x\n.set n, n-1\n.if n\nm \\x\n.endif\n.rept 4000\nset \\x \\x\n.endr\n.endm\n.set n, F0\nm n'),
    'the limit is 150,000 lines',
  ],
  'a huge file': [() => main('halt\n'.repeat(4e6)), 'over the limit of 16 MiB'],
};

/** Makes a process print the most memory that it held, in kilobytes. */
const MEASURED = 'process.on("exit", () => console.log(process.resourceUsage().maxRSS));';

function measure(files: Files): { seconds: number; megabytes: number; message: string } {
  const folder = mkdtempSync(join(tmpdir(), 'h5elq-'));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    writeFileSync(join(folder, 'measure.cjs'), MEASURED);
    const start = performance.now();
    const command = ['--require', './measure.cjs', resolve('dist/bin/h5asm.cjs'), 'main.h5asm'];
    const { stdout, stderr } = spawnSync(process.execPath, command, { cwd: folder, encoding: 'utf8' });
    return { seconds: (performance.now() - start) / 1000, megabytes: Number(stdout) / 1000, message: stderr };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function measureLimits(): string {
  const results = Object.entries(excesses).map(([name, [files, words]]) => {
    const { seconds, megabytes, message } = measure(files());
    const isGood = message.includes(words) && seconds <= MOST_SECONDS && megabytes <= MOST_MEGABYTES;
    return {
      isGood,
      row: `\n  ${seconds.toFixed(2)} s ${megabytes.toFixed(0).padStart(4)} MB  ${name}${isGood ? '' : ': FAILED'}`,
    };
  });
  const table = results.map(({ row }) => row).join('');
  if (results.every(({ isGood }) => isGood)) return `each was refused in time${table}`;
  throw new Error(`not each was refused by name, within ${MOST_SECONDS} s and ${MOST_MEGABYTES} MB${table}`);
}
