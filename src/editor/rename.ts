/**
 * Renames in Eloquent. Rather than reason about capture, it makes the change on a copy and analyses that: every name
 * must then mean what it did.
 */
import * as token from '../../grammar/eloquent/tokens.js';
import { scan } from '../../grammar/lisp-lexer.js';
import { isInternal } from '../frontends/eloquent/messages/words.js';
import type { Edit } from '../source/diagnostics.js';
import type { Host } from '../source/host.js';
import { baseName } from '../source/paths.js';
import { SourceFile } from '../source/source-file.js';
import { survey } from './programs.js';
import { type Definition, distinct, keyOfDefinition, keyOfFile, keyOfSpan, type Mention } from './survey.js';
import type { Source, Workspace } from './workspace.js';

/** A request that cannot be met. The message is for the user. */
export class Refusal extends Error {}

/** The edits for those of `mentions` that are of `renamed`, or are named after it. */
export function renamingEdits(mentions: readonly Mention[], renamed: Definition, name: string): Edit[] {
  const [word] = scan(name, token);
  if (word?.image !== name || word.tokenType !== token.Name || isInternal(name)) {
    throw new Refusal(`'${name}' cannot be a name in Eloquent`);
  }
  const key = keyOfDefinition(renamed);
  const edits = mentions.flatMap(({ span, definition }) => {
    if (keyOfDefinition(definition) === key) return { span, text: name };
    const respell = [...(definition.namedAfter ?? [])].find(([part]) => keyOfDefinition(part) === key)?.[1];
    return respell ? { span, text: respell(name) } : [];
  });
  return distinct(edits, ({ span }) => keyOfSpan(span));
}

/** Refuses the edits if they change what any name of the program means. */
export function checkMeanings(
  main: Source,
  before: readonly Mention[],
  edits: readonly Edit[],
  workspace: Workspace,
): void {
  const texts = editedTexts(edits);
  const host: Host = {
    read(path) {
      const found = workspace.read(path);
      const text = found.kind === 'file' ? texts.get(found.identity) : undefined;
      return found.kind === 'file' && text ? { ...found, bytes: new TextEncoder().encode(text) } : found;
    },
  };
  const { name, text, identity } = main.file;
  const file = new SourceFile(name, texts.get(keyOfFile(main.file)) ?? text, false, identity);
  const after = survey({ ...main, file }, host, workspace.includePaths).mentions;

  const [old, fresh] = [before, after].map(firstMentions);
  const at = fresh.findIndex((first, index) => first !== old[index]);
  if (at < 0 && old.length === fresh.length) return;
  const { span, definition } = after[at] ?? before[fresh.length];
  const place = `line ${span.file.position(span.start).line} of ${baseName(span.file.name)}`;
  throw new Refusal(`that name would change what '${definition.name}' means on ${place}`);
}

function editedTexts(edits: readonly Edit[]): Map<string, string> {
  const texts = new Map<string, string>();
  for (const { span, text } of edits.toSorted((a, b) => b.span.start - a.span.start)) {
    const old = texts.get(keyOfFile(span.file)) ?? span.file.text;
    texts.set(keyOfFile(span.file), old.slice(0, span.start) + text + old.slice(span.end));
  }
  return texts;
}

/** For each mention, the index of the first that has its definition. That depends on no name and no offset. */
function firstMentions(mentions: readonly Mention[]): number[] {
  const firsts = new Map<string, number>();
  return mentions.map(({ definition }, at) => {
    const key = keyOfDefinition(definition);
    if (!firsts.has(key)) firsts.set(key, at);
    return firsts.get(key)!;
  });
}
