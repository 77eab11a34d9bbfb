import { fileURLToPath } from 'node:url';
import { SERVER_RULES, type ServerOptions } from '../../remote/host/server-context.js';
import { QSimulatorServer } from '../../rpc/node/server.js';
import { serveWebChannel } from '../../rpc/webchannel.js';
import { QSettings } from '../../settings/settings.js';
import { fieldOfThrown, messageOf, QMetaError } from '../../support/error.js';
import { checkArgument, FLAG, FUNCTION, NAME, wholeNumber, type OptionRule } from '../../support/options.js';
import { suggest } from '../../support/suggest.js';
import { describeValue } from '../../support/values.js';
import { DEFAULT_PORT } from '../../transport/address.js';
import { ADDRESS_RULES, type ListenOptions } from '../../transport/node/options.js';
import type { Class } from '../../types/meta-type.js';
import { scopes } from '../api/scope.js';
import { HOST_SERVICE, type Problem } from '../model.js';
import { HostObject } from './host-object.js';
import { createPanelSite } from './panel-site.js';
import { BUILTIN_NAMES, Plugins } from './plugins.js';
import { describeProblem, Problems } from './problems.js';
import { registerPropertyService } from './property-service.js';
import { PropertyStore } from './property-store.js';
import { catchPluginErrors } from './uncaught-errors.js';

/** Together with the save delay of QSettings, a change is on disk within a second. */
const SAVE_EVERY_MS = 400;
const WATCH_EVERY_MS = 200;

/** A folder that holds `<name>/index.ts` or `.js`, or a plugin's class. */
export type PluginSource = string | URL | Class;

export interface EmulatorOptions extends ServerOptions, Omit<ListenOptions, 'http'> {
  plugins?: PluginSource | readonly PluginSource[] | undefined;
  /** Which built-in plugins to load. Default: all. A plugin of your own replaces the built-in of the same name. */
  builtins?: boolean | readonly ('battery' | 'sensors' | 'location')[] | undefined;
  /** The INI file to keep settings in. Default: settings are not saved. */
  settings?: string | undefined;
  /** Default: 48879. 0 picks a free one. */
  port?: number | undefined;
  /** Loads a plugin again when its files change. Default: `false`. */
  watch?: boolean | undefined;
  /** Called with each new problem. Default: it is printed to the standard error. */
  onProblem?: ((problem: Problem) => void) | undefined;
}

export interface EmulatorAddress {
  host: string;
  port: number;
  /** `http://host:port`: the panel's URL. Add `/name` to acquire an object. */
  url: string;
}

const isSource = (value: unknown): boolean => typeof value === 'function' || value instanceof URL || NAME[1](value);
const isBuiltin = (value: unknown): boolean => BUILTIN_NAMES.some((name) => name === value);

const RULES: Record<keyof EmulatorOptions, OptionRule> = {
  ...SERVER_RULES,
  ...ADDRESS_RULES,
  plugins: ['a folder, a class, or an array of those', (value) => [value].flat().every(isSource)],
  builtins: [
    `true, false or some of ${BUILTIN_NAMES.join(', ')}`,
    (value) => (Array.isArray(value) ? value.every(isBuiltin) : FLAG[1](value)),
  ],
  settings: NAME,
  port: wholeNumber(0, 65535),
  watch: FLAG,
  onProblem: FUNCTION,
};

function pick<Options>(options: object, rules: Record<keyof Options, OptionRule>): Options {
  return Object.fromEntries(Object.entries(options).filter(([name]) => name in rules)) as Options;
}

/** Hosts plugins, and serves their objects, the property service and the panel on one port. */
export class Emulator {
  readonly server: QSimulatorServer;
  readonly properties = new PropertyStore();
  readonly settings: QSettings;

  readonly #options: EmulatorOptions;
  readonly #problems: Problems;
  readonly #plugins: Plugins;
  readonly #host: HostObject;
  readonly #cleanUps: (() => void)[] = [];
  /** The start or reload in progress. Closing waits for it, so that they never overlap. */
  #work: Promise<unknown> | undefined;
  #closing: Promise<void> | undefined;

