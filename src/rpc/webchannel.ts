// The `qmeta/webchannel` entry point for Node. Its declarations serve the browser's too.
import { addWebChannelRoute, type ServeOptions } from '../protocols/webchannel/host/serve.js';
import { argumentError } from '../support/error.js';
import type { QSimulatorServer } from './node/server.js';

export * from '../protocols/webchannel/common.js';
export { connectWebChannel } from '../protocols/webchannel/node-client.js';
export type { ServeOptions };

/**
 * Offers a server's published objects to Qt's `qwebchannel.js`, wherever the server takes WebSockets. The server's token,
 * `authorize`, Origin checks and limits apply.
 */
export function serveWebChannel(server: QSimulatorServer, options?: ServeOptions): void {
  if ((server as Partial<QSimulatorServer> | undefined)?.routes instanceof Map)
    return addWebChannelRoute(server.serverContext(), server.routes, options);
  throw argumentError('serveWebChannel() takes a QSimulatorServer', server);
}
