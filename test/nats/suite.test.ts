import { natsTransport, serveNats } from 'qmeta/nats';
import { describeTransport } from '../rpc/transport-suite.js';
import { connectTo, describeNats, useBroker } from './brokers.js';

describeNats('over NATS', () => {
  const [usual, narrow] = [useBroker(), useBroker('max_payload: 4096')];

  describeTransport('by URL', (server) => serveNats(server, usual.url, 'bench 7.a'));
  describeTransport("on the user's connections, with a small max_payload", async (server) => {
    const [near, far] = [await connectTo(narrow), await connectTo(narrow)];
    await serveNats(server, far, 'bench');
    return { transport: () => natsTransport(near, 'bench') };
  });
});