  constructor(given?: EmulatorOptions) {
    const options = (this.#options = checkArgument<EmulatorOptions>('Emulator', given, RULES));
    const { builtins = true, onProblem = (problem) => console.error(describeProblem(problem)) } = options;
    const problems = (this.#problems = new Problems(onProblem));
    this.server = new QSimulatorServer({
      ...pick<ServerOptions>(options, SERVER_RULES),
      onCallError: (error, peer) => {
        if (fieldOfThrown(error, 'code') !== 'INVALID_ARGUMENT') this.#reportIfFromPlugin(error);
        options.onCallError?.(error, peer);
      },
    });
    this.settings = new QSettings(options.settings, {
      // A `Problem` has separate fields for the file and line, so strip them from the message.
      onProblem: (problem) =>
        problems.add({ ...problem, message: problem.message.slice(problem.file.length).replace(/^(:\d+)?: /, '') }),
    });
    const sources = [options.plugins ?? []]
      .flat()
      .map((source) => (source instanceof URL ? fileURLToPath(source) : source));
    this.#plugins = new Plugins(
      {
        server: this.server,
        store: this.properties,
        settings: this.settings,
        problems,
        changed: () => this.#host.updatePlugins(),
      },
      sources,
      builtins === true ? BUILTIN_NAMES : [...new Set(builtins || [])],
    );
    this.#host = new HostObject(this.#plugins, this.properties, problems);
    this.server.publish(HOST_SERVICE, this.#host);
    serveWebChannel(this.server, { objects: (name) => name !== HOST_SERVICE });
    registerPropertyService(this.server, this.properties, (message) => problems.add({ message }));
  }

  /** Loads the plugins, and then listens. A plugin that fails is reported, and does not keep the rest from starting. */
  async start(): Promise<EmulatorAddress> {
    if (this.#work !== undefined || this.#closing !== undefined) {
      throw new QMetaError('LISTEN_FAILED', 'An emulator starts only once. Make a new one.');
    }
    try {
      return await (this.#work = this.#start());
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** The script interface of that name, as the real object and not a replica: for a `@plugin` class, its instance. */
  object<T extends object = Record<string, unknown>>(name: string): T {
    const pages = this.#plugins
      .loaded()
      .flatMap(({ pages }) => pages)
      .filter(({ model }) => model.scriptName !== '');
    const page = pages.find(({ model }) => model.scriptName === name);
    if (page !== undefined) return page.objects[0] as T;
    const names = pages.map(({ model }) => model.scriptName);
    const hint = suggest(String(name), names);
    throw new QMetaError('NO_SUCH_SERVICE', `No plugin has the script interface ${describeValue(name)}.${hint}`);
  }

  /** The latest hundred problems. A plugin's problems are cleared when it is reloaded. */
  problems(): Problem[] {
    return this.#problems.all();
  }

  /** Saves the settings, unloads the plugins and ends every connection. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  /** Records an uncaught error as a problem, unless it is a plugin's, which is recorded already. @internal */
  reportUncaught(error: unknown): void {
    if (!this.#plugins.loaders().some((loader) => loader.isSourceOf(error)))
      this.#problems.add({ message: messageOf(error) });
  }

  async #start(): Promise<EmulatorAddress> {
    scopes.stores.add(this.properties);
    this.#cleanUps.push(catchPluginErrors((error) => this.#reportIfFromPlugin(error)));
    await this.#plugins.start();
    const listenOptions = {
      ...pick<Omit<ListenOptions, 'http'>>(this.#options, ADDRESS_RULES),
      http: createPanelSite(),
    };
    const { host, port, webSocketUrl } = await this.server.startServer(
      this.#options.port ?? DEFAULT_PORT,
      listenOptions,
    );
    this.#repeat(SAVE_EVERY_MS, () => {
      for (const plugin of this.#plugins.loaded()) plugin.save();
      this.#host.updateClients(this.server.clients());
      this.#host.updateProblems();
    });
    if (this.#options.watch === true) this.#watch();
    return { host, port, url: webSocketUrl.replace(/^ws/, 'http') };
  }

  async #close(): Promise<void> {
    await this.#work?.catch(() => undefined);
    // Close the server first, so that replicas wait for the next emulator instead of closing with their objects.
    await this.server.close();
    this.#plugins.close();
    this.settings.sync();
    this.properties.close();
    scopes.stores.delete(this.properties);
    for (const stop of this.#cleanUps) stop();
  }

  #reportIfFromPlugin(error: unknown): boolean {
    const loader = this.#plugins.loaders().find((one) => one.isSourceOf(error));
    loader?.report(error);
    return loader !== undefined;
  }

  #watch(): void {
    let isBusy = false;
    this.#repeat(WATCH_EVERY_MS, () => {
      if (isBusy || this.#closing !== undefined) return;
      isBusy = true;
      this.#work = this.#plugins.refresh().finally(() => (isBusy = false));
    });
  }

  #repeat(intervalMs: number, task: () => void): void {
    const timer = setInterval(task, intervalMs);
    this.#cleanUps.push(() => clearInterval(timer));
  }
}
