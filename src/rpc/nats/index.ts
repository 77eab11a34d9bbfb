// The `qmeta/nats` entry point. Clients that use a nats: URL need only `qmeta/rpc`.
export type { BrokerOptions, NatsConnectionLike } from '../../transport/nats/locate.js';
export { listDevices, type DeviceInfo, type ListDevicesOptions } from '../../transport/nats/list.js';
export { serveNats, type ServeNatsOptions } from './serve.js';
export { natsTransport } from '../../transport/nats/transport.js';
