// The client's side of the native protocol: the handshake, and acquiring a published object.
import { connectError, protocolError } from '../../remote/errors.js';
import type { LinkSettings } from '../../remote/options.js';
import { ReplicaSet, ROOT_PATH } from '../../remote/replica/replica-set.js';
import { replicaOf, type Replica } from '../../remote/replica/replica.js';
import { onAbort } from '../../support/abort.js';
import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import type { RetrySchedule } from '../../transport/retry-schedule.js';
import { describeCause, isTransport, type Transport } from '../../transport/transport.js';
import { codecFor } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { t } from '../../types/t.js';
import { FrameChannel } from './channel.js';
import { Kind } from './frame.js';
import { encodeGreeting, onGreeting, startHandshakeDeadline, type Greeting } from './handshake.js';
import type { ReconnectPolicy } from './imports.js';
import { Session } from './session.js';

/** Opens transports to one server. */
export interface Connector {
  /** For errors, such as ` at 127.0.0.1:48879`. */
  readonly where: string;
  /** @param stopped - Given if the caller may want further connections, and aborted once it will not. */
  open(stopped?: AbortSignal): Transport;
}

const usedTransports = new WeakSet<Transport>();

/** A connector for the user's own transports. */
export function connectorFor(source: Transport | (() => Transport)): Connector {
  const open = (): Transport => {
    const transport = typeof source === 'function' ? source() : source;
    if (!isTransport(transport) || usedTransports.has(transport)) {
      const message = `Each connection needs a new Transport, and ${describeValue(transport)} is none.`;
      throw new QMetaError('INVALID_ARGUMENT', message);
    }
    usedTransports.add(transport);
    return transport;
  };
  return { where: '', open };
}

/** Connects and completes the handshake. Frames after the Welcome wait until the code that awaits the session has run. */
export async function openSession(
  connector: Connector,
  hello: Omit<Greeting, 'limits'>,
  settings: LinkSettings,
  signal?: AbortSignal,
): Promise<Session> {
  const subject = `Cannot connect to '${hello.service}'${connector.where}.`;
  const frame = encodeGreeting(Kind.Hello, { ...hello, limits: settings.limits });
  let channel: FrameChannel;
  try {
    channel = new FrameChannel(connector.open(signal), settings);
  } catch (cause) {
    if (cause instanceof QMetaError) throw cause;
    throw new QMetaError('CONNECTION_FAILED', `${subject} ${describeCause(cause)}.`, { cause });
  }
  const stopDeadline = startHandshakeDeadline(channel);
  const stopListening = onAbort(signal, () => channel.abort(new QMetaError('ABORTED', 'The client gave up.')));
  channel.send(frame);
  return new Promise<Session>((resolve, reject) => {
    channel.onClose((reason) => reject(connectError(subject, reason)));
    onGreeting(channel, Kind.Welcome, (welcome) => {
      stopDeadline();
      channel.pauseForOneTurn();
      resolve(new Session(channel, welcome));
    });
  }).finally(stopListening);
}

/** Acquires one published object, again on each new connection. */
export class NativeClient extends ReplicaSet implements ReconnectPolicy {
  private session: Session | undefined;
  /** The two keys differ if another object has been published in the root's place, as after a restart. */
  private rootKey: bigint | undefined;
  private offeredRootKey: bigint | undefined;

  constructor(
    private readonly openSession: (signal: AbortSignal) => Promise<Session>,
    retries: RetrySchedule,
  ) {
    super(retries);
  }

  protected get closeReason(): QMetaError | undefined {
    return this.session?.closeReason;
  }

  protected async connect(signal: AbortSignal): Promise<void> {
    const session = (this.session = await this.openSession(signal));
    session.imports.policy = this;
    const read = (reader: StreamReader): void => this.receiveRoot(session, replicaOf(codecFor(t.object).read(reader)));
    const request = { kind: Kind.Acquire, verb: 'acquisition', member: session.peer.service, write() {}, read };
    try {
      await session.outgoing.request(request, { signal });
    } catch (error) {
      void session.channel.close(error as QMetaError);
      throw error;
    }
  }

  protected async disconnect({ message }: QMetaError): Promise<void> {
    await this.session?.close(new QMetaError('CONNECTION_CLOSED', message));
  }

  findStale(key: bigint, className: string, path: string): Replica | undefined {
    if (path === ROOT_PATH) this.offeredRootKey = key;
    const needsPath = path === ROOT_PATH || this.offeredRootKey !== this.rootKey;
    return this.staleReplica(key, className, needsPath ? path : undefined);
  }

  objectGone(replica: Replica, reason: QMetaError): void {
    if (replica !== this.roots[0]) return replica.close(reason);
    // Whatever kept a value from being sent may be temporary, so reconnect.
    if (reason.code !== 'OBJECT_DESTROYED') return void this.session!.channel.close(reason);
    if (replica.status !== 'valid') return void this.close(reason);
    // The owner ends the connection, once it has sent its replies.
    this.stopReconnecting();
    replica.close(reason);
  }

  private receiveRoot(session: Session, replica: Replica | undefined): void {
    const [root] = this.roots;
    if (replica === undefined || replica.owner?.key !== this.offeredRootKey || replica !== (root ?? replica))
      throw protocolError('The answer to Acquire is not the published object.');
    if (root === undefined) session.channel.pauseForOneTurn(); // so that the caller can subscribe before a signal
    replica.onRelease = () => this.close(new QMetaError('CONNECTION_CLOSED', 'The replica was released.'));
    this.rootKey = this.offeredRootKey;
    this.connected([replica], 'The object is no property any more.');
  }
}
