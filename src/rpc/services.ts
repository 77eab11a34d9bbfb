import { QMetaError } from '../support/error.js';
import { describeValue } from '../support/values.js';
import { QVersionNumber } from '../types/values/version-number.js';
import type { Frame } from './protocol/messages.js';
import type { Requests } from './protocol/requests.js';
import type { QSimulatorConnectionWorker } from './worker.js';

export interface Service {
  readonly name: string;
  readonly version: QVersionNumber;
  readonly welcome: Frame;
  readonly admit: (client: QSimulatorConnectionWorker, requests: Requests) => unknown;
}

function compareVersions(a: QVersionNumber, b: QVersionNumber): number {
  return QVersionNumber.compare(a.normalized(), b.normalized());
}

/** What one server offers. */
export class Services {
  private readonly all = new Set<Service>();

  add(service: Service): void {
    if (this.find(service.name, service.version) !== undefined) {
      const message = `The service '${service.name}' ${service.version.toString()} is already registered.`;
      throw new QMetaError('DUPLICATE_NAME', `${message} Use another name or version.`);
    }
    this.all.add(service);
  }

  remove(service: Service): void {
    this.all.delete(service);
  }

  /** The null version finds the newest. */
  find(name: string, version: QVersionNumber): Service | undefined {
    return [...this.all]
      .filter(
        (service) => service.name === name && (version.isNull() || compareVersions(service.version, version) === 0),
      )
      .sort((a, b) => compareVersions(b.version, a.version))[0];
  }

  refusal(name: string, version: QVersionNumber): QMetaError {
    const offers = [...this.all].map((service) => `${service.name} ${service.version.toString()}`);
    const wanted = `${describeValue(name)} ${version.toString()}`.trim();
    return new QMetaError(
      'NO_SUCH_SERVICE',
      `There is no service ${wanted}. On offer: ${offers.join(', ') || 'nothing'}.`,
    );
  }
}
