// What `qmeta/rpc` exports on every platform.
export { QVersionNumber } from '../types/values/version-number.js';
export { CallError, type CallOutcome } from './calls/call-error.js';
export { currentCall, type CallContext } from './calls/incoming-call.js';
export type { RemoteStream } from './calls/reply.js';
export { withOptions } from './calls/with-options.js';
export type { AcquireOptions } from './client/acquire.js';
export type { ReconnectOptions, RetryOptions } from './client/attempts.js';
export type { ClientOptions } from './client/dial.js';
export type { CallOptions, Limits, LinkOptions } from './options.js';
export type { PeerInfo } from './protocol/handshake.js';
export type { Remote } from './replica/remote-type.js';
export { isReplica, reasonOf, release, setProperty, stateOf } from './replica/remote.js';
export type { ReplicaState } from './replica/replica.js';
export type { ClientDetails, ConnectionRequest } from './server/admission.js';
export type {
  CloseOptions,
  PublishOptions,
  ServerLimits,
  ServerOptions,
  ServerStatistics,
} from './server/server-base.js';
export type { ServiceDirectory, ServiceInfo } from './server/services.js';
export { memoryTransport } from './transport/memory.js';
export { portTransport, type MessageEndpoint } from './transport/port.js';
export type { Transport } from './transport/transport.js';
export { webSocketTransport, type WebSocketLike } from './transport/web-socket.js';
export { QSimulatorConnectionWorker } from './worker.js';
