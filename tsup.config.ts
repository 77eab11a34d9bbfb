import { defineConfig } from 'tsup';

export default defineConfig({
  entry: { index: 'src/index.ts', rpc: 'src/rpc/index.ts' },
  format: ['esm', 'cjs'],
  target: 'es2022',
  splitting: true,
  // Has Rollup make the CommonJS chunks, which leaves classes as they are written.
  treeshake: true,
  removeNodeProtocol: false,
  dts: true,
  clean: true,
  silent: true,
});
