import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import { aliases } from './scripts/entry-points.js';
import { variants } from './test/compilers/variants.js';
import { SlowFirstSequencer } from './test/helpers/sequencer.js';

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const WITHOUT_GENERATION = [
  'test/{behaviour,object}/**/*.test.ts',
  'test/types/{typed-streams,tokens}.test.ts',
  'test/rpc/{busy,calls,replicas,wire}.test.ts',
];

const alias = Object.entries(aliases).map(([name, file]) => ({
  find: new RegExp(`^${name}$`),
  replacement: source(file),
}));

// Without `extends`, under which each project would run the global set-up again.
function fromSource(name: string, include: string[], ...flags: string[]): TestProjectInlineConfiguration {
  return {
    resolve: { alias },
    test: {
      name,
      testTimeout: 60_000,
      hookTimeout: 300_000,
      include,
      exclude: ['test/compilers/compiled.test.ts'],
      execArgv: ['--expose-gc', ...flags],
      provide: { variant: { name: 'vitest', compiler: 'vitest', legacy: true, designTypes: true } },
    },
  };
}

export default defineConfig({
  test: {
    globalSetup: 'test/helpers/build.ts',
    // Vitest leaves one core free, which on two cores is half the machine.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    sequence: { sequencer: SlowFirstSequencer },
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
