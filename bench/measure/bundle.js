import { gzipSync } from 'node:zlib';

/** Kilobytes for a browser, minified and gzipped, without RxJS. */
export async function bundle({ imports, folder }, { withClient }) {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    stdin: { contents: imports.slice(0, withClient ? 2 : 1).join('\n'), resolveDir: folder },
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    platform: 'browser',
    external: ['rxjs'],
    // The checkout's own would send 'qmeta' to the source.
    tsconfigRaw: {},
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000;
}
