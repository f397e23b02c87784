const js = require('@eslint/js');
const globals = require('globals');
const typescript = require('typescript-eslint');

/** Imports point one way: node folders → runtime → core. */
const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });
const folders = require('node:fs').readdirSync(`${__dirname}/nodes`);
const nodeFolders = folders.filter((name) => !['core', 'runtime', 'editor'].includes(name));
const NODE_RED = { regex: '^@?node-red', message: 'Only the runtime and the node folders know Node-RED.' };
const RUNTIME = { regex: '/runtime/', message: 'This layer may not import the runtime.' };
const EDITOR = { regex: '/editor(/|$)', message: 'Browser code stays in the browser.' };
const IO = { regex: '^(node:(?!zlib$)|fs$|net$|http$|os$|path$)', message: 'The core does no I/O.' };
const nodeFolder = (up) => ({
  regex: `^(\\.\\./){${up}}(${nodeFolders.join('|')})/`,
  message: 'Nothing imports a node folder.',
});

module.exports = typescript.config(
  { ignores: ['dist/', '.cache/', '.node-red/'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'prefer-const': 'error',
      'max-len': ['error', { code: 120, ignoreUrls: true, ignoreRegExpLiterals: true }],
    },
  },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.strict],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { fixStyle: 'inline-type-imports' }],
    },
  },
  ...[1, 2, 3, 4].map((depth) => ({
    files: [`nodes/core/${'*/'.repeat(depth - 1)}*.ts`],
    rules: {
      ...forbid(NODE_RED, RUNTIME, EDITOR, IO, nodeFolder(depth)),
      'no-restricted-globals': ['error', 'setTimeout', 'setInterval', 'setImmediate', 'performance', 'process'],
      'no-restricted-properties': [
        'error',
        { object: 'Date', property: 'now' },
        { object: 'Math', property: 'random' },
      ],
    },
  })),
  { files: ['nodes/runtime/*.ts'], rules: forbid(EDITOR, nodeFolder(1)) },
  { files: ['nodes/editor/*.ts'], rules: forbid(RUNTIME, nodeFolder(1)) },
);
