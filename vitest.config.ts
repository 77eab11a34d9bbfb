import { fileURLToPath } from 'node:url';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import { variants } from './test/compilers/variants.js';

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const WITHOUT_GENERATION = [
  'test/{behaviour,object}/**/*.test.ts',
  'test/types/{typed-streams,tokens}.test.ts',
  'test/rpc/{busy,calls,replicas,wire}.test.ts',
];

function fromSource(name: string, include: string[], ...flags: string[]): TestProjectInlineConfiguration {
  return {
    extends: true,
    test: {
      name,
      globalSetup: [],
      include,
      exclude: ['test/compilers/compiled.test.ts'],
      execArgv: ['--expose-gc', ...flags],
      provide: { variant: { name: 'vitest', compiler: 'vitest', legacy: true, designTypes: true } },
    },
  };
}

export default defineConfig({
  resolve: {
    alias: {
      'qmeta/rpc': source('src/rpc/index.ts'),
      'qmeta/webchannel': source('src/rpc/webchannel.ts'),
      'qmeta/nats': source('src/rpc/nats/index.ts'),
      'qmeta/emulator': source('src/emulator/index.ts'),
      'qmeta/text': source('src/text/index.ts'),
      qmeta: source('src/index.ts'),
    },
  },
  test: {
    globalSetup: 'test/helpers/build.ts',
    testTimeout: 60_000,
    hookTimeout: 300_000,
    projects: [
      fromSource('source', ['test/**/*.test.ts']),
      // The paths that a browser takes, where Node runs generated code.
      fromSource('no-generation', WITHOUT_GENERATION, '--disallow-code-generation-from-strings'),
      ...variants.map((variant) => ({
        test: { name: variant.name, include: ['test/compilers/compiled.test.ts'], provide: { variant } },
      })),
    ],
  },
});
