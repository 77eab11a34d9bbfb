import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { mkdtemp, writeFile } from 'node:fs/promises';
import { SourceMap, type SourceMapPayload } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as qmeta from '../../index.js';
import * as rpc from '../../rpc/index.js';
import { shared } from '../../support/shared.js';
import * as emulator from '../api/index.js';
import { bundle, GLOBALS, SourceError, type Bundle } from './bundle.js';

export interface SourceLocation {
  readonly file: string;
  readonly line: number;
}

type Modules = Record<string, object>;

/** Passes the host's own modules to a user module while it is evaluated, by the user module's key. */
const contexts = shared('userModules', () => new Map<string, { modules: Modules; onStart(): void }>());

function contextExpression(key: string): string {
  return `globalThis[Symbol.for('qmeta.v2')].get('userModules').get('${key}')`;
}

function shimModuleSource(key: string, name: string, exports: object): string {
  const module = `${contextExpression(key)}.modules[${JSON.stringify(name)}]`;
  const names = Object.keys(exports).map((one) => JSON.stringify(one));
  return names
    .map((one, i) => `const e${i} = /* @__PURE__ */ (() => ${module}[${one}])(); export { e${i} as ${one} };`)
    .join('\n');
}

/** A plugin or a script, in TypeScript or JavaScript. It uses this copy of qmeta, whatever is installed beside it. */
export class UserModule {
  private sourceMap: SourceMap | undefined;

  private constructor(
    private readonly key: string,
    private readonly modules: Modules,
    private readonly bundled: Bundle,
  ) {}

  /**
   * @param globals - In scope in the module's own files only.
   * @param overrides - Replacements for exports of `qmeta/emulator`.
   */
  static async compile(
    entry: string,
    globals: object,
    overrides: object = {},
    uses?: (file: string) => void,
  ): Promise<UserModule> {
    const key = `qmeta-${randomUUID()}`;
    const modules = { qmeta, 'qmeta/rpc': rpc, 'qmeta/emulator': { ...emulator, ...overrides }, [GLOBALS]: globals };
    const provided = new Map(
      Object.entries(modules).map(([name, exports]) => [name, shimModuleSource(key, name, exports)]),
    );
    return new UserModule(key, modules, await bundle(entry, { platform: 'node', provided, uses }));
  }

  /** Evaluates it, and resolves to its exports. */
  async run(): Promise<Record<string, unknown>> {
    const folder = await mkdtemp(join(tmpdir(), 'qmeta-'));
    const file = join(folder, `${this.key}.mjs`);
    // The file can be deleted as soon as the module starts, which may be long before it has finished or is killed.
    const cleanUp = (): void => rmSync(folder, { recursive: true, force: true });
    contexts.set(this.key, { modules: this.modules, onStart: cleanUp });
    try {
      await writeFile(file, `${contextExpression(this.key)}.onStart(); ${this.bundled.code}`);
      return (await import(pathToFileURL(file).href)) as Record<string, unknown>;
    } finally {
      contexts.delete(this.key);
      cleanUp();
    }
  }

  /** The innermost frame of the error's stack that is in this module's sources. */
  locate(error: unknown): SourceLocation | undefined {
    const stack: unknown = (error as Error | undefined)?.stack;
    if (typeof stack !== 'string') return undefined;
    for (const [, line, column] of stack.matchAll(new RegExp(`${this.key}\\.mjs:(\\d+):(\\d+)`, 'g'))) {
      this.sourceMap ??= new SourceMap(JSON.parse(this.bundled.sourceMap) as SourceMapPayload);
      const entry = this.sourceMap.findEntry(Number(line) - 1, Number(column) - 1);
      // The compiler's helpers have no source map entries, so the nearest entry is on another line.
      if (!('originalSource' in entry) || entry.generatedLine !== Number(line) - 1) continue;
      return {
        file: resolve(this.bundled.folder, decodeURIComponent(entry.originalSource)),
        line: entry.originalLine + 1,
      };
    }
    return undefined;
  }
}

export function locationOf(error: unknown, module: UserModule | undefined): SourceLocation | undefined {
  return error instanceof SourceError ? { file: error.file, line: error.line } : module?.locate(error);
}
