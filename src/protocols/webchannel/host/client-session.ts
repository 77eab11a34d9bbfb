import type { WebSocket } from 'ws';
import { metaObjectOf } from '../../../object/class-record.js';
import { destroy, isDestroyed } from '../../../object/lifetime.js';
import type { QMetaMethod } from '../../../object/meta/meta-method.js';
import { pickOverload } from '../../../object/meta/overloads.js';
import { Dispatcher, IncomingCall, type Job, type Responder } from '../../../remote/calls/dispatcher.js';
import { discard, type Stream } from '../../../remote/calls/producers.js';
import type { ConnectionRequest, Load, PeerConnection } from '../../../remote/connection.js';
import { codeOf, limitError } from '../../../remote/errors.js';
import { resultSubject, resultType } from '../../../remote/members.js';
import type { LinkSettings } from '../../../remote/options.js';
import { QSimulatorConnectionWorker } from '../../../remote/worker.js';
import { messageOf, QMetaError } from '../../../support/error.js';
import { suggest } from '../../../support/suggest.js';
import { startTimer, type Timer } from '../../../support/timers.js';
import { describeValue, isPlainObject } from '../../../support/values.js';
import type { QMetaType } from '../../../types/meta-type.js';
import { t } from '../../../types/t.js';
import { checked } from '../../../types/values/value.js';
import { unwrapped } from '../../../types/wrappers.js';
import { fromJson } from '../json-values.js';
import { listIn, MessageType, type Message } from '../messages.js';
import { classInfoOf, DELETE_LATER_INDEX, type ClassInfo } from './class-info.js';
import { ClientObjects, type ObjectId } from './client-objects.js';
import { ClientSocket } from './client-socket.js';

class ClientCall extends IncomingCall {
  /** Absent if the client wants no response. */
  responseId: number | string | undefined;
  /** The slot that was called. A write has none. */
  method: QMetaMethod | undefined;
}

function responseIdOf({ id }: Message): number | string | undefined {
  return typeof id === 'number' || typeof id === 'string' ? id : undefined;
}

/** @param given - A slot's name or index. */
function slotsFor({ methods }: ClassInfo, given: unknown): QMetaMethod[] {
  const slots = [...methods].filter(([, method]) => !method.isSignal());
  const found = slots.filter(([index, method]) => index === given || method.name() === given);
  if (found.length > 0) return found.map(([, method]) => method);
  const names = slots.map(([, method]) => method.name());
  const hint = typeof given === 'string' ? suggest(given, names) : '';
  throw new QMetaError('NO_SUCH_SLOT', `There is no slot ${describeValue(given)}.${hint}`);
}

function cannotCall(): never {
  throw new QMetaError('NOT_SUPPORTED', 'A WebChannel client has no slots to call. Emit a signal instead.');
}

/** One admitted WebChannel client: decodes its requests for the dispatcher, and encodes the responses. */
export class ClientSession implements PeerConnection, Responder<ClientCall> {
  readonly worker: QSimulatorConnectionWorker;
  readonly dispatcher: Dispatcher<ClientCall> = new Dispatcher(this, this);
  readonly peer: ConnectionRequest;
  readonly callByName = cannotCall;
  readonly sendByName = cannotCall;

  private readonly socket: ClientSocket;
  private readonly objects: ClientObjects;
  private readonly closeHandlers: (() => void)[] = [];
  private readonly deadline: Timer | undefined;
  private isInitialised = false;

  /** @param published - The objects that the client may use, by name. */
  constructor(
    webSocket: WebSocket,
    readonly settings: LinkSettings,
    readonly request: ConnectionRequest,
    private readonly published: Map<string, object | undefined>,
  ) {
    const { calls, references, handshakeMs } = settings.limits;
    this.peer = request;
    this.socket = new ClientSocket(webSocket, settings, {
      isReady: () => this.dispatcher.inFlight < calls,
      receive: (message) => this.receive(message),
      closed: (reason) => this.connectionLost(reason),
    });
    this.objects = new ClientObjects(this.socket, references);
    this.worker = new QSimulatorConnectionWorker(this);
    const timeOut = (): void =>
      this.socket.close(new QMetaError('TIMEOUT', `No init message came within ${handshakeMs} ms.`));
    this.deadline = startTimer(timeOut, handshakeMs);
  }

