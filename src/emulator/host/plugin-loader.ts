import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../support/error.js';
import type { Class } from '../../types/meta-type.js';
import { pluginOptionsOf } from '../api/plugin.js';
import { Property } from '../api/property.js';
import { bundle } from '../loader/bundle.js';
import { evaluatePlugin } from '../loader/evaluate-plugin.js';
import { PluginTimers } from '../loader/plugin-timers.js';
import { locationOf, UserModule, type SourceLocation } from '../loader/user-module.js';
import { WatchedFiles } from '../loader/watched-files.js';
import { VIEW_MODULES, VIEW_MODULES_KEY } from '../model.js';
import { LoadedPlugin, type PluginHost, type PluginOrigin } from './loaded-plugin.js';
import type { Problems } from './problems.js';
import type { Snapshot } from './reload-state.js';

const ENTRY_NAMES = ['index.ts', 'index.js', 'index.mts', 'index.mjs'];

const VIEW_SHIMS = new Map(
  VIEW_MODULES.map((name) => [name, `module.exports = globalThis[Symbol.for('${VIEW_MODULES_KEY}')]['${name}'];`]),
);

export function entryIn(folder: string): string | undefined {
  return ENTRY_NAMES.map((name) => join(folder, name)).find((file) => existsSync(file));
}

/** For a plugin that was passed as a class: the innermost stack frame outside Node and `node_modules`. */
function locationInStack(error: unknown): SourceLocation | undefined {
  const frames = String((error as Error | undefined)?.stack).matchAll(
    /^ +at (?:.*\()?((?:file:|\/|[A-Z]:\\).*?):(\d+):\d+\)?$/gm,
  );
  const [, file, line] = [...frames].find(([, path]) => !path!.includes('node_modules')) ?? [];
  return file === undefined
    ? undefined
    : { file: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line) };
}

export interface LoaderHost extends PluginHost {
  readonly problems: Problems;
  /** Called before a plugin of this name starts, to unload a built-in plugin of the same name. */
  reserveName(name: string, loader: PluginLoader): void;
}

/** Loads, reloads and unloads one plugin, given as a folder or a class. It outlives each `LoadedPlugin`. */
export class PluginLoader implements PluginOrigin {
  name: string;
  readonly folder: string;
  loaded: LoadedPlugin | undefined;

  private files = new WatchedFiles();
  /** Includes earlier versions of the module, as async work that they started may still throw. */
  private modules: UserModule[] = [];
  private timers: PluginTimers | undefined;
  private snapshot: Snapshot = new Map();
  private isRemoved = false;

  constructor(
    private readonly host: LoaderHost,
    readonly source: string | Class,
  ) {
    this.folder = typeof source === 'string' ? source : process.cwd();
    this.name = typeof source === 'string' ? basename(source) : source.name;
  }

  /** Never rejects. If the new source does not compile, the previous version keeps running. */
  async load(): Promise<void> {
    this.isRemoved = false;
    this.clearProblems();
    this.files = new WatchedFiles();
    const next = new LoadedPlugin(this.host, this);
    const timers = new PluginTimers((error) => this.report(error));
    try {
      const module = typeof this.source === 'string' ? await this.compile(next, timers) : undefined;
      this.unload();
      [this.loaded, this.timers] = [next, timers];
      const Plugin = module === undefined ? this.source : await evaluatePlugin(module);
      this.name = (typeof Plugin === 'function' && pluginOptionsOf(Plugin as Class)?.name) || this.name;
      this.host.reserveName(this.name, this);
      await next.start(Plugin, this.snapshot);
    } catch (error) {
      this.report(error);
      if (this.loaded === next) this.unload();
    }
    this.host.changed();
  }

  unload(): void {
    this.snapshot = this.loaded?.unload() ?? this.snapshot;
    this.timers?.stop();
    this.loaded = undefined;
  }

  /** Unloads a plugin whose file is gone. Its values are kept, as an editor may just be replacing the file. */
  markRemoved(): void {
    if (this.isRemoved) return;
    this.isRemoved = true;
    this.unload();
    this.clearProblems();
    this.host.changed();
  }

  hasChanged(): boolean {
    return typeof this.source === 'string' && (this.isRemoved || this.files.haveChanged());
  }

  /** Whether the error's stack has a frame in this plugin's files. */
  isSourceOf(error: unknown): boolean {
    return this.modules.some((module) => module.locate(error) !== undefined);
  }

  report(error: unknown, file?: string): void {
    const isFolder = typeof this.source === 'string';
    const found = isFolder
      ? this.modules.map((module) => locationOf(error, module)).find(Boolean)
      : locationInStack(error);
    const place =
      file === undefined
        ? (found ?? locationOf(error, undefined) ?? { file: isFolder ? (entryIn(this.folder) ?? '') : '' })
        : { file };
    this.host.problems.add({ plugin: this.name, message: messageOf(error), ...place });
  }

  uses(file: string): void {
    this.files.add(file);
  }

  /** Bundles a page's custom view into one module for the panel. */
  async compileView(file: string): Promise<string> {
    return (await bundle(file, { platform: 'browser', provided: VIEW_SHIMS, uses: (used) => this.uses(used) })).code;
  }

  /** A problem about a saved value stays, as it says where the backup is. */
  private clearProblems(): void {
    this.host.problems.clear(({ plugin, file }) => plugin === this.name && file !== this.host.settings.fileName());
  }

  private async compile(scope: LoadedPlugin, timers: PluginTimers): Promise<UserModule> {
    for (const name of ENTRY_NAMES) this.uses(join(this.folder, name));
    const OwnProperty = class extends Property {
      static override store = scope;
    };
    // Makes `instanceof Property` in the plugin true for the properties that the host creates.
    Object.defineProperty(OwnProperty, Symbol.hasInstance, { value: (value: unknown) => value instanceof Property });
    try {
      const entry = entryIn(this.folder) ?? join(this.folder, ENTRY_NAMES[0]!);
      const module = await UserModule.compile(entry, timers.globals, { Property: OwnProperty }, (file) =>
        this.uses(file),
      );
      this.modules = [module, ...this.modules.slice(0, 3)];
      return module;
    } catch (error) {
      this.files.addFolders(this.folder);
      throw error;
    }
  }
}
