import js from '@eslint/js';
import importSort from 'eslint-plugin-simple-import-sort';
import { builtinModules } from 'node:module';
import typescript from 'typescript-eslint';

const foundations = ['algorithms', 'machine', 'source'];
const stages = ['frontends', 'library', 'core', 'codegen', 'runtime', 'assembler', 'linker', 'emulator'];

/** For each folder of src/, the others that it may import. */
const layers = {
  algorithms: [],
  source: [],
  machine: ['source'],
  assembler: foundations,
  linker: foundations,
  emulator: foundations,
  runtime: foundations,
  library: foundations,
  core: [...foundations, 'runtime'],
  frontends: [...foundations, 'core', 'library', 'runtime'],
  codegen: [...foundations, 'core', 'runtime'],
  debugger: [...foundations, 'emulator', 'runtime', 'core', 'frontends'],
  pipeline: [...foundations, ...stages],
  repl: [...foundations, ...stages, 'pipeline', 'debugger'],
  editor: [...foundations, ...stages, 'pipeline'],
  api: [...foundations, 'pipeline', 'debugger', 'emulator'],
  playground: [...foundations, 'pipeline', 'editor', 'debugger', 'emulator'],
  cli: [...foundations, 'pipeline', 'editor', 'repl', 'debugger', 'emulator'],
};

const nodeOnly = { regex: `^(node:.*|${builtinModules.join('|')})$`, message: 'Only src/cli may use Node.' };

function boundary(layer, allowed) {
  const forbidden = Object.keys(layers).filter((other) => other !== layer && !allowed.includes(other));
  const upward = { regex: `^(\\.\\./)+(${forbidden.join('|')})/`, message: 'See docs/development/architecture.md.' };
  const inNode = layer === 'cli';
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns: inNode ? [upward] : [upward, nodeOnly] }],
      'no-restricted-globals': inNode ? 'off' : ['error', 'process', 'Buffer', 'require', '__dirname'],
    },
  };
}

export default typescript.config(
  { ignores: ['dist', 'build', '**/*.generated.ts'] },
  js.configs.recommended,
  typescript.configs.recommended,
  // Packages, and then our own files. `eslint --fix` sorts them.
  { plugins: { importSort }, rules: { 'importSort/imports': ['error', { groups: [['^[^.]', '^\\.']] }] } },
  {
    files: ['{grammar,src,tools}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-unused-expressions': 'off' } },
  { files: ['grammar/**'], rules: { 'no-restricted-imports': ['error', { patterns: [nodeOnly] }] } },
  {
    files: ['src/playground/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'MemberExpression > Identifier.property[name=/^(role|aria[A-Z].*)$/]',
          message: 'Firefox before 119 has no such property: use setAttribute.',
        },
      ],
    },
  },
  Object.entries(layers).map(([layer, allowed]) => boundary(layer, allowed)),
);
