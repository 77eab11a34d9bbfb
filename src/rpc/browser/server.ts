// The browser's twin of node/server.ts, whose declarations describe both.
import { QMetaError } from '../../support/error.js';
import { ServerBase } from '../server-base.js';

function cannotListen(): QMetaError {
  return new QMetaError('NOT_SUPPORTED', 'A server in a browser cannot listen. Use servePort() or accept().');
}

export class QSimulatorServer extends ServerBase {
  startServer(): Promise<never> {
    return Promise.reject(cannotListen());
  }

  attach(): never {
    throw cannotListen();
  }
}
