// Compiles a user's module and its own imports into one bundle, ignoring the user's configuration files.
import { readFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { dirname, extname, join, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import type { BuildFailure, Loader, OnResolveArgs, OnResolveResult, Plugin, PluginBuild } from 'esbuild';
import { decodeTextFile } from '../../text/text-file.js';
import { packageFile } from '../package-files.js';

const PROVIDED = 'provided';
export const GLOBALS = 'qmeta:globals';

/** Packages that work without being installed beside the module. */
const HOSTS_PACKAGES = /^(qmeta|rxjs|reflect-metadata)(\/|$)/;

export interface BundleOptions {
  readonly platform: 'node' | 'browser';
  /** The source of each module that the host provides. What `GLOBALS` exports is in scope everywhere. */
  readonly provided: ReadonlyMap<string, string>;
  /** Called with each file before it is read. */
  readonly uses?: ((file: string) => void) | undefined;
}

export interface Bundle {
  readonly code: string;
  /** Its sources are relative to `folder`. */
  readonly sourceMap: string;
  readonly folder: string;
}

/** A compile error in a source file. */
export class SourceError extends Error {
  constructor(
    message: string,
    readonly file: string,
    readonly line: number,
  ) {
    super(message);
  }
}

/** In Node, packages are left external, so that Node loads them as usual. */
async function resolvePackage(
  bundler: PluginBuild,
  { path, kind, resolveDir }: OnResolveArgs,
): Promise<OnResolveResult | undefined> {
  if (isBuiltin(path)) return { path, external: true };
  const from = HOSTS_PACKAGES.test(path) ? packageFile() : resolveDir;
  const found = await bundler.resolve(path, { kind, resolveDir: from, pluginData: PROVIDED });
  if (found.errors.length > 0) return { errors: [{ text: `The package "${path}" is not installed.` }] };
  if (!found.path.includes(`${sep}node_modules${sep}`) && from === resolveDir) return undefined;
  return { path: kind === 'require-call' ? found.path : pathToFileURL(found.path).href, external: true };
}

/** Gives a file its own `import.meta` paths, not the bundle's. The helper is appended, so that no line moves. */
function withOwnImportMeta(source: string, file: string): string {
  const meta = { url: pathToFileURL(file).href, dirname: dirname(file), filename: file };
  const named = source.replace(/\bimport\.meta(?=\.(url|dirname|filename)\b)/g, '__qmetaMeta()');
  return named === source ? source : `${named}\n;function __qmetaMeta() { return ${JSON.stringify(meta)}; }`;
}

function hostPlugin({ platform, provided, uses }: BundleOptions): Plugin {
  return {
    name: 'qmeta',
    setup(bundler) {
      bundler.onResolve({ filter: /^[^./]/ }, (args) => {
        if (provided.has(args.path)) return { path: args.path, namespace: PROVIDED };
        const isPackage = platform === 'node' && args.pluginData !== PROVIDED && args.kind !== 'entry-point';
        return isPackage ? resolvePackage(bundler, args) : undefined;
      });
      bundler.onLoad({ filter: /^/, namespace: PROVIDED }, ({ path }) => ({ contents: provided.get(path)! }));
      bundler.onLoad({ filter: /^/, namespace: 'file' }, async ({ path }) => {
        uses?.(path);
        if (!/\.([cm]?[jt]s|json)$/.test(path)) return undefined;
        const source = decodeTextFile(await readFile(path));
        if (source === undefined)
          return { errors: [{ text: 'It is not UTF-8 text. Save it as UTF-8.', location: { file: path } }] };
        const loader = extname(path).slice(1).replace(/^[cm]/, '') as Loader;
        return {
          contents: platform === 'node' && loader !== 'json' ? withOwnImportMeta(source, path) : source,
          loader,
        };
      });
    },
  };
}

/** @throws A `SourceError` for the first compile error. */
export async function bundle(entry: string, options: BundleOptions): Promise<Bundle> {
  const folder = dirname(entry);
  const { platform, provided } = options;
  // CommonJS sources need a `require` for Node's own modules.
  const banner = `import { createRequire as __qmetaRequire } from 'node:module'; const require = __qmetaRequire(${JSON.stringify(entry)});`;
  try {
    const { outputFiles } = await build({
      target: 'es2022',
      tsconfigRaw: {},
      logLevel: 'silent',
      entryPoints: [entry],
      absWorkingDir: folder,
      outfile: join(folder, 'bundle.js'),
      bundle: true,
      write: false,
      format: 'esm',
      sourcemap: 'external',
      sourcesContent: false,
      platform,
      ...(platform === 'node' && {
        conditions: [],
        mainFields: ['main'],
        banner: { js: banner },
        define: { __dirname: JSON.stringify(folder) },
      }),
      loader: { '.css': 'text', '.svg': 'text', '.png': 'dataurl' },
      inject: provided.has(GLOBALS) ? [GLOBALS] : [],
      plugins: [hostPlugin(options)],
    });
    const textOf = (isMap: boolean): string => outputFiles.find(({ path }) => path.endsWith('.map') === isMap)!.text;
    return { code: textOf(false), sourceMap: textOf(true), folder };
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    if (first === undefined) throw error;
    const { text, location } = first;
    throw new SourceError(
      text.replace(`"${PROVIDED}:`, '"'),
      resolve(folder, location?.file ?? entry),
      location?.line ?? 0,
    );
  }
}
