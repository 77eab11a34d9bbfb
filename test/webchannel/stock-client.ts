import { once } from 'node:events';
import { createRequire } from 'node:module';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';

const require = createRequire(import.meta.url);

export const STOCK_VERSIONS = ['qwebchannel-5', 'qwebchannel-6'];

export async function openSocket(url, options?) {
  const socket = new WebSocket(url, options);
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  return socket;
}

/** Qt's own client, unchanged. */
export async function stockClient(url, version = 'qwebchannel-6') {
  const socket = await openSocket(url);
  const { objects } = await new Promise((resolve) => new (require(version).QWebChannel)(socket, resolve));
  return { socket, ...objects };
}