  get closeReason(): QMetaError | undefined {
    return this.socket.closeReason;
  }

  /**
   * The stock client can neither reconnect nor learn of a new object, so a replacement with the same members takes over
   * the old object's id.
   * @returns Whether the client knows the name.
   */
  republish(name: string, object: object | undefined): boolean {
    const [earlier, target] = [this.published.get(name), this.objects.byId.get(name)];
    if (!this.published.has(name) || (this.isInitialised && target === undefined)) return false;
    this.published.set(name, object);
    if (target === undefined || object === earlier || (object === undefined && isDestroyed(earlier!))) return true;
    if (object === undefined) {
      this.objects.unbind(target);
    } else if (classInfoOf(metaObjectOf(object)).shape !== target.info.shape) {
      this.socket.close(new QMetaError('CONNECTION_CLOSED', `'${name}' has other members now. Connect again.`));
    } else {
      const { watcher, info } = this.objects.bind(name, object, true);
      for (const index of info.properties.keys()) this.objects.resend(watcher!, index);
    }
    return true;
  }

  load(): Load {
    const { queuedBytes } = this.socket;
    return { calls: this.dispatcher.inFlight, streams: 0, references: this.objects.byId.size, queuedBytes };
  }

  onClose(handler: () => void): void {
    this.closeHandlers.push(handler);
  }

  async flush(): Promise<void> {}

  async close(reason: QMetaError): Promise<void> {
    await Promise.resolve(); // a slot that closes its caller's connection still gets its reply out
    this.objects.flush();
    this.socket.close(reason);
    return this.socket.finished;
  }

  succeed(call: ClientCall, result: unknown): void {
    const { method } = call;
    if (method !== undefined) {
      const accepted = checked(resultType(method), result, resultSubject(method));
      this.respond(call.responseId, () => this.objects.toJson(accepted, true));
    }
    this.finish(call);
  }

  stream({ method }: ClientCall, source: Stream): never {
    discard(source);
    const message = `${method!.subject} returns a stream, which WebChannel cannot carry. Use a signal.`;
    throw new QMetaError('NOT_SUPPORTED', message);
  }

  fail(call: ClientCall, error: unknown): void {
    this.dispatcher.logError(error);
    if (call.responseId !== undefined) {
      this.objects.flush();
      // Without `data`, the stock client rejects the call. Only qmeta's client reads `error`.
      const details = { code: codeOf(error), message: messageOf(error) };
      this.socket.send(JSON.stringify({ type: MessageType.Response, id: call.responseId, error: details }));
    }
    this.finish(call);
  }

  private finish(call: ClientCall): void {
    this.dispatcher.untrack(call);
    this.dispatcher.finish();
    this.socket.pump();
  }

  private connectionLost(reason: QMetaError): void {
    clearTimeout(this.deadline);
    this.objects.connectionLost();
    this.dispatcher.connectionLost(reason);
    for (const handler of this.closeHandlers.splice(0)) handler();
  }

  /** An error that escapes from here closes the connection. The stock client could not handle a failed init. */
  private receive(message: Message): void {
    const target = this.objects.byId.get(message.object as string);
    switch (message.type) {
      case MessageType.Init:
        return this.respond(responseIdOf(message), () => this.describeAll());
      case MessageType.Idle:
        return this.objects.markIdle();
      case MessageType.Connect:
        if (target?.info.methods.get(message.signal as number)?.isSignal() === true)
          target.connectedSignals.add(message.signal);
        return;
      case MessageType.Disconnect:
        return void target?.connectedSignals.delete(message.signal);
      case MessageType.SetProperty:
        return this.run(undefined, (call) => this.setProperty(call, message));
      case MessageType.Invoke:
        return this.run(responseIdOf(message), (call) => this.invoke(call, message));
    }
  }

  private run(responseId: ClientCall['responseId'], job: Job<ClientCall>): void {
    const call = new ClientCall(this.worker);
    call.responseId = responseId;
    this.dispatcher.begin();
    this.dispatcher.run(call, job);
  }

