import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, QMetaError } from '../../support/error.js';
import type { Class } from '../../types/meta-type.js';
import { packageFile } from '../package-files.js';
import type { LoadedPlugin, PluginHost } from './loaded-plugin.js';
import { entryIn, PluginSlot, type SlotHost } from './plugin-slot.js';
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
  private readonly own = new Map<string | Class, PluginSlot>();
  private readonly builtins: PluginSlot[];
  private readonly host: SlotHost;
  private readonly sources: (string | Class)[];

  /** @param sources - Folders of plugins, and classes. */
  constructor(
    host: PluginHost & { problems: Problems },
    sources: readonly (string | Class)[],
    builtins: readonly string[],
  ) {
    this.host = { ...host, makeRoomFor: (name, slot) => this.makeRoomFor(name, slot) };
    this.sources = sources.map((source) => (typeof source === 'string' ? resolve(source) : source));
    this.builtins = builtins.map((name) => new PluginSlot(this.host, packageFile('src/emulator/plugins', name)));
  }

  /** The user's plugins first, then the built-in plugins. */
  slots(): PluginSlot[] {
    return [...this.own.values(), ...this.builtins];
  }

  loaded(): LoadedPlugin[] {
    return this.slots().flatMap(({ loaded }) => loaded ?? []);
  }

  /** Throws if a folder cannot be read. Built-in plugins load first, so that other plugins can use their properties. */
  async start(): Promise<void> {
    const found = this.sources.flatMap((source) => this.find(source, true));
    for (const slot of this.builtins) await slot.load();
    await this.follow(found);
  }

  /** Loads new and changed plugins, and unloads removed plugins. */
  refresh(): Promise<void> {
    return this.follow(this.sources.flatMap((source) => this.find(source, false)));
  }

  close(): void {
    for (const slot of this.slots()) slot.unload();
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

  private async follow(found: readonly (string | Class)[]): Promise<void> {
    for (const [source, slot] of this.own) if (!found.includes(source)) slot.noteRemoval();
    for (const source of found) {
      const known = this.own.get(source);
      const slot = known ?? new PluginSlot(this.host, source);
      this.own.set(source, slot);
      if (known === undefined || known.hasChanged()) await slot.load();
    }
  }

  private makeRoomFor(name: string, slot: PluginSlot): void {
    const other = this.slots().find((one) => one !== slot && one.name === name && one.loaded !== undefined);
    if (other === undefined) return;
    if (this.builtins.includes(other)) return other.unload();
    throw new QMetaError('DUPLICATE_NAME', `Another plugin is named '${name}'. Rename one.`);
  }
}
