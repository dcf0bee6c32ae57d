import { expect } from 'chai';
import { sourceLanguageOf } from '../../src/editor/languages.js';
import { LanguageService } from '../../src/editor/service.js';
import { Workspace } from '../../src/editor/workspace.js';
import { memoryHost } from '../../src/source/hosts.js';

/** A span as `file:line:text`, without the file if that is main.h5elq. */
function show({ file, start, end }) {
  return `${file.name}:${file.position(start).line}:${file.text.slice(start, end)}`.replace(/^main.h5elq:/, '');
}

/** Opens the file that has the cursor, `‸`, or else the first. The others are on the disk. */
export function editing(given) {
  const marked = typeof given === 'string' ? { 'main.h5elq': given } : given;
  const files = Object.fromEntries(Object.entries(marked).map(([path, text]) => [path, text.replace('‸', '')]));
  const path = Object.keys(marked).find((each) => marked[each].includes('‸')) ?? Object.keys(marked)[0];
  const workspace = new Workspace({ host: memoryHost(files), sourcesNear: () => Object.keys(files) });
  const service = new LanguageService(workspace);
  workspace.open(path, files[path], sourceLanguageOf(path));
  const at = [workspace.documents.get(path), marked[path].indexOf('‸')];

  /** The files that the edits change, as they then are. */
  function applied(edits) {
    const changed = {};
    for (const { span, text } of edits.toSorted((a, b) => b.span.start - a.span.start)) {
      const old = changed[span.file.name] ?? files[span.file.name];
      changed[span.file.name] = old.slice(0, span.start) + text + old.slice(span.end);
    }
    return typeof given === 'string' ? changed[path] : changed;
  }

  const problems = () => [...service.problems().values()].flat();
  return {
    workspace,
    service,
    at,
    problems: () => problems().map(({ id, place }) => `${id} ${show(place)}`),
    fixed: () => applied(problems().map(({ edit, message }) => edit ?? expect.fail(message))),
    definition: () =>
      service
        .definitions(...at)
        .map(show)
        .join(),
    references: () =>
      service
        .references(...at)
        .map(({ span }) => show(span))
        .sort(),
    renamed: (name) => applied(service.rename(...at, name)),
    hover: () => service.hover(...at),
    /** The program's own names among the completions. */
    inScope: () =>
      service
        .completions(...at)
        .definitions.filter(({ place }) => place && !place.file.bundled)
        .map(({ name }) => name)
        .sort()
        .join(' '),
    outline: () => service.outline(at[0]).map(({ kind, name }) => `${kind} ${name}`),
  };
}
