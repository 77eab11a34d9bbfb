import type { Server } from 'node:http';
import { QMetaError } from '../../support/error.js';
import { shared } from '../../support/shared.js';
import { pathOf, refuseUpgrade, withFinalSlash, type UpgradeHandler } from './http-guard.js';

/** One listener for each HTTP server, however many paths are attached, so that each request has just one handler. */
const routers = shared(
  'upgradeRouters',
  () => new WeakMap<Server, { routes: Map<string, UpgradeHandler>; listener: UpgradeHandler }>(),
);

function createRouter(server: Server): NonNullable<ReturnType<typeof routers.get>> {
  const routes = new Map<string, UpgradeHandler>();
  const listener: UpgradeHandler = (request, socket, head) => {
    // Node has taken its own listener off, and a request that nobody handles may still be reset.
    socket.on('error', () => undefined);
    const path = pathOf(request);
    const [longest] = [...routes.keys()]
      .filter((prefix) => path.startsWith(prefix))
      .sort((a, b) => b.length - a.length);
    if (longest !== undefined) routes.get(longest)!(request, socket, head);
    else if (server.listenerCount('upgrade') === 1) refuseUpgrade(socket, 404, 'There is no WebSocket at this path.');
  };
  server.on('upgrade', listener);
  routers.set(server, { routes, listener });
  return { routes, listener };
}

/**
 * Takes the WebSockets at a path and below it, unless a longer path has a handler.
 * @returns A function that removes the route.
 */
export function routeUpgrades(server: Server, path: string, handler: UpgradeHandler): () => void {
  const { routes, listener } = routers.get(server) ?? createRouter(server);
  const prefix = withFinalSlash(path);
  if (routes.has(prefix))
    throw new QMetaError('DUPLICATE_NAME', `Something is attached at ${path} already. Use another path.`);
  routes.set(prefix, handler);
  return () => {
    routes.delete(prefix);
    if (routes.size > 0) return;
    server.off('upgrade', listener);
    routers.delete(server);
  };
}
