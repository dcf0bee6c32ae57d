/**
 * Renames in Eloquent. Rather than reason about capture, it makes the change on a copy and analyses that: every name
 * must then mean what it did, and a program without errors must give the same Core.
 */
import * as token from '../../grammar/eloquent/tokens.js';
import { scan } from '../../grammar/lisp-lexer.js';
import { entryOf } from '../algorithms/maps.js';
import type { Atom, Expression } from '../core/core.js';
import { printConstant } from '../core/print.js';
import { walk } from '../core/walk.js';
import { isInternal } from '../frontends/eloquent/messages/words.js';
import { Diagnostics, type Edit } from '../source/diagnostics.js';
import type { Host } from '../source/host.js';
import { baseName } from '../source/paths.js';
import { outermostUse, SourceFile, type Span } from '../source/source-file.js';
import { survey } from './programs.js';
import {
  type Definition,
  distinct,
  keyOfDefinition,
  keyOfFile,
  keyOfSpan,
  type Mention,
  type Survey,
  textAt,
} from './survey.js';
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

/** Refuses the edits if they change what the program, or any name in it, means. */
export function checkMeanings(main: Source, before: Survey, edits: readonly Edit[], workspace: Workspace): void {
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
  const after = survey({ ...main, file }, host, workspace.includePaths);

  const captured = firstDifference(before.mentions, after.mentions, firstMentions);
  const isRenamed = ({ span, text }: Edit): boolean => [text, textAt(span)].includes(captured!.definition.name);
  if (captured && edits.some(isRenamed) && (after.translate || !before.translate))
    throw new Refusal(`that name would change what '${captured.definition.name}' means on ${lineOf(captured.span)}`);
  if (before.translate && after.error) {
    const { place, message } = after.error;
    const where = typeof place === 'object' && 'start' in place ? lineOf(place) : baseName(name);
    throw new Refusal(`there would be an error on ${where}: ${message}`);
  }
  const [old, fresh] = [before, after].map(expressionsOf);
  const changed = captured?.span ?? (before.translate && firstDifference(old, fresh, withoutNames)?.site.span);
  if (changed) throw new Refusal(`that name would change what ${lineOf(outermostUse(changed))} does`);
}

const lineOf = ({ file, start }: Span): string => `line ${file.position(start).line} of ${baseName(file.name)}`;

function firstDifference<Item>(
  before: readonly Item[],
  after: readonly Item[],
  meaningsOf: (items: readonly Item[]) => unknown[],
): Item | undefined {
  const [old, fresh] = [before, after].map(meaningsOf);
  const at = fresh.findIndex((meaning, index) => meaning !== old[index]);
  return at < 0 ? before.at(fresh.length) : after[at];
}

function expressionsOf({ translate }: Survey): Expression[] {
  const expressions: Expression[] = [];
  const program = translate?.(new Diagnostics())?.program;
  if (program) walk(program.body, (expression) => expressions.push(expression));
  return expressions;
}

/** Each expression as text, with its variables numbered in the order in which they come. */
function withoutNames(expressions: readonly Expression[]): string[] {
  const numbers = new Map<Atom, number>();
  const print = (atom: Atom): string =>
    atom.kind === 'variable' ? `v${entryOf(numbers, atom, () => numbers.size)}` : printConstant(atom);
  return expressions.map((each) =>
    [each.kind === 'primitive' ? each.name : each.kind, ...each.operands.map(print)].join(),
  );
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
