import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** Top first. A folder may import only from those after it. */
const layers = [
  'src/cli',
  'src/emulator',
  'src/webchannel',
  'src/nats',
  'src/rpc',
  'decorators',
  'src/object',
  'src/types',
  'src/text',
  'src/support',
];

export default defineConfig(
  { ignores: ['dist', 'bench/.built'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly' } },
  },
  {
    files: ['bench/*/*.js', 'bench/main.js'],
    languageOptions: { globals: { Buffer: 'readonly', performance: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['src/**/*.ts', 'decorators/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts'] } })],
    },
    rules: {
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/no-import-type-side-effects': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': [
        'error',
        {
          basePath: import.meta.dirname,
          zones: layers
            .map((target, i) => ({
              target,
              // The top two hand the whole public API to plugins and scripts.
              from: [...(i < 2 ? [] : ['src/index.ts']), ...layers.slice(0, i)],
              message: 'Imports point down the layers in docs/architecture.md.',
            }))
            .filter(({ from }) => from.length > 0)
            .concat({
              target: 'src/text',
              from: 'src/support',
              except: ['./error.ts'],
              message: 'src/text imports nothing of ours but the error type.',
            }),
        },
      ],
    },
  },
);
