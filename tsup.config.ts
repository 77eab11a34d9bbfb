import { rmSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import { buildPanel } from './scripts/build-panel.js';

const common: Options = { target: 'es2022', removeNodeProtocol: false, silent: true };

const entry = {
  index: 'src/index.ts',
  text: 'src/text/index.ts',
  rpc: 'src/rpc/index.ts',
  webchannel: 'src/rpc/webchannel.ts',
  nats: 'src/rpc/nats/index.ts',
  emulator: 'src/emulator/index.ts',
};

// The builds run side by side, so none of them may clean.
rmSync('dist', { recursive: true, force: true });

await buildPanel();

export default defineConfig([
  // For Node, which starts faster from a few files.
  { ...common, entry: { ...entry, cli: 'src/cli/main.ts' }, format: 'esm', treeshake: true, dts: { entry } },
  // `treeshake` has Rollup make the CommonJS chunks, which leaves classes as they are written.
  { ...common, entry, format: 'cjs', splitting: true, treeshake: true, shims: true, dts: true },
  // For bundlers, which can leave out a whole module but not a class with a static block.
  {
    ...common,
    entry: [
      'src/**/*.ts',
      'decorators/**/*.ts',
      '!src/{cli,emulator,settings,rpc/nats,rpc/node,transport/nats,transport/node,protocols/webchannel/host}/**',
      '!src/rpc/{index,webchannel}.ts',
      '!src/protocols/webchannel/node-client.ts',
    ],
    format: 'esm',
    bundle: false,
    outDir: 'dist/modules',
  },
]);
