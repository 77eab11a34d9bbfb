import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, QMetaError } from '../../support/error.js';
import type { Class } from '../../types/meta-type.js';
import { packageFile } from '../package-files.js';
import type { LoadedPlugin, PluginHost } from './loaded-plugin.js';
import { entryIn, PluginLoader, type LoaderHost } from './plugin-loader.js';
import type { Problems } from './problems.js';

export const BUILTIN_NAMES = ['battery', 'sensors', 'location'] as const;

function pluginFoldersIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => !/^(\.|node_modules$)/.test(name));
  return names
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => entryIn(path) !== undefined);
}

/** All the plugins of one emulator. They load one at a time. */
export class Plugins {
  private readonly userLoaders = new Map<string | Class, PluginLoader>();
  private readonly builtins: PluginLoader[];
  private readonly host: LoaderHost;
  private readonly sources: (string | Class)[];

  /** @param sources - Folders of plugins, and classes. */
  constructor(
    host: PluginHost & { problems: Problems },
    sources: readonly (string | Class)[],
    builtins: readonly string[],
  ) {
    this.host = { ...host, reserveName: (name, loader) => this.reserveName(name, loader) };
    this.sources = sources.map((source) => (typeof source === 'string' ? resolve(source) : source));
    this.builtins = builtins.map((name) => new PluginLoader(this.host, packageFile('src/emulator/plugins', name)));
  }

  /** The user's plugins first, then the built-in plugins. */
  loaders(): PluginLoader[] {
    return [...this.userLoaders.values(), ...this.builtins];
  }

  loaded(): LoadedPlugin[] {
    return this.loaders().flatMap(({ loaded }) => loaded ?? []);
  }

  /** Throws if a folder cannot be read. Built-in plugins load first, so that other plugins can use their properties. */
  async start(): Promise<void> {
    const found = this.sources.flatMap((source) => this.find(source, true));
    for (const loader of this.builtins) await loader.load();
    await this.reconcile(found);
  }

  /** Loads new and changed plugins, and unloads removed plugins. */
  refresh(): Promise<void> {
    return this.reconcile(this.sources.flatMap((source) => this.find(source, false)));
  }

  close(): void {
    for (const loader of this.loaders()) loader.unload();
  }

  private find(source: string | Class, isRequired: boolean): (string | Class)[] {
    if (typeof source !== 'string') return [source];
    try {
      const folders = pluginFoldersIn(source);
      // The source may be a single plugin's folder, rather than a folder of plugins.
      return folders.length === 0 && entryIn(source) !== undefined ? [source] : folders;
    } catch (cause) {
      if (!isRequired) return [];
      throw new QMetaError('INVALID_ARGUMENT', `The folder of plugins cannot be read: ${messageOf(cause)}`, { cause });
    }
  }

  private async reconcile(found: readonly (string | Class)[]): Promise<void> {
    for (const [source, loader] of this.userLoaders) if (!found.includes(source)) loader.markRemoved();
    for (const source of found) {
      const known = this.userLoaders.get(source);
      const loader = known ?? new PluginLoader(this.host, source);
      this.userLoaders.set(source, loader);
      if (known === undefined || known.hasChanged()) await loader.load();
    }
  }

  private reserveName(name: string, loader: PluginLoader): void {
    const other = this.loaders().find((one) => one !== loader && one.name === name && one.loaded !== undefined);
    if (other === undefined) return;
    if (this.builtins.includes(other)) return other.unload();
    throw new QMetaError('DUPLICATE_NAME', `Another plugin is named '${name}'. Rename one.`);
  }
}
