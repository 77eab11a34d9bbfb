// tsc emits each source file's declarations once. Bundling those needs no type checker, and drops the inner types.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'tsup';
import { aliases, entryPoints } from '../entry-points.js';

// Not in node_modules, whose files the bundler takes for other packages.
const EMITTED = 'dist/.declarations';

async function emit() {
  const args = ['node_modules/typescript/bin/tsc', '--project', 'tsconfig.declarations.json', '--outDir', EMITTED];
  const [code] = await once(spawn(process.execPath, args, { stdio: ['ignore', process.stderr, 'inherit'] }), 'exit');
  if (code !== 0) throw new Error('tsc could not emit the declarations.');
}

function bundle() {
  const emitted = (file) => `./${EMITTED}/${file.replace(/\.ts$/, '.d.ts')}`;
  // One run for all entry points, so that they share each type through a chunk instead of having a copy each.
  const entry = Object.fromEntries(Object.entries(entryPoints).map(([name, file]) => [name, emitted(file)]));
  // The built-in plugins import 'qmeta', which tsconfig.json would lead back to the source.
  const paths = Object.fromEntries(Object.entries(aliases).map(([alias, file]) => [alias, [emitted(file)]]));
  return build({ config: false, entry, format: 'esm', dts: { only: true, compilerOptions: { paths } }, silent: true });
}

function finishBundles() {
  for (const file of readdirSync('dist').filter((name) => name.endsWith('.d.ts'))) {
    // tsc writes out this default argument in an inferred type, and TypeScript before 5.7 refuses it.
    const text = readFileSync(`dist/${file}`, 'utf8').replaceAll('Array<ArrayBufferLike>', 'Array');
    writeFileSync(`dist/${file}`, text);
    // The declarations for CommonJS differ only in the extensions of the chunks that they import.
    const forCommonJs = text.replaceAll(/^((?:import|export) .*'\.\/.*)\.js';$/gm, "$1.cjs';");
    writeFileSync(`dist/${file.replace(/ts$/, 'cts')}`, forCommonJs);
  }
}

export async function buildDeclarations() {
  try {
    await emit();
    await bundle();
    finishBundles();
  } finally {
    rmSync(EMITTED, { recursive: true, force: true });
  }
}
