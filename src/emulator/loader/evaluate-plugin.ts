import { QMetaError } from '../../support/error.js';
import { shared } from '../../support/shared.js';
import { within } from '../../support/timers.js';
import type { QMetaType } from '../../types/meta-type.js';
import { registry } from '../../types/registry.js';
import type { UserModule } from './user-module.js';

const LOAD_TIMEOUT_MS = 10_000;

const loading = shared('pluginLoading', () => ({
  /** Plugins are evaluated one at a time in a process, so that each new type can be attributed to its plugin. */
  last: Promise.resolve<unknown>(undefined),
  types: new Map<string, QMetaType>(),
}));

/**
 * A `@metatype` is declared again by a reload, by a second emulator, and by each plugin that imports its file. So the
 * type names that plugins have registered are released while the next plugin is evaluated.
 */
async function withTypeNamesReleased<T>(work: () => Promise<T>): Promise<T> {
  const { claimed } = registry;
  for (const [name, type] of loading.types) if (claimed.get(name) === type) claimed.delete(name);
  const before = new Set(claimed.keys());
  try {
    return await work();
  } finally {
    for (const [name, type] of claimed) if (!before.has(name)) loading.types.set(name, type);
    for (const [name, type] of loading.types) if (!claimed.has(name)) claimed.set(name, type);
  }
}

async function defaultExportOf(module: UserModule): Promise<unknown> {
  let hasEnded = false;
  const running = module.run().finally(() => (hasEnded = true));
  await within(LOAD_TIMEOUT_MS, running);
  if (!hasEnded) throw new QMetaError('TIMEOUT', `It did not finish loading within ${LOAD_TIMEOUT_MS} ms.`);
  const exported = (await running).default;
  // CommonJS that was compiled from a module has its default export one level down.
  return (exported as { default?: unknown } | undefined)?.default ?? exported;
}

/** Resolves to the module's default export. */
export function evaluatePlugin(module: UserModule): Promise<unknown> {
  const evaluated = loading.last.then(() => withTypeNamesReleased(() => defaultExportOf(module)));
  loading.last = evaluated.catch(() => undefined);
  return evaluated;
}
