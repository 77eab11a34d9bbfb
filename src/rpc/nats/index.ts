// The `qmeta/nats` entry point. Clients that use a nats: URL need only `qmeta/rpc`.
export { listDevices, type DeviceInfo, type ListDevicesOptions } from '../../transport/nats/list.js';
export { natsTransport, type BrokerOptions, type NatsConnectionLike } from '../../transport/nats/locate.js';
export { serveNats, type ServeNatsOptions } from './serve.js';
