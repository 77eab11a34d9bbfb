// A script's globals. Scripts run on a client: in the `qmeta` command's process, or in the panel's Web Worker.
import { metaObjectOf } from '../../object/class-record.js';
import { observe } from '../../object/observe.js';
import { closedError } from '../../remote/errors.js';
import { NO_OPTIONS } from '../../remote/options.js';
import type { Remote } from '../../remote/replica/remote-type.js';
import { requireReplica } from '../../remote/replica/replica.js';
import { fieldOfThrown } from '../../support/error.js';
import { reportError } from '../../support/report.js';
import { nextTurn } from '../../support/timers.js';
import { member } from '../../support/values.js';
import { globalNameOf } from '../labels.js';
import type { HostModel } from '../model.js';

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Failures that the script does not await go to the error handler, which the script's runner must set. */
export class ScriptScope {
  readonly globals: Record<string, unknown> = { sleep, observe };
  private readonly writes = new Set<Promise<unknown>>();
  /** A stack trace of each member's last use, as the stack of a remote error does not point into the script. */
  private readonly lastUses = new Map<string, Error>();
  private ping: (() => Promise<void>) | undefined;

  /** Adds the script interfaces of an emulator's pages. They share one connection, and so one order of events. */
  async addPages(host: Remote<HostModel>): Promise<void> {
    this.ping = () => host.ping();
    const pages = host.pages.filter(({ scriptName }) => scriptName !== '');
    const scriptInterfaceOf = (id: number): Promise<object> => host.objectsOf(id).then(([object]) => object!);
    await Promise.all(pages.map(({ id, scriptName }) => this.add(scriptName, scriptInterfaceOf(id))));
  }

  /** Adds a global. An object that cannot be acquired fails only a script that uses it. */
  async add(name: string, replica: Promise<object>): Promise<void> {
    this.globals[globalNameOf(name)] = await replica.then(
      (object) => this.forScripts(object),
      (error: unknown) => {
        const fail = (): never => {
          throw error;
        };
        return new Proxy({}, { get: fail, set: fail });
      },
    );
  }

  /** Resolves once the script's pending requests have been answered, and their failures reported. */
  async settle(): Promise<void> {
    await Promise.all([...this.writes, this.ping?.()]);
    await new Promise<void>(nextTurn);
  }

  /** Stack traces that may locate an error in the script: the error's own, then that of the call that failed. */
  tracesOf(error: unknown): unknown[] {
    return [error, this.lastUses.get(fieldOfThrown(error, 'member') as string)];
  }

  /** Wraps a replica so that a misspelt or refused assignment is an error, enums have names, and slots are bound. */
  private forScripts(object: object): object {
    const replica = requireReplica(object, 'A script');
    const metaObject = metaObjectOf(object);
    return new Proxy(object, {
      get: (_, key) => {
        const value = member(object, key);
        if (typeof key !== 'string') return value;
        // A script that polls would otherwise wait for ever on a value that can no longer change.
        const { reason } = replica;
        if (reason !== undefined && replica.properties.has(key)) throw closedError(`${key} cannot be read`, reason);
        if (typeof value === 'function' && metaObject.findMethods(key).length > 0) {
          return (...args: unknown[]) => (this.lastUses.set(key, new Error()), replica.call(key, args));
        }
        const enumerator = key in object ? undefined : metaObject.enumerator(metaObject.indexOfEnumerator(key));
        return enumerator?.isValid() === true ? Object.fromEntries(enumerator.entries) : value;
      },
      set: (_, key, value) => {
        this.lastUses.set(String(key), new Error());
        const write = replica
          .write(String(key), value, NO_OPTIONS)
          .catch(reportError)
          .finally(() => this.writes.delete(write));
        this.writes.add(write);
        return true;
      },
    });
  }
}
