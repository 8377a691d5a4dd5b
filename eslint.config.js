import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point one way. Each part of src/ may use only the parts listed for it. */
const MAY_USE = {
  text: [],
  machine: [],
  assembler: ['machine', 'text'],
  library: ['assembler', 'machine', 'text'],
  io: ['machine', 'text'],
  display: ['assembler', 'io', 'machine', 'text'],
  compiler: ['assembler', 'io', 'library', 'machine', 'text'],
  session: ['assembler', 'compiler', 'display', 'io', 'library', 'machine', 'text'],
};

const layers = Object.entries(MAY_USE).map(([part, used]) => {
  const others = Object.keys(MAY_USE).filter((other) => other !== part && !used.includes(other));
  const patterns = [
    { regex: '^(node:|zeromq|@jupyterlab/)|/kernel/', message: 'src/ must also run in a browser.' },
    ...others.map((other) => ({ regex: `^(\\.\\./)+${other}/`, message: `${part}/ stands below ${other}/.` })),
  ];
  return { files: [`src/${part}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default defineConfig(
  { ignores: ['dist', '.cache', 'fortran704-tutorials'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { curly: ['error', 'multi-line'], eqeqeq: 'error', 'prefer-const': 'error' },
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
  layers,
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
);
