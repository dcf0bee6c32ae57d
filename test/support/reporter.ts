/**
 * Mocha's reporter for `make test`. It shows which areas are running and gives a line to each as it ends. At the end
 * it names the slow tests, and those that were left out. An area is a folder of test/.
 */
import Mocha from 'mocha';
import { relative, sep } from 'node:path';
import { clearLine, cursorTo } from 'node:readline';

const { Base } = Mocha.reporters;
const { EVENT_RUN_BEGIN, EVENT_RUN_END, EVENT_SUITE_END, EVENT_TEST_BEGIN } = Mocha.Runner.constants;
const { EVENT_TEST_FAIL, EVENT_TEST_PASS, EVENT_TEST_PENDING } = Mocha.Runner.constants;

const SLOW_MILLISECONDS = 3000;
const MOST_SLOW_TESTS = 10;

const nameOf = (file) => relative('test', file).replace(/\.test\.ts$/, '');
const areaOf = (file) => nameOf(file).split(sep)[0];
const seconds = (milliseconds) => `${(milliseconds / 1000).toFixed(1)} s`.padStart(8);

export default class AreaReporter extends Base {
  /** The files that have not ended, in the order in which the workers take them. */
  #unfinished;
  #jobs;
  /** The file whose results are arriving. A worker sends those of a whole file at once. */
  #current;
  #results = [];
  #shown = '';

  constructor(runner, options) {
    super(runner, options);
    this.#unfinished = [...options.files];
    this.#jobs = runner.isParallelMode() ? options.jobs : 1;
    const record = (state) => (test) => {
      this.#enter(test.file);
      const { file = this.#current, duration = 0 } = test;
      this.#results.push({ state, file, duration, title: test.fullTitle() });
    };
    runner.on(EVENT_RUN_BEGIN, () => this.#showRunning());
    runner.on(EVENT_TEST_BEGIN, (test) => this.#enter(test.file));
    runner.on(EVENT_TEST_PASS, record('passed'));
    runner.on(EVENT_TEST_FAIL, record('failed'));
    runner.on(EVENT_TEST_PENDING, record('left out'));
    runner.on(EVENT_SUITE_END, (suite) => suite.root && this.#endFile());
    runner.on(EVENT_RUN_END, () => this.#summarise());
  }

  #enter(file) {
    if (!file || file === this.#current) return;
    this.#endFile();
    this.#current = file;
  }

  #endFile() {
    if (!this.#current) return;
    const area = areaOf(this.#current);
    this.#unfinished = this.#unfinished.filter((file) => file !== this.#current);
    this.#current = undefined;
    if (!this.#unfinished.some((file) => areaOf(file) === area)) this.#showArea(area);
    this.#showRunning();
  }

  #showArea(area) {
    const results = this.#results.filter(({ file }) => file && areaOf(file) === area);
    const count = (wanted) => results.filter(({ state }) => state === wanted).length;
    const counts = ['passed', 'failed', 'left out'].filter(count).map((state) => `${count(state)} ${state}`);
    const time = results.reduce((sum, { duration }) => sum + duration, 0);
    const mark = count('failed') ? Base.color('fail', Base.symbols.err) : Base.color('checkmark', Base.symbols.ok);
    this.#eraseRunning();
    console.log(`  ${mark} ${area.padEnd(12)}${seconds(time)}  ${counts.join(', ')}`);
  }

  /** A terminal has one line that names the running files. A log gets a line whenever another area starts. */
  #showRunning() {
    const running = this.#unfinished.slice(0, this.#jobs);
    if (running.length === 0) return;
    if (process.stdout.isTTY) {
      this.#eraseRunning();
      process.stdout.write(`    running ${running.map(nameOf).join(', ')}`.slice(0, process.stdout.columns - 1));
    } else if (areaOf(running.at(-1)) !== this.#shown) {
      console.log(`    running ${(this.#shown = areaOf(running.at(-1)))}`);
    }
  }

  #eraseRunning() {
    if (!process.stdout.isTTY) return;
    cursorTo(process.stdout, 0);
    clearLine(process.stdout, 0);
  }

  #summarise() {
    this.#eraseRunning();
    const slow = this.#results.filter(({ duration }) => duration >= SLOW_MILLISECONDS);
    const slowest = slow.sort((a, b) => b.duration - a.duration).slice(0, MOST_SLOW_TESTS);
    if (slow.length > 0) console.log(`\n  Slow tests${slow.length > slowest.length ? ` (of ${slow.length})` : ''}:`);
    for (const { duration, file, title } of slowest) console.log(`  ${seconds(duration)}  ${nameOf(file)}: ${title}`);

    const leftOut = this.#results.filter(({ state }) => state === 'left out');
    if (leftOut.length > 0) console.log('\n  Left out:');
    for (const { title } of leftOut) console.log(`    ${title}`);
    this.epilogue();
  }
}