  private describeAll(): object {
    const { objects } = this;
    clearTimeout(this.deadline);
    if (!this.isInitialised)
      for (const [name, object] of this.published) if (object !== undefined) objects.bind(name, object, true);
    this.isInitialised = true;
    const live = [...objects.byId].filter(([, { isRegistered, watcher }]) => isRegistered && watcher !== undefined);
    // In the order of an object's keys, which is the order in which the client reads them.
    return Object.fromEntries(
      Object.entries(Object.fromEntries(live)).map(([name, one]) => [name, objects.describe(one)]),
    );
  }

  private invoke(call: ClientCall, message: Message): unknown {
    const target = this.objects.require(message.object);
    const isDeleteLater = target.info.listing.methods.some(
      ([name, index]) => index === DELETE_LATER_INDEX && (message.method === name || message.method === index),
    );
    if (isDeleteLater) return this.deleteLater(call, target);
    const slots = slotsFor(target.info, message.method);
    const typesAt = (i: number): (QMetaType | undefined)[] => slots.map(({ data }) => data.parameters[i]);
    const given = listIn(message.args).map((json, i) => this.fromJson(json, typesAt(i)));
    // To Qt every JSON number is a double, so an overload for double beats one for int.
    const sentAs = given.map((arg) => (typeof arg === 'number' ? t.double : undefined));
    const { method, args } = pickOverload(slots, given, sentAs);
    call.method = method;
    return this.dispatcher.dispatch(call, { kind: 'call', state: target.watcher.state, method, args });
  }

  /** Destroys an object that was made for the client and has no parent. Any other unpublished object is only withdrawn. */
  private deleteLater(call: ClientCall, target: ObjectId): void {
    this.respond(call.responseId, () => null);
    const state = target.watcher?.state;
    if (target.isRegistered || state === undefined) return;
    if (target.isClientOwned && state.parent === undefined) destroy(state.object);
    else this.objects.forget(target);
  }

  private setProperty(call: ClientCall, { object, property: qtIndex, value: json }: Message): unknown {
    const target = this.objects.require(object);
    const { watcher } = target;
    const index = target.info.propertyIndices.get(qtIndex as number);
    if (index === undefined)
      throw new QMetaError('NO_SUCH_PROPERTY', `There is no property ${describeValue(qtIndex)}.`);
    const property = watcher.members.properties[index]!;
    try {
      const value = this.fromJson(json, [property.data.type]);
      return this.dispatcher.dispatch(call, { kind: 'write', state: watcher.state, property, value });
    } finally {
      // The client shows what it wrote until it is corrected. Only a primitive can be compared without encoding it.
      const mayDiffer = typeof json === 'object' || watcher.state.cellOf(property).value !== json;
      if (mayDiffer && target.watcher === watcher) this.objects.resend(watcher, index);
    }
  }

  /** @param types - What the value may be. A Qt 5 client sends an object as a bare `{ id }`, which looks like data. */
  private fromJson(json: unknown, types: readonly (QMetaType | undefined)[]): unknown {
    const objectWith = ({ id }: { id?: unknown }): object => this.objects.require(id).watcher.state.object;
    const mayBeObject = types.some((type) => type !== undefined && unwrapped(type).kind === 'object');
    const isBareId = mayBeObject && isPlainObject(json) && Object.keys(json).join() === 'id';
    return isBareId && this.objects.byId.has(json.id as string) ? objectWith(json) : fromJson(json, objectWith);
  }

  /** Throws, and sends nothing, if the data cannot be encoded. */
  private respond(id: ClientCall['responseId'], makeData: () => unknown): void {
    const { frameBytes } = this.settings.limits;
    if (this.closeReason !== undefined) return;
    this.objects.flush();
    const text = this.objects.compose(() => {
      const json = JSON.stringify({ type: MessageType.Response, id, data: makeData() });
      if (Buffer.byteLength(json) <= frameBytes) return json;
      throw limitError(`The reply is larger than the limit of ${frameBytes} bytes`, 'frameBytes');
    });
    if (id !== undefined) this.socket.send(text);
  }
}
