// The package's JavaScript. scripts/build.js runs this, and adds the panel and the declarations.
import { defineConfig, type Options } from 'tsup';
import { MODULES, browserModules } from './scripts/build/browser-modules.js';
import { entryPoints } from './scripts/entry-points.js';

const common: Options = { target: 'es2022', removeNodeProtocol: false, silent: true };

export default defineConfig([
  // For Node, which starts faster from a few files.
  { ...common, entry: { ...entryPoints, cli: 'src/cli/main.ts' }, format: 'esm', treeshake: true },
  // `treeshake` has Rollup make the CommonJS chunks, which leaves classes as they are written.
  { ...common, entry: entryPoints, format: 'cjs', splitting: true, treeshake: true, shims: true },
  // For bundlers, which can leave out a whole module but not a class with a static block.
  { ...common, entry: await browserModules(), format: 'esm', bundle: false, outDir: MODULES },
]);
