/** `h5lsp`: keeps the workspace in step with the editor, and publishes problems as they change. */
import { resolve } from 'node:path';
import * as lsp from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import manifest from '../../../package.json' with { type: 'json' };
import { type SourceLanguage, sourceLanguageOf, sourceLanguages } from '../../editor/languages.js';
import { LanguageService } from '../../editor/service.js';
import { Workspace } from '../../editor/workspace.js';
import { describeError } from '../system-errors.js';
import { Disk } from './disk.js';
import { Locator, pathOf } from './lsp-types.js';
import { answerRequests, capabilities, type Server } from './requests.js';

/** A check waits this long, so that a request for completion that follows a keystroke is answered first. */
const CHECK_DELAY_MS = 5;

/** In one file. */
const MOST_PROBLEMS = 200;

const SECTION = 'h5elq';

export function serve(includePaths: readonly string[]): void {
  new LanguageServer(includePaths).listen();
}

class LanguageServer implements Server {
  readonly connection = lsp.createConnection(process.stdin, process.stdout);
  private readonly disk = new Disk();
  readonly workspace = new Workspace(this.disk);
  readonly service = new LanguageService(this.workspace);
  readonly locator = new Locator(this.workspace);
  client: lsp.ClientCapabilities = {};
  private readonly documents = new lsp.TextDocuments(TextDocument);
  /** By address, the diagnostics that the client has. */
  private published = new Map<string, string>();
  private pendingCheck: NodeJS.Timeout | undefined;

  constructor(private readonly givenPaths: readonly string[]) {}

  listen(): void {
    const { connection, documents, workspace, locator } = this;
    connection.onInitialize((parameters) => this.initialise(parameters));
    connection.onInitialized(() => this.subscribe());
    connection.onDidChangeConfiguration(({ settings }) => {
      if (!this.configure(settings?.[SECTION])) this.askForSettings();
    });
    connection.onDidChangeWatchedFiles(() => this.diskChanged());

    documents.onDidOpen(() => this.diskChanged());
    documents.onDidSave(() => this.diskChanged());
    documents.onDidChangeContent(({ document }) => {
      const path = pathOf(document.uri);
      locator.uris.set(path, document.uri);
      workspace.open(path, document.getText(), languageOf(path, document.languageId));
      // A client may wait for the diagnostics of each version, even if they are as before.
      this.published.set(document.uri, '');
      this.checkSoon();
    });
    documents.onDidClose(({ document }) => {
      workspace.documents.delete(pathOf(document.uri));
      this.diskChanged();
    });

    answerRequests(this);
    documents.listen(connection);
    connection.listen();
  }

  postponeCheck(): void {
    if (this.pendingCheck) this.checkSoon();
  }

  private initialise(parameters: lsp.InitializeParams): lsp.InitializeResult {
    const { workspaceFolders, rootUri, initializationOptions } = parameters;
    this.client = parameters.capabilities ?? {};
    this.disk.folders = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(pathOf);
    this.configure({ includePaths: [], ...(initializationOptions?.[SECTION] ?? initializationOptions) });
    return { capabilities, serverInfo: { name: 'h5lsp', version: manifest.version } };
  }

  private subscribe(): void {
    const { connection, disk } = this;
    const { didChangeWatchedFiles, workspaceFolders } = this.client.workspace ?? {};
    if (didChangeWatchedFiles?.dynamicRegistration) {
      const watchers = [{ globPattern: '**/*.{h5elq,h5asm,inc,hl,vsl,fl,png,csv}' }];
      connection.client.register(lsp.DidChangeWatchedFilesNotification.type, { watchers }).catch(this.log);
    }
    if (workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        const gone = removed.map(({ uri }) => pathOf(uri));
        disk.folders = [...disk.folders.filter((each) => !gone.includes(each)), ...added.map(({ uri }) => pathOf(uri))];
        this.diskChanged();
      });
    }
    this.askForSettings();
  }

  private askForSettings(): void {
    if (!this.client.workspace?.configuration) return;
    this.connection.workspace.getConfiguration(SECTION).then((settings) => this.configure(settings), this.log);
  }

  /** Gives whether `settings` has anything for us. A relative path is below the first workspace folder. */
  private configure(settings: { includePaths?: unknown } | null | undefined): boolean {
    const paths = settings?.includePaths;
    if (!Array.isArray(paths)) return false;
    const own = paths
      .filter((path) => typeof path === 'string')
      .map((path) => resolve(this.disk.folders[0] ?? '', path));
    this.workspace.includePaths = [...this.givenPaths.map((path) => resolve(path)), ...own];
    this.diskChanged();
    return true;
  }

  private diskChanged(): void {
    this.workspace.forgetDisk();
    this.checkSoon();
  }

  private checkSoon(): void {
    clearTimeout(this.pendingCheck);
    this.pendingCheck = setTimeout(() => this.publish().catch(this.log), CHECK_DELAY_MS);
  }

  private async publish(): Promise<void> {
    const { connection, documents, locator, published } = this;
    this.pendingCheck = undefined;
    const current = new Map([...published.keys()].map((uri): [string, lsp.Diagnostic[]] => [uri, []]));
    for (const [path, problems] of this.service.problems()) {
      current.set(
        locator.uriOf(path),
        problems.slice(0, MOST_PROBLEMS).map((each) => locator.diagnostic(each)),
      );
    }
    this.published = new Map([...current].map(([uri, diagnostics]) => [uri, JSON.stringify(diagnostics)]));
    const changed = [...current].filter(([uri]) => this.published.get(uri) !== published.get(uri));
    await Promise.all(
      changed.map(([uri, diagnostics]) =>
        connection.sendDiagnostics({ uri, version: documents.get(uri)?.version, diagnostics }),
      ),
    );
  }

  private readonly log = (error: unknown): void => this.connection.console.error(describeError(error));
}

/** By the ending, or else by the editor's name for the language. As for the compiler, the default is Eloquent. */
function languageOf(path: string, id: string): SourceLanguage {
  const named = id === 'h5asm' ? 'assembly' : sourceLanguages.find((language) => language === id);
  return sourceLanguageOf(path) ?? named ?? 'eloquent';
}
