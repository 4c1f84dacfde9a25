import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each folder of src may import, besides `base`. docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  base: [],
  net: [],
  store: [],
  pnml: ['net'],
  semantics: ['net'],
  cells: ['net', 'semantics'],
  input: ['net', 'pnml', 'semantics', 'cells'],
  explore: ['net', 'semantics', 'cells', 'store'],
  stages: ['net', 'cells'],
  sinks: ['net', 'semantics', 'cells', 'store'],
  analysis: ['net', 'semantics', 'cells', 'store', 'explore', 'sinks'],
  report: ['net', 'cells', 'sinks'],
  cluster: ['net', 'semantics', 'cells', 'store', 'explore', 'sinks'],
  run: [
    'net',
    'semantics',
    'cells',
    'store',
    'input',
    'explore',
    'stages',
    'sinks',
    'analysis',
    'report',
    'cluster',
  ],
  // It acts through the public library, and takes only lists of choices and wording from these.
  cli: ['index.js', 'net', 'semantics', 'sinks', 'analysis', 'run'],
};

const directions = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const others = [...Object.keys(MAY_IMPORT), 'index.js'].filter(
    (name) => ![folder, 'base', ...allowed].includes(name),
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
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
      eqeqeq: 'error',
    },
  },
  directions,
);
