import type { Subscription } from 'rxjs';
import { defineQObject } from '../../object/declare/define.js';
import type { QSimulatorConnectionWorker } from '../../remote/worker.js';
import type { QSimulatorServer } from '../../rpc/node/server.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { t } from '../../types/t.js';
import { QVariant } from '../../types/variant/variant.js';
import { unwrapped } from '../../types/wrappers.js';
import type { Property } from '../api/property.js';
import type { PropertyStore } from './property-store.js';

const MAX_SUBSCRIPTIONS = 1024;
const MAX_SLOT_NAME = 256;

/** Sends the declared type, so that a whole `double` does not become an `int`. An enum goes as its number, for C++. */
function asArgument(property: Property, value: unknown): unknown {
  const declared = unwrapped(property.metaProperty().metaType());
  const type = declared.kind === 'enum' ? declared.underlyingType() : declared;
  return value == null || type.kind === 'variant' || type.kind === 'object' ? value : new QVariant(type, value);
}

/** One client's subscriptions. */
class Subscriptions {
  static {
    defineQObject(this, {
      name: 'PropertyService',
      slots: {
        subscribe: [t.string, t.string, { names: ['name', 'slotName'] }],
        unsubscribe: [t.string, t.optional(t.string), { names: ['name', 'slotName'] }],
      },
    });
  }

  #all: { name: string; slot: string; subscription: Subscription }[] = [];

  constructor(
    private readonly store: PropertyStore,
    private readonly client: QSimulatorConnectionWorker,
    private readonly report: (message: string) => void,
  ) {
    client.disconnected.connect(() => this.#end(() => true));
  }

  subscribe(name: string, slot: string): void {
    this.unsubscribe(name, slot);
    if (this.#all.length >= MAX_SUBSCRIPTIONS || slot.length > MAX_SLOT_NAME) {
      const limits = `${MAX_SUBSCRIPTIONS} subscriptions, and a slot's name ${MAX_SLOT_NAME} characters`;
      throw new QMetaError('LIMIT_EXCEEDED', `A client can have ${limits}.`);
    }
    const fail = (error: unknown): void => this.report(`A subscriber misses a value of ${name}. ${messageOf(error)}`);
    const subscription = this.store.follow(name).subscribe({
      next: ({ property, value }) => {
        try {
          if (this.client.isConnected()) this.client.send(slot, asArgument(property, value));
        } catch (error) {
          fail(error);
        }
      },
      error: fail,
    });
    if (this.client.isConnected()) this.#all.push({ name, slot, subscription });
    else subscription.unsubscribe();
  }

  /** Without a slot name, ends all the subscriptions to that property. */
  unsubscribe(name: string, slot?: string): void {
    if (!this.#end((one) => one.name === name && one.slot === (slot ?? one.slot))) this.store.find(name);
  }

  #end(matches: (one: { name: string; slot: string }) => boolean): boolean {
    const ended = this.#all.filter(matches);
    this.#all = this.#all.filter((one) => !matches(one));
    for (const { subscription } of ended) subscription.unsubscribe();
    return ended.length > 0;
  }
}

/** Offers `emulator.property`, through which targets subscribe to single values. Nothing can be written through it. */
export function registerPropertyService(
  server: QSimulatorServer,
  store: PropertyStore,
  report: (message: string) => void,
): void {
  server.registerServer('emulator.property', '1.0.0', {}, (client) =>
    client.addReceiver(new Subscriptions(store, client, report)),
  );
}
