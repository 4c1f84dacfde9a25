import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noCycles } from './eslint.no-cycles.js';

const ENGINE = ['net', 'semantics', 'store', 'cells'];

/** What each folder of src may import, besides `base`. docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  base: [],
  net: [],
  store: [],
  formats: ['net'],
  semantics: ['net'],
  cells: ['net', 'formats', 'semantics'],
  logic: ['net', 'formats', 'semantics', 'cells'],
  stages: ['net', 'semantics', 'cells', 'logic'],
  sinks: ENGINE,
  engines: [...ENGINE, 'logic'],
  // Its workers write parts of the cell stream.
  'engines/explicit/cluster': [...ENGINE, 'formats', 'sinks'],
  analysis: [...ENGINE, 'engines', 'sinks'],
  checking: [...ENGINE, 'logic', 'engines', 'sinks'],
  pictures: ['net', 'semantics', 'cells', 'sinks'],
  report: ['net', 'semantics', 'cells', 'sinks', 'analysis', 'pictures'],
  run: [
    ...ENGINE,
    'formats',
    'logic',
    'engines',
    'stages',
    'sinks',
    'analysis',
    'checking',
    'pictures',
    'report',
  ],
  // It acts through the public library, and takes only lists of choices, wording and writers from these.
  cli: ['index.js', 'net', 'formats', 'semantics', 'engines', 'sinks', 'analysis'],
};

const directions = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const permitted = [folder.split('/')[0], 'base', ...allowed];
  const others = [...Object.keys(MAY_IMPORT), 'index.js'].filter(
    (name) => !permitted.includes(name.split('/')[0]),
  );
  const pattern = {
    regex: `^(\\.\\./)+(${others.join('|')})(/|$)`,
    message: `src/${folder} may not depend on that.`,
  };
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] },
  };
});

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
