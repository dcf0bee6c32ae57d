/**
 * Runs the manual. Each page has a scratch folder: a fence with `file=NAME` is written there, and the `$ ` lines of a
 * `console` fence are run there and must print the lines that follow them. `UPDATE=1` writes what they print into the page.
 */
import { expect } from 'chai';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { useProject } from './cli/support.js';

/** The files and commands of a page, in order. A command goes on after a line that ends with a backslash. */
function stepsOf(page) {
  return [...page.matchAll(/^( *)(`{3,})(.*)\n([^]*?)^\1\2$/gm)].flatMap(({ 1: indent, 3: info, 4: body, index }) => {
    const text = body.replace(new RegExp(`^${indent}`, 'gm'), '');
    const name = /\bfile=(\S+)/.exec(info)?.[1];
    if (name) return { name, text };
    if (info !== 'console') return [];
    const line = page.slice(0, index).split('\n').length;
    expect(text, `the fence on line ${line}`).to.match(/^\$ /);
    let next = line;
    return text.split(/^(?=\$ )/m).map((part) => {
      const [, command, output] = /^\$ ((?:.*\\\n)*.*)\n([^]*)/.exec(part);
      next += lineCount(part);
      return { command, output, line, indent, outputAt: next - lineCount(output) };
    });
  });
}

const lineCount = (text) => text.split('\n').length - 1;

/** `changes` are steps, in the order of the page, with what each has `printed`. */
function update(path, changes) {
  const lines = readFileSync(path, 'utf8').split('\n');
  for (const { outputAt, output, indent, printed } of changes.toReversed()) {
    lines.splice(outputAt, lineCount(output), ...(printed ? printed.replace(/^(?=.)/gm, indent).split('\n') : []));
  }
  writeFileSync(path, lines.join('\n'));
}

const trimmed = (text) => text.replace(/ +$/gm, '').trimEnd();

describe('The manual', () => {
  const project = useProject();
  const pages = [...readdirSync('.'), ...readdirSync('docs', { recursive: true }).map((path) => `docs/${path}`)]
    .filter((path) => path.endsWith('.md'))
    .map((path) => ({ path, steps: stepsOf(readFileSync(path, 'utf8')) }))
    .filter(({ steps }) => steps.some(({ command }) => command));

  it('has examples', () => expect(pages.map(({ path }) => path)).to.include('docs/tutorial.md'));

  for (const { path, steps } of pages) {
    it(`is right in ${path}`, () => {
      // As if installed, for the examples that import it.
      mkdirSync(project.path('../node_modules'));
      symlinkSync(process.cwd(), project.path('../node_modules/h5elq'));
      const results = steps.flatMap(({ name, text, ...step }) => {
        if (!name) return { ...step, printed: trimmed(project.run(`exec 2>&1\n${step.command}`).stdout) };
        project.write({ [name]: text });
        return [];
      });
      const changes = results.filter(({ printed, output }) => printed !== trimmed(output));
      if (process.env.UPDATE && changes.length > 0) return update(path, changes);
      const transcript = (part) =>
        results.map((result) => `${path}:${result.line}: $ ${result.command}\n${trimmed(result[part])}`).join('\n');
      expect(transcript('printed')).to.equal(transcript('output'));
    });
  }
});
