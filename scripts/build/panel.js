// Bundles the emulator's control panel into dist/panel. Paths are from the repository's root.
import { build } from 'esbuild';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

const SOURCE = 'src/emulator/panel';
const OUT = 'dist/panel';

function licenceOf(name) {
  const folder = `node_modules/${name}`;
  const file = readdirSync(folder).find((one) => /^licen[cs]e/i.test(one));
  return `${name}\n${'='.repeat(name.length)}\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`;
}

export async function buildPanel() {
  const notice = '/*! The licences of the bundled libraries are in qmeta/dist/panel/LICENSES.txt. */';
  const { metafile } = await build({
    entryPoints: [
      { in: `${SOURCE}/index.html`, out: 'index' },
      { in: `${SOURCE}/styles/index.css`, out: 'panel' },
      { in: `${SOURCE}/main.ts`, out: 'panel' },
      { in: `${SOURCE}/console/worker.ts`, out: 'worker' },
    ],
    outdir: OUT,
    loader: { '.html': 'copy' },
    bundle: true,
    format: 'iife',
    target: 'es2022',
    minify: true,
    keepNames: true,
    banner: { js: notice, css: notice },
    metafile: true,
  });
  const packages = Object.keys(metafile.inputs).flatMap(
    (path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? [],
  );
  writeFileSync(`${OUT}/LICENSES.txt`, [...new Set(packages)].sort().map(licenceOf).join('\n\n'));
}
