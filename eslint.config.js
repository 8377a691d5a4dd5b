import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { importOrder } from './scripts/import-order.js';

/** A part may import only from those after it. docs/architecture.md says what each holds. */
// prettier-ignore
const ORDER = [
  'bench/',
  'kernel/main.ts', 'kernel/index.ts', 'kernel/cli/', 'kernel/zeromq/', 'kernel/node/',
  'kernel/lite/', 'kernel/extension/', 'kernel/protocol/',
  'src/index.ts', 'src/session/', 'src/commands/', 'src/saved-session/', 'src/runtime/',
  'src/results/', 'src/object-deck/', 'src/loader/',
  'src/compiler/compile.ts', 'src/compiler/command-expression.ts',
  'src/compiler/generate/', 'src/compiler/check/', 'src/compiler/parse/', 'src/compiler/foreign/',
  'src/compiler/source/',
  'src/compiler/',
  'src/display/', 'src/library/', 'src/io/', 'src/assembler/', 'src/machine/', 'src/text/',
  'src/util/', 'src/limits.ts', 'src/prebuilt.ts',
];

const message = 'This must also run in a browser.';
const PORTABLE = {
  '@typescript-eslint/no-restricted-imports': [
    'error',
    {
      paths: builtinModules.map((name) => ({ name, message })),
      patterns: [
        { regex: '^(node:|zeromq)', message },
        { regex: '^@jupyterlab/', message, allowTypeImports: true },
      ],
    },
  ],
  'no-restricted-globals': ['error', ...['process', 'Buffer', 'require', 'global'].map((name) => ({ name, message }))],
};

export default defineConfig(
  { ignores: ['dist', '.cache', 'fortran704-tutorials'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      curly: ['error', 'multi-line'],
      eqeqeq: 'error',
      'prefer-const': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: 'VariableDeclarator[id.type=ArrayPattern][init.type=ArrayExpression]',
          message: 'Declare each variable on a line of its own.',
        },
      ],
    },
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ['**/*.ts'],
    plugins: { local: { rules: { 'import-order': importOrder } } },
    rules: { 'local/import-order': ['error', ORDER] },
  },
  { files: ['src/**', 'kernel/protocol/**'], rules: PORTABLE },
  { files: ['src/**'], rules: { 'no-restricted-imports': ['error', { patterns: ['@jupyterlab/*'] }] } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
);
