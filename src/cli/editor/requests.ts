/** The requests that the language server answers, each by asking the language service. */
import * as lsp from 'vscode-languageserver';
import { format } from '../../editor/format/format.js';
import { Refusal } from '../../editor/rename.js';
import type { LanguageService } from '../../editor/service.js';
import { keyOfFile, keyOfSpan, textAt } from '../../editor/survey.js';
import type { Document, Workspace } from '../../editor/workspace.js';
import { Diagnostics } from '../../source/diagnostics.js';
import * as convert from './lsp-types.js';

export const capabilities: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  hoverProvider: true,
  completionProvider: {},
  signatureHelpProvider: { triggerCharacters: [' '] },
  documentSymbolProvider: true,
  inlayHintProvider: true,
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
  documentFormattingProvider: true,
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

export interface Server {
  readonly connection: lsp.Connection;
  readonly workspace: Workspace;
  readonly service: LanguageService;
  readonly locator: convert.Locator;
  client: lsp.ClientCapabilities;
  /** Puts off a check that is due, which would keep the answer in hand from being written. */
  postponeCheck(): void;
}

interface Parameters {
  readonly textDocument: lsp.TextDocumentIdentifier;
  readonly position?: lsp.Position;
}

const isBefore = (a: lsp.Position, b: lsp.Position): boolean => (a.line - b.line || a.character - b.character) < 0;
const touch = (a: lsp.Range, b: lsp.Range): boolean => !isBefore(a.end, b.start) && !isBefore(b.end, a.start);

export function answerRequests(server: Server): void {
  const { connection, workspace, service, locator } = server;

  /** A handler that gets the document and the offset. Of a document that is not open there is nothing to say. */
  function handler<Given extends Parameters, Result>(
    answer: (document: Document, offset: number, given: Given) => Result | undefined,
  ): (given: Given) => Result | null {
    return (given) => {
      const document = workspace.documents.get(convert.pathOf(given.textDocument.uri));
      const offset = document && given.position ? convert.linesOf(document.file).offsetAt(given.position) : 0;
      try {
        return (document && answer(document, offset, given)) ?? null;
      } catch (error) {
        throw error instanceof Refusal ? new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, error.message) : error;
      }
    };
  }

  connection.onDefinition(
    handler((document, offset) => service.definitions(document, offset).map((span) => locator.location(span))),
  );

  connection.onReferences(
    handler((document, offset, { context }: lsp.ReferenceParams) =>
      service
        .references(document, offset)
        .filter(
          ({ span, definition: { place } }) =>
            context?.includeDeclaration || !place || keyOfSpan(place) !== keyOfSpan(span),
        )
        .map(({ span }) => locator.location(span)),
    ),
  );

  connection.onDocumentHighlight(
    handler((document, offset) =>
      service
        .references(document, offset)
        .filter(({ span }) => keyOfFile(span.file) === keyOfFile(document.file))
        .map(({ span }) => ({ range: convert.rangeOf(span) })),
    ),
  );

  connection.onPrepareRename(
    handler((document, offset) => {
      const { span } = service.renamable(document, offset);
      return { range: convert.rangeOf(span), placeholder: textAt(span) };
    }),
  );

  connection.onRenameRequest(
    handler((document, offset, { newName }: lsp.RenameParams) => {
      // A file that is not open may have changed without our hearing of it.
      workspace.forgetDisk();
      return locator.edit(service.rename(document, offset, newName));
    }),
  );

  connection.onHover(
    handler((document, offset) => {
      const hover = service.hover(document, offset);
      const language = document.language === 'assembly' ? 'h5asm' : document.language;
      return hover && { contents: convert.markdownOf(hover, language), range: convert.rangeOf(hover.span) };
    }),
  );

  connection.onCompletion(
    handler((document, offset) => {
      const found = service.completions(document, offset);
      const items = found?.definitions.map((definition) =>
        convert.completionItem(definition, convert.rangeOf(found.span)),
      );
      server.postponeCheck();
      return items;
    }),
  );

  connection.onSignatureHelp(
    handler((document, offset): lsp.SignatureHelp | undefined => {
      const signature = service.signature(document, offset);
      if (!signature) return undefined;
      const { call, active } = signature;
      const { parameterInformation } = server.client.textDocument?.signatureHelp?.signatureInformation ?? {};
      const parameters = signature.parameters.map(([start, end]): lsp.ParameterInformation => ({
        label: parameterInformation?.labelOffsetSupport ? [start, end] : call.slice(start, end),
      }));
      const documentation = { kind: lsp.MarkupKind.Markdown, value: convert.proseOf(signature) };
      return { signatures: [{ label: call, documentation, parameters }], activeSignature: 0, activeParameter: active };
    }),
  );

  connection.onDocumentSymbol(
    handler((document, _, { textDocument }) => {
      const tree = convert.symbolTree(service.outline(document));
      const takesTree = server.client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport;
      return takesTree ? tree : convert.symbolList(tree, textDocument.uri);
    }),
  );

  connection.languages.inlayHint.on(
    handler((document, _, { range }: lsp.InlayHintParams) =>
      service.hints(document).flatMap(({ offset, label }): lsp.InlayHint[] => {
        const position = convert.linesOf(document.file).positionAt(offset);
        const hint: lsp.InlayHint = { position, label, kind: lsp.InlayHintKind.Parameter, paddingRight: true };
        return touch(range, { start: position, end: position }) ? [hint] : [];
      }),
    ),
  );

  connection.onCodeAction(
    handler((document, _, { range }: lsp.CodeActionParams) =>
      service
        .problems()
        .get(document.path)
        ?.flatMap((problem): lsp.CodeAction[] => {
          const { edit, place } = problem;
          if (!edit || edit.span.file.bundled || !touch(range, convert.rangeOf(place))) return [];
          const title = edit.text ? `Change ${textAt(edit.span)} to ${edit.text}` : `Remove ${textAt(edit.span)}`;
          const diagnostics = [locator.diagnostic(problem)];
          return [
            { title, kind: lsp.CodeActionKind.QuickFix, diagnostics, edit: locator.edit([edit]), isPreferred: true },
          ];
        }),
    ),
  );

  // The document's diagnostics already show why it cannot be formatted.
  connection.onDocumentFormatting(
    handler(({ path, text, language }) => {
      const formatted = format(path, text, language, new Diagnostics());
      return formatted === undefined ? undefined : convert.lineEdits(text, formatted);
    }),
  );
}
