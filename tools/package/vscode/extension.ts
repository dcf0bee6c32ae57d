/** The extension for Visual Studio Code. It starts our own copies of h5lsp and h5run on the editor's own Node. */
import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const command = (name: string): string => context.asAbsolutePath(`lib/${name}.cjs`);
  const languages: readonly { id: string }[] = context.extension.packageJSON.contributes.languages;

  const client = new LanguageClient(
    'h5elq',
    'h5elq',
    { module: command('h5lsp'), transport: TransportKind.stdio },
    {
      documentSelector: languages.flatMap(({ id }) => ['file', 'untitled'].map((scheme) => ({ scheme, language: id }))),
      synchronize: { configurationSection: 'h5elq' },
    },
  );

  context.subscriptions.push(
    client,
    vscode.debug.registerDebugAdapterDescriptorFactory('h5elq', {
      createDebugAdapterDescriptor: () =>
        new vscode.DebugAdapterExecutable(process.execPath, [command('h5run'), '--dap'], {
          env: { ELECTRON_RUN_AS_NODE: '1' },
        }),
    }),
    // Without a launch.json the configuration is empty, and the file in the editor is run.
    vscode.debug.registerDebugConfigurationProvider('h5elq', {
      resolveDebugConfiguration: (folder, configuration) => ({
        ...{ type: 'h5elq', request: 'launch', name: 'Run this file', program: '${file}' },
        cwd: folder?.uri.fsPath,
        includePaths: vscode.workspace.getConfiguration('h5elq').get('includePaths'),
        ...configuration,
      }),
    }),
  );
  await client.start();
}
