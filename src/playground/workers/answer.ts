/** Answers the editor's questions about a project, by asking the language service. */
import { changesBetween, type LineChange } from '../../editor/format/changes.js';
import { format } from '../../editor/format/format.js';
import { sourceLanguageOf } from '../../editor/languages.js';
import { LanguageService } from '../../editor/service.js';
import type { Reference } from '../../editor/survey.js';
import { type Document, Workspace } from '../../editor/workspace.js';
import { Diagnostics } from '../../source/diagnostics.js';
import { normalisePath } from '../../source/paths.js';
import type { ProjectFile } from '../work/work.js';
import { projectHost } from './project-host.js';

export interface Answers {
  readonly hover: { readonly from: number; readonly to: number; readonly reference: Reference };
  readonly definition: { readonly file: string; readonly from: number; readonly to: number };
  readonly completions: {
    readonly from: number;
    readonly names: readonly { readonly name: string; readonly reference?: Reference }[];
  };
  readonly format: { readonly changes: readonly LineChange[]; readonly problem?: string };
}

export interface Question {
  readonly topic: keyof Answers;
  readonly files: readonly ProjectFile[];
  readonly path: string;
  readonly offset: number;
}

type Answerer<Topic extends keyof Answers> = (
  service: LanguageService,
  document: Document,
  offset: number,
) => Answers[Topic] | undefined;

const answerers: { readonly [Topic in keyof Answers]: Answerer<Topic> } = {
  hover(service, document, offset) {
    const found = service.hover(document, offset);
    if (!found) return undefined;
    const { span, ...reference } = found;
    return { from: span.start, to: span.end, reference };
  },
  definition(service, document, offset) {
    const span = service.definitions(document, offset).at(0);
    return span && { file: normalisePath(span.file.name), from: span.start, to: span.end };
  },
  completions(service, document, offset) {
    const found = service.completions(document, offset);
    const names = found?.definitions.map(({ name, describe }) => ({ name, reference: describe() }));
    return found && names && { from: found.span.start, names };
  },
  format(_, { path, text, language }) {
    const diagnostics = new Diagnostics();
    const changes = changesBetween(text, format(path, text, language, diagnostics) ?? text);
    return { changes, problem: diagnostics.all.at(0)?.message };
  },
};

export function answer(
  { topic, files, path, offset }: Question,
  examples: Readonly<Record<string, string>>,
): Answers[keyof Answers] | undefined {
  const workspace = new Workspace({ host: projectHost(files, examples), sourcesNear: () => [] });
  for (const { name, contents } of files) {
    const language = sourceLanguageOf(name);
    if (language && typeof contents === 'string') workspace.open(name, contents, language);
  }
  const document = workspace.documents.get(path);
  return document && answerers[topic](new LanguageService(workspace), document, offset);
}
