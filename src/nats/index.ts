// The `qmeta/nats` entry point. Clients that use a nats: URL need only `qmeta/rpc`.
export type { BrokerOptions, NatsConnectionLike } from './brokers.js';
export { listDevices, type DeviceInfo, type ListDevicesOptions } from './list.js';
export { serveNats, type ServeNatsOptions } from './serve.js';
export { natsTransport } from './transport.js';
