import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { qobject_cast } from '../../object/cast.js';
import { findRecord, metaObjectOf } from '../../object/class-record.js';
import { destroy } from '../../object/lifetime.js';
import type { PropertyOptions } from '../../object/meta/meta-property.js';
import type { ServiceInfo } from '../../remote/host/services.js';
import type { QSimulatorServer } from '../../rpc/node/server.js';
import type { QSettings } from '../../settings/settings.js';
import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import type { Class, TypeToken } from '../../types/meta-type.js';
import { iconUrl, type Icon } from '../api/icon.js';
import { MenuButton } from '../api/menu-button.js';
import { PluginInterface } from '../api/plugin-interface.js';
import { pluginOptionsOf } from '../api/plugin.js';
import { Property } from '../api/property.js';
import { scopes, type Scope } from '../api/scope.js';
import { ToolBoxPage } from '../api/tool-box-page.js';
import { globalNameOf } from '../labels.js';
import type { ButtonModel } from '../model.js';
import { ClassPlugin } from './class-plugin.js';
import { nextId, describePage, type LoadedPage } from './loaded-page.js';
import type { PropertyStore } from './property-store.js';
import { ReloadState, type Snapshot } from './reload-state.js';
import { isAssignable, SavedValue } from './saved-values.js';

/** The parts of the emulator that a loaded plugin uses. */
export interface PluginHost {
  readonly server: QSimulatorServer;
  readonly store: PropertyStore;
  readonly settings: QSettings;
  /** Called when the pages or the buttons have changed. */
  changed(): void;
}

/** Where a plugin has come from. */
export interface PluginOrigin {
  readonly name: string;
  readonly folder: string;
  report(error: unknown, file?: string): void;
  /** Records a file that the plugin depends on, so that a change to it triggers a reload. */
  uses(file: string): void;
  compileView(file: string): Promise<string>;
}

function listOf<T>(given: unknown, Item: Class<T>, method: string): T[] {
  const items: unknown = given ?? [];
  if (Array.isArray(items) && items.every((item) => item instanceof Item)) return items as T[];
  throw new QMetaError('INVALID_DECLARATION', `${method}() must return an array of ${Item.name}.`);
}

/** One loaded instance of a plugin, which owns everything that must be removed when it is unloaded. */
export class LoadedPlugin implements Scope {
  pages: LoadedPage[] = [];
  buttons: { button: MenuButton; model: ButtonModel }[] = [];

  private readonly properties: Property[] = [];
  private readonly saved: SavedValue[] = [];
  private readonly reloadState = new ReloadState();
  private readonly owned = new Set<object>();
  private services: ServiceInfo[] = [];
  private state: 'starting' | 'running' | 'unloaded' = 'starting';

  constructor(
    private readonly host: PluginHost,
    private readonly origin: PluginOrigin,
  ) {}

  /** Throws if the plugin cannot start; it must then be unloaded. */
  async start(Plugin: unknown, snapshot: Snapshot): Promise<void> {
    const plugin = this.inScope(() => this.construct(Plugin));
    const pages = this.inScope(() => listOf(plugin.pages?.(), ToolBoxPage, 'pages'));
    for (const page of pages) this.owned.add(page);
    const buttons = this.inScope(() => listOf(plugin.menuButtons?.(), MenuButton, 'menuButtons'));
    for (const button of buttons) this.owned.add(button);
    const loaded = await Promise.all(pages.map((page) => this.loadPage(page)));
    if (this.state === 'unloaded') return;

    this.restore(loaded, snapshot);
    this.inScope(() => this.registerServices(plugin, loaded));
    this.buttons = buttons.map((button) => ({
      button,
      model: { id: nextId(), text: button.text(), toolTip: button.toolTip(), icon: this.iconOf(() => button.icon()) },
    }));
    this.pages = loaded;
    this.state = 'running';
    for (const property of this.properties) this.host.store.announce(property);
  }

  /** Writes the changed values to the settings. */
  save(): void {
    if (this.state !== 'running') return;
    for (const value of this.saved) this.guard(() => value.write());
    for (const { page } of this.pages) this.withSettings((settings) => page.writeSettings(settings));
  }

  /** @returns The values that have changed since the plugin was constructed; `undefined` if it never ran. */
  unload(): Snapshot | undefined {
    this.save();
    const snapshot = this.state === 'running' ? this.reloadState.snapshot() : undefined;
    this.state = 'unloaded';
    // Unregister before destroying the objects, so that their replicas wait for the reloaded ones instead of closing.
    for (const { name, version } of this.services) this.host.server.unregister(name, version);
    for (const object of this.owned) this.guard(() => destroy(object));
    [this.pages, this.buttons] = [[], []];
    return snapshot;
  }

  registerProperty(name: string, type: TypeToken | number, options?: PropertyOptions): Property {
    if (this.state === 'unloaded')
      throw new QMetaError('OBJECT_DESTROYED', `Cannot register '${name}': its plugin is unloaded.`);
    return this.addProperty(this.host.store.registerProperty(name, type, options));
  }

  find(name: string): Property {
    return this.host.store.find(name);
  }

  report(error: unknown): void {
    this.origin.report(error);
  }

