// The `qmeta/webchannel` entry point for Node. Its declarations serve the browser's too.
export * from '../protocols/webchannel/common.js';
export { serveWebChannel, type ServeOptions } from '../protocols/webchannel/host/serve.js';
export { connectWebChannel } from '../protocols/webchannel/node-client.js';
