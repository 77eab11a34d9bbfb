import { device } from './calls.js';

const channelOf = (port) => ({
  post: (message) => port.postMessage(message),
  on: (heard) => port.on('message', heard),
});

export default {
  birpc: () =>
    import('birpc').then(({ createBirpc }) => ({
      serve: (port) => void createBirpc(device, channelOf(port)),
      connect: (worker) => ({ add: createBirpc({}, channelOf(worker)).add }),
    })),

  async Comlink() {
    const { expose, wrap } = await import('comlink/dist/esm/comlink.mjs');
    const { default: endpointOf } = await import('comlink/dist/esm/node-adapter.mjs');
    return {
      serve: (port) => expose(device, endpointOf(port)),
      connect(worker) {
        const { add } = wrap(endpointOf(worker));
        return { add: (a, b) => add(a, b) };
      },
    };
  },
};
