import { build } from 'esbuild';
import { readFileSync } from 'node:fs';

export const MODULES = 'dist/modules';

/** The source files that bundlers get: the entries that package.json exports from dist/modules, and all they import. */
export async function browserModules() {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entryPoints = Object.values(exports)
    .map((conditions) => conditions.import?.default)
    .filter((path) => path?.startsWith(`./${MODULES}/`))
    .map((path) => path.replace(`${MODULES}/`, '').replace(/\.js$/, '.ts'));
  const { metafile } = await build({
    entryPoints,
    outdir: MODULES,
    bundle: true,
    packages: 'external',
    format: 'esm',
    write: false,
    metafile: true,
  });
  return Object.keys(metafile.inputs);
}
