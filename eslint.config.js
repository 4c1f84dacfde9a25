import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noCycles } from './eslint.no-cycles.js';

const ENGINE = ['net', 'semantics', 'store', 'cells', 'domains'];

/** What each folder of src may import, besides `base`. docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  base: [],
  net: [],
  store: [],
  domains: [],
  formats: ['net'],
  semantics: ['net'],
  cells: ['net', 'formats', 'semantics'],
  logic: ['net', 'formats', 'semantics', 'cells'],
  simulation: ['net', 'semantics'],
  structure: ['net', 'semantics', 'simulation', 'logic'],
  guarded: ['net', 'semantics', 'simulation', 'logic'],
  stages: ['net', 'semantics', 'cells', 'logic'],
  sinks: ENGINE,
  engines: [...ENGINE, 'logic', 'simulation', 'structure'],
  // Its workers write parts of the cell stream.
  'engines/explicit/cluster': [...ENGINE, 'formats', 'sinks'],
  checking: [...ENGINE, 'logic', 'structure', 'guarded', 'engines', 'sinks', 'paths'],
  analysis: [...ENGINE, 'logic', 'structure', 'engines', 'sinks', 'paths', 'checking'],
  paths: ['net', 'semantics', 'cells', 'logic', 'engines', 'sinks'],
  pictures: ['net', 'semantics', 'cells', 'sinks', 'paths'],
  report: ['net', 'semantics', 'cells', 'sinks', 'checking', 'analysis', 'paths', 'pictures'],
  run: [
    ...ENGINE,
    'formats',
    'logic',
    'structure',
    'engines',
    'stages',
    'sinks',
    'analysis',
    'checking',
    'paths',
    'pictures',
    'report',
  ],
  // It acts through the public library, and takes only lists of choices, wording and writers from these.
  cli: ['index.js', 'net', 'formats', 'semantics', 'engines', 'sinks', 'analysis', 'paths'],
};

const ENGINE_INSIDES = '(^|/)(explicit|symbolic)/';

/** Within a folder, what some of its files may not import. What both engines need lies beside them, in `engines`. */
const KEPT_APART = {
  'engines/{explicit,symbolic,successors,encoding}/**': ENGINE_INSIDES,
  'engines/explicit/cluster/**': ENGINE_INSIDES,
  // Only `methods.ts` knows which methods there are, and only they know an engine.
  'checking/!(methods).ts': `${ENGINE_INSIDES}|^\\./methods`,
  // A method leaves the others alone, and tells what it finds only to its questions.
  'checking/methods/**': '^\\./|^\\.\\./(agenda|checking|methods)',
};

function outsideOf(folder) {
  const permitted = [folder.split('/')[0], 'base', ...MAY_IMPORT[folder]];
  const others = [...Object.keys(MAY_IMPORT), 'index.js'].filter(
    (name) => !permitted.includes(name.split('/')[0]),
  );
  return `^(\\.\\./)+(${others.join('|')})(/|$)`;
}

function restriction(files, ...expressions) {
  const patterns = expressions.map((regex) => ({ regex, message: `src/${files} may not depend on that.` }));
  const paths = [{ name: 'node:path', importNames: ['join', 'resolve'], message: 'Use base/paths.ts.' }];
  return { files: [`src/${files}`], rules: { 'no-restricted-imports': ['error', { patterns, paths }] } };
}

const directions = [
  ...Object.keys(MAY_IMPORT).map((folder) => restriction(`${folder}/**`, outsideOf(folder))),
  ...Object.entries(KEPT_APART).map(([files, regex]) => {
    const folder = Object.keys(MAY_IMPORT).findLast((name) => files.startsWith(`${name}/`));
    return restriction(files, outsideOf(folder), regex);
  }),
];

export default defineConfig(
  { ignores: ['dist', 'bench/.build'] },
  js.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: globals.nodeBuiltin },
    rules: { 'no-unused-vars': ['error', { varsIgnorePattern: '^_$' }] },
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { local: { rules: { 'no-cycles': noCycles } } },
    rules: {
      'local/no-cycles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      eqeqeq: 'error',
    },
  },
  directions,
);
