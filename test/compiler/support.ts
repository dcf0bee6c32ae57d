import { readdirSync, readFileSync } from 'node:fs';
import { printProgramValue } from '../../src/debugger/inspect/dialects.js';
import { ProgramMap } from '../../src/debugger/inspect/program-map.js';
import { reportFailure } from '../../src/debugger/inspect/report.js';
import { createEngine } from '../../src/emulator/create-engine.js';
import { boot } from '../../src/emulator/engine.js';
import { PortableInterpreter } from '../../src/emulator/portable.js';
import { INSTRUCTION_BYTES } from '../../src/machine/instructions.js';
import { targets } from '../../src/machine/targets.js';
import { trapNamed } from '../../src/machine/traps.js';
import { assembleAndLink } from '../../src/pipeline/assembly.js';
import { compileTranslation, translate } from '../../src/pipeline/compile.js';
import { Diagnostics } from '../../src/source/diagnostics.js';
import { renderDiagnostics } from '../../src/source/render.js';
import { SourceFile } from '../../src/source/source-file.js';

export const levels = [0, 1, 2, 's'];

/** Two procedures that most tests start with, on one line so that the lines after them keep their numbers. */
export const io =
  '(define out (lambda (v) (set (cons FF FC) v))) (define in (lambda % (set (cons FF FD) (cons FF FD)))) ';

/** The last translation. Most tests compile one source at each level in turn, and only the stages after it differ. */
let last;

function translationOf(source, options, diagnostics) {
  const { name = 'test.h5elq', language, host, includePaths, strict, target, userRam } = options;
  const key = [source, name, language, host, includePaths, strict, target ?? 'h5vm', userRam];
  if (!last?.key.every((part, at) => part === key[at])) {
    const found = new Diagnostics();
    const file = source instanceof SourceFile ? source : new SourceFile(name, source);
    last = { key, found, translation: translate(file, options, found) };
  }
  for (const diagnostic of last.found.all) diagnostics.add(diagnostic);
  return last.translation;
}

/** Compiles a text or a file with every checker on, and links with `options.assembly` if there is any. Throws on an error. */
export function build(source, options = {}) {
  const diagnostics = new Diagnostics();
  const translation = translationOf(source, options, diagnostics);
  const text = translation && compileTranslation(translation, { verifies: true, ...options }, diagnostics);
  const sources = [text, options.assembly].flatMap((each, at) => (each ? new SourceFile(`${at}.h5asm`, each) : []));
  const linked = text && assembleAndLink(sources, { target: options.target }, diagnostics);
  if (!linked) throw new Error(renderDiagnostics(diagnostics.all, { program: 'h5elqc', colour: false }));
  return { ...linked, text, warnings: diagnostics.all, size: linked.image.length / INSTRUCTION_BYTES };
}

/** For `execute`, where a run is long. */
export function FastEngine(target, devices) {
  return createEngine(target, devices);
}

/** Runs on the interpreter that refuses whatever is not portable. */
export function execute(linked, { input = [], budget = 100_000_000, Engine = PortableInterpreter } = {}) {
  const output = [];
  let taken = 0;
  const devices = { read: () => input[taken++] ?? 0, write: (value) => output.push(value) };
  const engine = boot(new Engine(targets[linked.debug.target], devices), linked.image, linked.drive, linked.graphics);
  const stop = engine.run(budget);
  const subject = () => ({ engine, map: new ProgramMap(linked.debug) });
  return {
    output,
    stop,
    engine,
    steps: engine.steps,
    /** `halt`, a trap's name, or what else ended the run. */
    ending: stop.kind === 'trap' ? trapNamed(stop.value) : stop.kind === 'fault' ? `fault: ${stop.message}` : stop.kind,
    text: () => new TextDecoder().decode(Uint8Array.from(output)),
    value: () => printProgramValue(subject(), stop.address),
    report: () => reportFailure(subject(), stop),
  };
}

export function run(source, options = {}) {
  const linked = build(source, options);
  return { ...execute(linked, options), size: linked.size, assembly: linked.text };
}

/** What the comments of a conformance case or a benchmark say. */
export function expectationsOf(source) {
  const numbers = (key) =>
    [...source.matchAll(new RegExp(`; ${key}:(.*)`, 'g'))]
      .flatMap(([, text]) => text.trim().split(/\s+/))
      .map((text) => parseInt(text, 16));
  const lineOf = (pattern) => source.split('\n').findIndex((line) => pattern.test(line)) + 1 || undefined;
  return {
    input: numbers('input'),
    output: numbers('output'),
    endings: /; runtime-error: (.*)/.exec(source)?.[1].trim().split(' or ') ?? ['halt'],
    errorLine: lineOf(/; compile-error/),
  };
}

export function casesIn(folder, ending = '.h5elq') {
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => ({ name, path: `${folder}/${name}`, source: readFileSync(`${folder}/${name}`, 'utf8') }));
}
