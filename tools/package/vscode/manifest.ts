/** What the extension declares, to the editor and to its installer. */
import { targetNames } from '../../../src/machine/targets.js';

/** The package.json of dist/editor, which has the languages and their grammars. */
export interface Grammars {
  readonly name: string;
  readonly publisher: string;
  readonly version: string;
  readonly contributes: { readonly languages: readonly { readonly id: string }[] };
}

const DESCRIPTION = 'Eloquent, assembly and the other languages of H5VM: errors, navigation, formatting and debugging';

const paths = (description: string): object => ({ type: 'array', items: { type: 'string' }, default: [], description });

const launchSettings = {
  program: { type: 'string', default: '${file}', description: 'A source, which is built at -O0, or an image.' },
  link: paths('Assembly and objects to link with the source.'),
  includePaths: paths('Folders to search for included files.'),
  cwd: { type: 'string', description: 'The folder that the other paths are relative to.' },
  target: { enum: targetNames, description: 'The memory map. By default, what the program implies.' },
  input: { type: 'string', description: "The program's input. Without it, you type input in the debug console." },
  buttons: { type: 'string', description: "A script that presses the Gear's buttons." },
  stopOnEntry: { type: 'boolean', description: 'Stop at the first line.' },
};

export function extensionManifest(grammars: Grammars): object {
  const languages = grammars.contributes.languages.map(({ id }) => id);
  const launch = { type: 'h5elq', request: 'launch', name: 'Run this file', program: '${file}' };
  return {
    ...grammars,
    description: DESCRIPTION,
    engines: { vscode: '^1.91.0' },
    categories: ['Programming Languages', 'Debuggers', 'Formatters'],
    main: './extension.cjs',
    activationEvents: ['onDebugResolve:h5elq'],
    contributes: {
      ...grammars.contributes,
      configuration: {
        title: 'h5elq',
        properties: { 'h5elq.includePaths': paths('Folders to search for included files, as with -I.') },
      },
      breakpoints: languages.map((language) => ({ language })),
      debuggers: [
        {
          type: 'h5elq',
          label: 'H5VM',
          languages,
          configurationAttributes: { launch: { required: ['program'], properties: launchSettings } },
          initialConfigurations: [launch],
        },
      ],
    },
  };
}

export function installerManifest({ name, publisher, version }: Grammars): string {
  return `<?xml version="1.0" encoding="utf-8"?>
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${name}" Version="${version}" Publisher="${publisher}"/>
    <DisplayName>${name}</DisplayName>
    <Description>${DESCRIPTION}</Description>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets><Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/></Assets>
</PackageManifest>
`;
}

/** The container format wants a media type for each ending. */
export function contentTypes(names: readonly string[]): string {
  const endings = new Set(names.map((name) => name.slice(name.lastIndexOf('.'))));
  const typeOf = (ending: string): string => (ending === '.json' ? 'application/json' : 'text/plain');
  const entries = [...endings].map((ending) => `<Default Extension="${ending}" ContentType="${typeOf(ending)}"/>`);
  return `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${entries.join('')}</Types>
`;
}
