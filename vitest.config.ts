import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { variants } from './test/compilers/variants.js';

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    alias: {
      'qmeta/rpc': source('src/rpc/index.ts'),
      'qmeta/webchannel': source('src/webchannel/index.ts'),
      'qmeta/nats': source('src/nats/index.ts'),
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
      {
        extends: true,
        test: {
          name: 'source',
          globalSetup: [],
          include: ['test/**/*.test.ts'],
          exclude: ['test/compilers/compiled.test.ts'],
          execArgv: ['--expose-gc'],
          provide: { variant: { name: 'vitest', compiler: 'vitest', legacy: true, designTypes: true } },
        },
      },
      ...variants.map((variant) => ({
        test: { name: variant.name, include: ['test/compilers/compiled.test.ts'], provide: { variant } },
      })),
    ],
  },
});
