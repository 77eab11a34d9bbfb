import { transformSync as swcTransform } from '@swc/core';
import { buildSync, transformSync as esbuildTransform } from 'esbuild';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { root, scratch } from '../helpers/paths.js';
import type { Variant } from './variants.js';

const suite = join(root, 'test/behaviour');

function write(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function compilerOptions(variant: Variant) {
  return {
    experimentalDecorators: variant.legacy,
    emitDecoratorMetadata: variant.designTypes ?? false,
    useDefineForClassFields: !variant.assignFields,
  };
}

function withEsbuild(source: string, options: object, keepNames: boolean) {
  return esbuildTransform(source, {
    loader: 'ts',
    target: 'es2022',
    keepNames,
    tsconfigRaw: { compilerOptions: options },
  }).code;
}

function withSwc(source: string, variant: Variant) {
  return swcTransform(source, {
    swcrc: false,
    jsc: {
      parser: { syntax: 'typescript', decorators: true },
      target: variant.target ?? 'es2022',
      keepClassNames: true,
      transform: {
        useDefineForClassFields: !variant.assignFields,
        ...(variant.legacy
          ? { legacyDecorator: true, decoratorMetadata: variant.designTypes }
          : { decoratorVersion: variant.draft ?? '2023-11' }),
      },
    },
  }).code;
}

function transpile(files: string[], out: string, variant: Variant) {
  if (variant.compiler === 'tsc') {
    const target = variant.target ? ts.ScriptTarget.ES2020 : ts.ScriptTarget.ES2022;
    const options = { ...compilerOptions(variant), target, module: ts.ModuleKind.ES2022, strict: true, noCheck: true };
    const paths = files.map((file) => join(suite, file));
    ts.createProgram(paths, { ...options, rootDir: suite, outDir: out, noResolve: true, types: [] }).emit();
    return;
  }
  for (const file of files) {
    let code = readFileSync(join(suite, file), 'utf8');
    // On its own, swc leaves a decorated `accessor` uncompiled in legacy mode, so its users write plain fields.
    if (variant.compiler === 'swc' && variant.legacy) code = code.replaceAll(/(@property.*) accessor /g, '$1 ');
    if (variant.compiler !== 'esbuild') code = withSwc(code, variant);
    if (variant.compiler === 'esbuild') code = withEsbuild(code, compilerOptions(variant), false);
    if (variant.compiler === 'swc+esbuild') code = withEsbuild(code, {}, true);
    write(join(out, file.replace(/\.ts$/, '.js')), code);
  }
}

function install(out: string, name: string) {
  cpSync(join(root, 'dist'), join(out, 'node_modules', name, 'dist'), { recursive: true });
  cpSync(join(root, 'package.json'), join(out, 'node_modules', name, 'package.json'));
}

function installTwoCopies(out: string) {
  install(out, 'first');
  install(out, 'second');
  write(join(out, 'node_modules/qmeta/package.json'), '{ "type": "module", "exports": "./index.js" }');
  write(
    join(out, 'node_modules/qmeta/index.js'),
    `export { QObject, metatype, property, signal, slot, defineQObject } from '../first/dist/index.js';
     export * from '../second/dist/index.cjs';`,
  );
}

/** Compiles the behaviour suite against the built package, and returns the module that declares its tests. */
export function compileSuite(variant: Variant) {
  const out = join(scratch, variant.name);
  rmSync(out, { recursive: true, force: true });
  write(join(out, 'package.json'), '{ "type": "module" }');
  if (variant.twoCopies) installTwoCopies(out);
  else install(out, 'qmeta');
  const files = readdirSync(suite, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
  transpile(files, out, variant);

  const polyfill = { before: ['reflect-metadata'], after: ['qmeta', 'reflect-metadata'], none: [] }[
    variant.polyfill ?? 'none'
  ];
  const modules = [
    ...polyfill,
    ...files.filter((file) => file.endsWith('.test.ts')).map((file) => `./${file.slice(0, -2)}js`),
  ];
  const entry = join(out, 'all.js');
  write(entry, modules.map((module) => `import '${module}';\n`).join(''));
  if (!variant.minify) return entry;
  const outfile = join(out, 'bundle.js');
  buildSync({
    entryPoints: [entry],
    outfile,
    bundle: true,
    minify: true,
    format: 'esm',
    external: ['vitest', 'node:*'],
  });
  return outfile;
}