  /** Runs the plugin's code, and reports any error that it throws. */
  guard<T>(work: () => T): T | undefined {
    try {
      return this.inScope(work);
    } catch (error) {
      return void this.report(error);
    }
  }

  private inScope<T>(work: () => T): T {
    const outer = scopes.active;
    scopes.active = this;
    try {
      return work();
    } finally {
      scopes.active = outer;
    }
  }

  private construct(Plugin: unknown): Partial<PluginInterface> {
    const record = typeof Plugin === 'function' ? findRecord(Plugin) : undefined;
    const options = record && pluginOptionsOf(Plugin as Class);
    if (options === undefined && record?.metaObject.inherits(PluginInterface.iid) !== true) {
      const wanted = `a class with @plugin, or with @QObject({ interfaces: [PluginInterface] }) for ${PluginInterface.iid}`;
      throw new QMetaError(
        'INVALID_DECLARATION',
        `A plugin's default export must be ${wanted}, not ${describeValue(Plugin)}.`,
      );
    }
    const object = new (Plugin as new () => object)();
    this.owned.add(object);
    if (options === undefined) return qobject_cast(object, PluginInterface)!;
    return new ClassPlugin(object, options, {
      add: (property) => this.addProperty(this.host.store.add(property)),
      report: (error) => this.report(error),
    });
  }

  private addProperty(property: Property): Property {
    this.properties.push(property);
    this.owned.add(property.object);
    if (this.state === 'running') {
      this.trackValue(property);
      this.host.store.announce(property);
    }
    return property;
  }

  private trackValue(property: Property): void {
    const meta = property.metaProperty();
    if (!isAssignable(meta)) return;
    this.reloadState.watch(property);
    if (!meta.isPersistent()) return;
    const saved = new SavedValue(property, this.host.settings);
    this.saved.push(saved);
    try {
      this.inScope(() => saved.read());
    } catch (error) {
      this.origin.report(error, this.host.settings.fileName());
    }
  }

  /** Restores the values from the settings file, and then the values from before a reload. */
  private restore(pages: readonly LoadedPage[], snapshot: Snapshot): void {
    for (const { model, objects } of pages) {
      for (const object of objects)
        for (const one of metaObjectOf(object).effectiveProperties()) this.guard(() => one.read(object));
      if (model.scriptName === '') continue;
      const script = objects[0]!;
      for (const one of metaObjectOf(script).effectiveProperties()) {
        const property = new Property(`${model.scriptName}.${one.name()}`, script, one.name());
        if (!this.properties.some((own) => own.name() === property.name())) this.guard(() => this.trackValue(property));
      }
    }
    for (const property of this.properties) this.guard(() => this.trackValue(property));
    for (const { page } of pages) this.withSettings((settings) => page.readSettings(settings));
    this.inScope(() => this.reloadState.restore(snapshot, (error) => this.report(error)));
  }

  private registerServices(plugin: Partial<PluginInterface>, pages: readonly LoadedPage[]): void {
    const { server } = this.host;
    const keyOf = ({ name, version }: ServiceInfo): string => `${version} ${name}`;
    const before = new Set(server.services().map(keyOf));
    const added = (): ServiceInfo[] => server.services().filter((service) => !before.has(keyOf(service)));
    try {
      plugin.registerServices?.(server);
      for (const { model, objects } of pages) {
        const isPublished = model.scriptName === '' || added().some(({ name }) => name === model.scriptName);
        if (!isPublished) server.publish(model.scriptName, objects[0]!);
        this.checkGlobalName(model.scriptName);
      }
    } finally {
      this.services = added();
    }
  }

  private checkGlobalName(own: string): void {
    const global = globalNameOf(own);
    const other = this.host.server
      .services()
      .find(({ name, kind }) => kind !== 'service' && name !== own && globalNameOf(name) === global);
    if (other === undefined) return;
    const clash = `Scripts know both '${other.name}' and '${own}' as ${global}, and reach only one. Rename one of them.`;
    this.report(new QMetaError('DUPLICATE_NAME', clash));
  }

  private async loadPage(page: ToolBoxPage): Promise<LoadedPage> {
    const file = this.guard(() => page.view());
    const view = await (file == null
      ? ''
      : this.origin.compileView(this.locate(file)).catch((error) => (this.report(error), '')));
    const icon = this.iconOf(() => page.icon());
    const describe = (): LoadedPage => describePage(page, this.origin.name, icon, view);
    page.qmetaPage.onChanged = () => {
      this.pages = this.pages.map((loaded) => (loaded.page === page ? (this.guard(describe) ?? loaded) : loaded));
      this.host.changed();
    };
    const loaded = this.inScope(describe);
    if (loaded.model.scriptName !== '') this.owned.add(loaded.objects[0]!);
    return loaded;
  }

  private iconOf(icon: () => Icon | undefined): string {
    return this.guard(() => iconUrl(icon(), (file) => this.locate(file))) ?? '';
  }

  private locate(file: string | URL): string {
    const path = String(file).startsWith('file:') ? fileURLToPath(file) : resolve(this.origin.folder, String(file));
    this.origin.uses(path);
    return path;
  }

  /** A page that leaves a group open must not affect the next page's keys. */
  private withSettings(work: (settings: QSettings) => void): void {
    this.guard(() => work(this.host.settings));
    this.host.settings.leaveAllGroups();
  }
}
