import { metaObjectOf } from '../../object/class-record.js';
import { objectStateOf } from '../../object/object-state.js';
import type { ConnectionRequest } from '../../remote/connection.js';
import { ObjectWatcher } from '../../remote/host/object-watcher.js';
import type { ConnectionSlot, ServerContext } from '../../remote/host/server-context.js';
import type { Service } from '../../remote/host/services.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import type { ClientDetails, Transport } from '../../transport/transport.js';
import { codecFor } from '../../types/stream/codec.js';
import { t } from '../../types/t.js';
import { FrameChannel } from './channel.js';
import { classFrame } from './class-description.js';
import { Kind, type Frame } from './frame.js';
import { encodeGreeting, onGreeting, startHandshakeDeadline, type Greeting } from './handshake.js';
import { Session } from './session.js';

function serveAcquire({ incoming, exports }: Session, { name, object }: Service): void {
  const root = (exports.root = object && ObjectWatcher.of(objectStateOf(object)));
  incoming.serve(Kind.Acquire, () => {
    if (root === undefined) {
      const message = `'${name}' is a service, not a published object. Reach it with a QSimulatorConnection.`;
      throw new QMetaError('NO_SUCH_SERVICE', message);
    }
    return (call) => {
      root.state.assertAlive('acquire it');
      call.writeResult = (writer) => codecFor(t.object).write(writer, object);
    };
  });
}

/** The server's side of the native protocol's handshake. */
export class NativeHost {
  private readonly welcomes = new WeakMap<Service, Frame>();

  constructor(private readonly server: ServerContext) {}

  /** Encodes what clients are told about a service, so that a mistake in it throws as the service is registered. */
  prepare(service: Service): void {
    const { name, version, peerInfo, object } = service;
    if (object !== undefined) classFrame(metaObjectOf(object));
    const { limits } = this.server.settings;
    this.welcomes.set(service, encodeGreeting(Kind.Welcome, { service: name, version, peerInfo, limits }));
  }

  accept(transport: Transport, details: ClientDetails): void {
    const channel = new FrameChannel(transport, this.server.settings);
    const slot: ConnectionSlot = { hangUp: (reason) => channel.close(reason) };
    try {
      this.server.addSlot(slot);
    } catch (error) {
      return channel.abort(error as QMetaError);
    }
    channel.onClose(() => this.server.slots.delete(slot));
    const stopDeadline = startHandshakeDeadline(channel);
    const onAdmitted = (session: Session): void => ((slot.connection = session), stopDeadline());
    onGreeting(channel, Kind.Hello, (hello) => {
      this.admit(channel, hello, details, onAdmitted).catch((error: QMetaError) => channel.close(error));
    });
  }

  /** Rejects with the reason for a refusal. */
  private async admit(
    channel: FrameChannel,
    hello: Greeting,
    details: ClientDetails,
    onAdmitted: (session: Session) => void,
  ): Promise<void> {
    const { services, options } = this.server;
    const { service: name, token, peerInfo } = hello;
    channel.pause();
    this.server.checkToken(token);
    const version = services.matching(name, hello.version)[0]?.version ?? hello.version;
    const request: ConnectionRequest = { ...details, service: name, version, token, peerInfo };
    if (options.authorize !== undefined) await this.server.authorize(request);
    if (channel.closeReason !== undefined) return;
    // Looked up again, as the service may have been removed while `authorize` ran.
    const [service] = version.isNull() ? [] : services.matching(name, version);
    if (service === undefined) throw services.notFoundError(name, version);

    channel.send(this.welcomes.get(service)!);
    const session = new Session(channel, { ...hello, version }, request);
    onAdmitted(session);
    service.connections.add(session);
    channel.onClose(() => service.connections.delete(session));
    serveAcquire(session, service);
    try {
      const accepted = service.onClient.call(undefined, session.worker);
      channel.resume();
      await accepted;
    } catch (error) {
      if (channel.closeReason !== undefined) return; // the client left while `onClient` ran
      const message = `The service '${name}' failed to take a client. ${messageOf(error)}`;
      warn(message);
      throw new QMetaError('REMOTE_ERROR', message);
    }
  }
}
