// What `qmeta/webchannel` exports on every platform.
export { unnotifiedProperties } from './client/connect.js';
export type { WebChannel, WebChannelOptions, WebChannelTarget, WebChannelTransport } from './client/connect.js';
