import { defineQObject } from '../../object/declare/define.js';
import { batch } from '../../reactive/scheduler.js';
import type { QSimulatorConnectionWorker } from '../../remote/worker.js';
import { QMetaError } from '../../support/error.js';
import { formatText } from '../../types/plain-form.js';
import { t } from '../../types/t.js';
import type { ButtonModel, ClientModel, HostModel, PageModel, PageState, Problem } from '../model.js';
import type { LoadedPage } from './loaded-page.js';
import type { Plugins } from './plugins.js';
import type { Problems } from './problems.js';
import type { PropertyStore } from './property-store.js';

// Peers control the size of their peer info, and the whole client list has to fit in one message.
const MAX_LISTED_CLIENTS = 500;
const MAX_INFO_ENTRIES = 16;
const MAX_INFO_TEXT = 200;

const described = new WeakMap<QSimulatorConnectionWorker, ClientModel>();

function describeClient(client: QSimulatorConnectionWorker): ClientModel {
  const short = (value: unknown): string => formatText(t.variant, value).slice(0, MAX_INFO_TEXT);
  if (!described.has(client)) {
    const entries = Object.entries(client.peerInfo()).slice(0, MAX_INFO_ENTRIES);
    const peerInfo = Object.fromEntries(entries.map(([key, value]) => [short(key), short(value)]));
    described.set(client, {
      service: client.name(),
      version: client.version().toString(),
      address: client.request()?.address ?? '',
      peerInfo,
    });
  }
  return described.get(client)!;
}

const LIST = [t.list(t.variant), { readonly: true }] as const;

/** The object that is published as `emulator.host`. */
export class HostObject implements HostModel {
  static {
    defineQObject(this, {
      name: 'EmulatorHost',
      properties: { pages: LIST, states: LIST, buttons: LIST, problems: LIST, clients: LIST },
      slots: {
        objectsOf: [t.int, { returns: t.list(t.object), names: ['page'] }],
        viewOf: [t.int, { returns: t.string, names: ['page'] }],
        setOpen: [t.int, t.bool, { names: ['page', 'isOpen'] }],
        setPlotted: [t.int, t.string, t.bool, { names: ['page', 'control', 'isPlotted'] }],
        click: [t.int, { names: ['button'] }],
        clearProblems: [],
        find: [t.string, { returns: t.variant, names: ['name'] }],
        ping: [],
      },
    });
  }

  pages: PageModel[] = [];
  states: PageState[] = [];
  buttons: ButtonModel[] = [];
  problems: Problem[] = [];
  clients: ClientModel[] = [];

  readonly #plugins: Plugins;
  readonly #store: PropertyStore;
  readonly #problems: Problems;

  constructor(plugins: Plugins, store: PropertyStore, problems: Problems) {
    [this.#plugins, this.#store, this.#problems] = [plugins, store, problems];
  }

  updatePlugins(): void {
    const pages = this.#loadedPages();
    batch(() => {
      this.pages = pages.map(({ model }) => model);
      this.states = pages.map(({ model: { id }, page: { qmetaPage } }) => ({
        id,
        isOpen: qmetaPage.isOpen,
        plotted: qmetaPage.plotted,
      }));
      this.buttons = this.#plugins.loaded().flatMap(({ buttons }) => buttons.map(({ model }) => model));
      this.updateProblems();
    });
  }

  updateProblems(): void {
    this.problems = this.#problems.all();
  }

  updateClients(clients: readonly QSimulatorConnectionWorker[]): void {
    this.clients = clients.slice(0, MAX_LISTED_CLIENTS).map(describeClient);
  }

  objectsOf(page: number): object[] {
    return this.#page(page).objects;
  }

  viewOf(page: number): string {
    return this.#page(page).view;
  }

  setOpen(page: number, isOpen: boolean): void {
    this.#page(page).page.qmetaPage.isOpen = isOpen;
    this.updatePlugins();
  }

  setPlotted(page: number, control: string, isPlotted: boolean): void {
    const {
      model,
      page: { qmetaPage },
    } = this.#page(page);
    const keys = model.controls.map(({ key }) => key);
    qmetaPage.plotted = keys.filter((one) => (one === control ? isPlotted : qmetaPage.plotted.includes(one)));
    this.updatePlugins();
  }

  click(id: number): void {
    for (const plugin of this.#plugins.loaded()) {
      const found = plugin.buttons.find(({ model }) => model.id === id);
      if (found !== undefined) return void plugin.guard(() => found.button.click());
    }
    throw goneError('button');
  }

  clearProblems(): void {
    this.#problems.clear();
    this.updateProblems();
  }

  find(name: string): { object: object; member: string } {
    const { object, member } = this.#store.find(name);
    return { object, member };
  }

  ping(): void {}

  #loadedPages(): LoadedPage[] {
    return this.#plugins.loaded().flatMap(({ pages }) => pages);
  }

  #page(id: number): LoadedPage {
    const page = this.#loadedPages().find(({ model }) => model.id === id);
    if (page === undefined) throw goneError('page');
    return page;
  }
}

function goneError(what: string): QMetaError {
  return new QMetaError('OBJECT_DESTROYED', `That ${what} is gone: its plugin was unloaded, or loaded again.`);
}
