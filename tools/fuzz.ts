/**
 * `make fuzz`: runs the fuzzers in tools/fuzz/, or those whose names are given. `FUZZ_SECONDS` is the time for each,
 * and `FUZZ_SEED` the seed of its first batch.
 *
 * A file exports `fuzzSomething(runs, seed)`, which is called with one seed after another, or `measureSomething()`,
 * which is called once and gives a report. Either throws to fail.
 */
import { readdirSync } from 'node:fs';

const BATCH = 200;
const seconds = Number(process.env.FUZZ_SECONDS || 30);
const firstSeed = Number(process.env.FUZZ_SEED || Date.now() % 1e9);

const available = readdirSync('tools/fuzz').flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !available.includes(name));
if (unknown !== undefined || !(seconds > 0) || !Number.isInteger(firstSeed)) {
  console.error(`usage: make fuzz [ONLY=NAME] [FUZZ_SECONDS=N] [FUZZ_SEED=N]\nthe names are ${available.join(', ')}`);
  process.exit(2);
}

type Fuzzer = (runs?: number, seed?: number) => unknown;

async function repeat(name: string, fuzzer: Fuzzer): Promise<string> {
  const end = Date.now() + seconds * 1000;
  let seed = firstSeed;
  try {
    for (; seed === firstSeed || Date.now() < end; seed++) await fuzzer(BATCH, seed);
  } catch (cause) {
    throw new Error(`to see this again: make fuzz ONLY=${name} FUZZ_SEED=${seed}`, { cause });
  }
  return `${(seed - firstSeed) * BATCH} cases from seed ${firstSeed}`;
}

for (const name of asked.length > 0 ? asked : available) {
  const exported: Record<string, Fuzzer> = await import(`./fuzz/${name}.js`);
  for (const [key, fuzzer] of Object.entries(exported).filter(([each]) => /^(fuzz|measure)[A-Z]/.test(each))) {
    try {
      console.log(`${name}, ${key}: ${key.startsWith('fuzz') ? await repeat(name, fuzzer) : await fuzzer()}`);
    } catch (error) {
      console.error(`${name}, ${key}: FAILED\n`, error);
      process.exitCode = 1;
    }
  }
}
