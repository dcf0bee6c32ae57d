/** Turns the language service's answers into the protocol's. */
import { sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import * as lsp from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { changesBetween } from '../../editor/format/changes.js';
import { isSpan, type Problem } from '../../editor/service.js';
import type { Definition, DefinitionKind, Reference } from '../../editor/survey.js';
import type { Workspace } from '../../editor/workspace.js';
import type { Edit } from '../../source/diagnostics.js';
import type { SourceFile, Span } from '../../source/source-file.js';
import { NOWHERE } from './disk.js';

const lineTables = new WeakMap<SourceFile, TextDocument>();

/** A file has the same lines and UTF-16 columns as the editor's text, whatever the endings of its lines were. */
export function linesOf(file: SourceFile): TextDocument {
  if (!lineTables.has(file)) lineTables.set(file, TextDocument.create('', '', 0, file.text));
  return lineTables.get(file)!;
}

export function rangeOf({ file, start, end }: Span): lsp.Range {
  return { start: linesOf(file).positionAt(start), end: linesOf(file).positionAt(end) };
}

export function pathOf(uri: string): string {
  try {
    return fileURLToPath(uri).replaceAll(sep, '/');
  } catch {
    // A document that is no file, such as one that has never been saved, still needs a path.
    return `${NOWHERE}${encodeURIComponent(uri)}`;
  }
}

const severities = {
  error: lsp.DiagnosticSeverity.Error,
  warning: lsp.DiagnosticSeverity.Warning,
  note: lsp.DiagnosticSeverity.Information,
};

/** The conversions that name files. */
export class Locator {
  /** By path, the client's own spelling of each open document's address. */
  readonly uris = new Map<string, string>();

  constructor(private readonly workspace: Workspace) {}

  uriOf(path: string): string {
    return this.uris.get(path) ?? pathToFileURL(path).href;
  }

  location(span: Span): lsp.Location {
    return { uri: this.uriOf(this.workspace.pathOf(span.file)), range: rangeOf(span) };
  }

  edit(edits: readonly Edit[]): lsp.WorkspaceEdit {
    const changes: Record<string, lsp.TextEdit[]> = {};
    for (const { span, text } of edits) {
      const { uri, range } = this.location(span);
      (changes[uri] ??= []).push({ range, newText: text });
    }
    return { changes };
  }

  diagnostic({ severity, id, place, message, fix, notes = [] }: Problem): lsp.Diagnostic {
    const unplaced = notes.filter((note) => !isSpan(note.place)).map((note) => `note: ${note.message}`);
    return {
      source: 'h5elq',
      code: id,
      severity: severities[severity],
      range: rangeOf(place),
      message: [message, ...unplaced, ...(fix ? [`fix: ${fix}`] : [])].join('\n'),
      tags: id === 'unused-definition' ? [lsp.DiagnosticTag.Unnecessary] : undefined,
      relatedInformation: notes.flatMap((note) =>
        isSpan(note.place) ? { location: this.location(note.place), message: note.message } : [],
      ),
    };
  }
}

export function proseOf({ text, target }: Reference): string {
  return [text, target === 'gear' ? 'Only on the Gear.' : ''].filter(Boolean).join('\n\n');
}

export function markdownOf(reference: Reference, language: string): lsp.MarkupContent {
  const { call, value } = reference;
  const code = value === undefined ? call : `${call} = ${value}`;
  return { kind: 'markdown', value: `\`\`\`${language}\n${code}\n\`\`\`\n${proseOf(reference)}`.trimEnd() };
}

const kinds: Readonly<Record<DefinitionKind, readonly [lsp.SymbolKind, lsp.CompletionItemKind]>> = {
  procedure: [lsp.SymbolKind.Function, lsp.CompletionItemKind.Function],
  variable: [lsp.SymbolKind.Variable, lsp.CompletionItemKind.Variable],
  constant: [lsp.SymbolKind.Constant, lsp.CompletionItemKind.Constant],
  macro: [lsp.SymbolKind.Operator, lsp.CompletionItemKind.Keyword],
  form: [lsp.SymbolKind.Operator, lsp.CompletionItemKind.Keyword],
  record: [lsp.SymbolKind.Struct, lsp.CompletionItemKind.Struct],
  field: [lsp.SymbolKind.Field, lsp.CompletionItemKind.Field],
  label: [lsp.SymbolKind.Function, lsp.CompletionItemKind.Reference],
};

/** The program's own names sort before the predefined ones. */
export function completionItem({ name, kind, place, describe }: Definition, range: lsp.Range): lsp.CompletionItem {
  const reference = describe();
  return {
    label: name,
    kind: kinds[kind][1],
    detail: reference?.call === name ? reference.value : reference?.call,
    documentation: reference?.text ? { kind: 'markdown', value: proseOf(reference) } : undefined,
    sortText: `${place && !place.file.bundled ? 0 : 1}${name}`,
    textEdit: { range, newText: name },
  };
}

/** Nests each definition in the one whose extent holds it. */
export function symbolTree(outline: readonly Definition[]): lsp.DocumentSymbol[] {
  const roots: lsp.DocumentSymbol[] = [];
  const around: { readonly extent: Span; readonly children: lsp.DocumentSymbol[] }[] = [];
  const encloses = (outer: Span, inner: Span): boolean => outer.start < inner.start && inner.end <= outer.end;
  for (const { name, kind, place, extent = place!, describe } of outline) {
    while (around.length > 0 && !encloses(around.at(-1)!.extent, extent)) around.pop();
    const { call } = describe() ?? {};
    const isNameInside = extent.start <= place!.start && place!.end <= extent.end;
    const children: lsp.DocumentSymbol[] = [];
    (around.at(-1)?.children ?? roots).push({
      name,
      kind: kinds[kind][0],
      detail: call === name ? undefined : call,
      range: rangeOf(extent),
      selectionRange: rangeOf(isNameInside ? place! : extent),
      children,
    });
    around.push({ extent, children });
  }
  return roots;
}

/** For a client that takes no tree. */
export function symbolList(
  tree: readonly lsp.DocumentSymbol[],
  uri: string,
  containerName?: string,
): lsp.SymbolInformation[] {
  return tree.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, containerName, location: { uri, range } },
    ...symbolList(children, uri, name),
  ]);
}

export function lineEdits(before: string, after: string): lsp.TextEdit[] {
  return changesBetween(before, after).map(({ line, start, end, text }) => ({
    range: lsp.Range.create(line, start, line, end),
    newText: text,
  }));
}
