import { defineQObject } from '../../object/declare/define.js';
import { notify } from '../../object/notify.js';
import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { t } from '../../types/t.js';
import { QVersionNumber } from '../../types/values/version-number.js';
import type { PeerConnection, PeerInfo } from '../connection.js';
import type { QSimulatorConnectionWorker } from '../worker.js';

export const DIRECTORY_NAME = 'qmeta.directory';

const MAX_LISTED_OFFERS = 50;

export interface ServiceInfo {
  readonly name: string;
  readonly version: string;
  /** An `'object'` is published, and can be acquired. */
  readonly kind: 'object' | 'service';
}

/** What every server publishes as `qmeta.directory`. */
export interface ServiceDirectory {
  /** The server's other services, oldest name first. */
  readonly services: readonly ServiceInfo[];
}

export interface Service {
  readonly name: string;
  readonly version: QVersionNumber;
  readonly peerInfo: PeerInfo;
  /** Set for a published object. */
  readonly object: object | undefined;
  /** Called for each connection to the service, before the client's first call. */
  readonly onClient: (client: QSimulatorConnectionWorker) => unknown;
  /** The connections that end when the service is no longer offered. */
  readonly connections: Set<PeerConnection>;
  onRemoved?: () => void;
}

function compareVersions(a: QVersionNumber, b: QVersionNumber): number {
  return QVersionNumber.compare(a.normalized(), b.normalized());
}

/** What one server offers. This is also the object behind `qmeta.directory`. */
export class Services implements ServiceDirectory {
  static {
    defineQObject(this, { name: 'ServiceDirectory', properties: { services: t.list(t.variant) } });
  }

  /** Newest version first. */
  readonly #byName = new Map<string, Service[]>();
  #isNotificationDue = false;
  /** Called with the name of each service that is added or removed. */
  readonly listeners = new Set<(name: string) => void>();

  get services(): ServiceInfo[] {
    const all = [...this.#byName].flatMap(([name, versions]) =>
      name === DIRECTORY_NAME ? [] : [...versions].reverse(),
    );
    return all.map(({ name, version, object }) => ({
      name,
      version: version.toString(),
      kind: object ? 'object' : 'service',
    }));
  }

  add(service: Service): void {
    const { name, version } = service;
    if (this.matching(name, version).length > 0) {
      const message = `The service '${name}' ${version.toString()} is already registered.`;
      throw new QMetaError('DUPLICATE_NAME', `${message} Use another name or version.`);
    }
    const versions = [...this.matching(name), service].sort((a, b) => compareVersions(b.version, a.version));
    this.#byName.set(name, versions);
    this.#changed(name);
  }

  remove(service: Service): void {
    const others = this.matching(service.name).filter((one) => one !== service);
    if (others.length > 0) this.#byName.set(service.name, others);
    else this.#byName.delete(service.name);
    service.onRemoved?.();
    this.#changed(service.name);
  }

  /** Newest first. No version, or the null version, matches every version. */
  matching(name: string, version = new QVersionNumber()): Service[] {
    const versions = this.#byName.get(name) ?? [];
    return versions.filter((service) => version.isNull() || compareVersions(service.version, version) === 0);
  }

  notFoundError(name: string, version: QVersionNumber): QMetaError {
    const offers = this.services.map((service) => `${service.name} ${service.version}`);
    if (offers.length > MAX_LISTED_OFFERS) offers.splice(MAX_LISTED_OFFERS, Infinity, '…');
    const wanted = `${describeValue(name)} ${version.toString()}`.trim();
    return new QMetaError(
      'NO_SUCH_SERVICE',
      `There is no service ${wanted}. On offer: ${offers.join(', ') || 'nothing'}.`,
    );
  }

  #changed(name: string): void {
    for (const listener of this.listeners) listener(name);
    // Once per microtask, as each notification sends the whole list.
    if (this.#isNotificationDue) return;
    this.#isNotificationDue = true;
    queueMicrotask(() => {
      this.#isNotificationDue = false;
      notify<ServiceDirectory>(this, 'services');
    });
  }
}
