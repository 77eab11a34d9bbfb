import type { WebSocket } from 'ws';
import { metaObjectOf } from '../../../object/class-record.js';
import { isDestroyed } from '../../../object/lifetime.js';
import { IncomingCall, logCallError } from '../../../remote/calls/dispatcher.js';
import { discard, isStream } from '../../../remote/calls/producers.js';
import { resultSubject, resultType } from '../../../remote/exposure.js';
import type { LinkSettings } from '../../../remote/options.js';
import { codeOf, limitError } from '../../native/messages.js';
import type { ConnectionRequest } from '../../../remote/host/admission.js';
import type { Guest, Load } from '../../../remote/host/server-context.js';
import { QSimulatorConnectionWorker, type WorkerLink } from '../../../remote/worker.js';
import { messageOf, QMetaError } from '../../../support/error.js';
import { startTimer, type Timer } from '../../../support/timers.js';
import { isThenable } from '../../../support/values.js';
import { acceptedOrThrow } from '../../../types/refusal.js';
import { MessageType, type Message } from '../messages.js';
import { Announcer } from './announcer.js';
import { classInfoOf, DELETE_LATER_INDEX } from './class-info.js';
import { Outlet } from './outlet.js';
import { deleteLater, invoke, setProperty } from './requests.js';

function cannotCall(): never {
  throw new QMetaError('NOT_SUPPORTED', 'A WebChannel client has no slots to call. Emit a signal instead.');
}

/** One admitted WebChannel client. */
export class ClientSession implements Guest, WorkerLink {
  readonly worker: QSimulatorConnectionWorker;
  readonly outgoing = { ask: cannotCall, tell: cannotCall };
  readonly peer: ConnectionRequest;

  private readonly outlet: Outlet;
  private readonly announcer: Announcer;
  private readonly running = new Set<IncomingCall>();
  private readonly onEnded: (() => void)[] = [];
  private readonly onIdle: (() => void)[] = [];
  private readonly deadline: Timer | undefined;
  private isInitialised = false;

  /** @param objects - Those that it may use, by their names. */
  constructor(
    socket: WebSocket,
    private readonly settings: LinkSettings,
    readonly request: ConnectionRequest,
    private readonly objects: Map<string, object | undefined>,
  ) {
    const { calls, references, handshakeMs } = settings.limits;
    this.peer = request;
    this.outlet = new Outlet(socket, settings, {
      isReady: () => this.running.size < calls,
      take: (message) => this.take(message),
      ended: (reason) => this.clearUp(reason),
    });
    this.announcer = new Announcer(this.outlet, references);
    this.worker = new QSimulatorConnectionWorker(this);
    const late = (): void =>
      this.outlet.close(new QMetaError('TIMEOUT', `No init message came within ${handshakeMs} ms.`));
    this.deadline = startTimer(late, handshakeMs);
  }

  get closeReason(): QMetaError | undefined {
    return this.outlet.closeReason;
  }

  /**
   * The stock client can neither reconnect nor learn of a new object, so one of the same shape takes over in silence.
   * @returns Whether the client has that name.
   */
  follow(name: string, object: object | undefined): boolean {
    const { table } = this.announcer;
    const [earlier, exposed] = [this.objects.get(name), table.byId.get(name)];
    if (!this.objects.has(name) || (this.isInitialised && exposed === undefined)) return false;
    this.objects.set(name, object);
    if (exposed === undefined || object === earlier || (object === undefined && isDestroyed(earlier!))) return true;
    table.suspend(exposed);
    if (object === undefined) return true;
    if (classInfoOf(metaObjectOf(object)).shape !== exposed.info.shape) {
      this.outlet.close(new QMetaError('CONNECTION_CLOSED', `'${name}' has other members now. Connect again.`));
      return true;
    }
    table.register(name, object);
    for (const index of exposed.info.properties.keys()) this.announcer.changed(exposed, index);
    return true;
  }

  load(): Load {
    return {
      calls: this.running.size,
      streams: 0,
      references: this.announcer.table.byId.size,
      queuedBytes: this.outlet.queuedBytes,
    };
  }

  whenIdle(): Promise<void> {
    return new Promise((resolve) => (this.running.size === 0 ? resolve() : this.onIdle.push(resolve)));
  }

  onClose(handler: () => void): void {
    this.onEnded.push(handler);
  }

  async flush(): Promise<void> {}

  close(message: string): Promise<void> {
    return this.end(new QMetaError('CONNECTION_CLOSED', message));
  }

  async end(reason: QMetaError): Promise<void> {
    await Promise.resolve(); // a slot that closes its caller's connection still gets its reply out
    this.announcer.sendChanges();
    this.outlet.close(reason);
    return this.outlet.finished;
  }

  private clearUp(reason: QMetaError): void {
    clearTimeout(this.deadline);
    const { table } = this.announcer;
    for (const exposed of table.byId.values()) table.remove(exposed);
    for (const call of this.running) call.abort(reason);
    this.running.clear();
    for (const handler of [...this.onEnded.splice(0), ...this.onIdle.splice(0)]) handler();
  }

  private take(message: Message): void {
    const exposed = this.announcer.table.byId.get(message.object as string);
    switch (message.type) {
      case MessageType.Init:
        return this.answer(message, () => this.describeAll());
      case MessageType.Idle:
        return this.announcer.markIdle();
      case MessageType.Connect:
      case MessageType.Disconnect:
        return exposed?.setConnected(message.signal as number, message.type === MessageType.Connect);
      case MessageType.SetProperty:
        try {
          new IncomingCall(0, this.worker, undefined).enter(() => setProperty(this.announcer.table, message));
        } catch (error) {
          logCallError(this.settings, error, this.worker);
        }
        // The client shows what it has written, until it is told otherwise.
        if (exposed !== undefined && this.isCorrectionDue(message))
          this.announcer.changed(exposed, message.property as number);
        return;
      case MessageType.Invoke:
        return this.invoke(message);
    }
  }

  private isCorrectionDue({ object, property, value }: Message): boolean {
    const { table } = this.announcer;
    const exposed = table.byId.get(object as string);
    const held = exposed?.state && exposed.info.properties.get(property as number)?.property;
    // Only a primitive can be compared without the work of sending it.
    return held !== undefined && (typeof value === 'object' || exposed!.state!.cellOf(held).value !== value);
  }

  private describeAll(): object {
    const { table } = this.announcer;
    clearTimeout(this.deadline);
    if (!this.isInitialised)
      for (const [name, object] of this.objects) if (object !== undefined) table.register(name, object);
    this.isInitialised = true;
    const live = [...table.byId].filter(([, { isRegistered, state }]) => isRegistered && state !== undefined);
    // In the order of an object's keys, which is how the client meets them.
    return Object.fromEntries(
      Object.entries(Object.fromEntries(live)).map(([name, exposed]) => [name, table.describe(exposed)]),
    );
  }

  private invoke(message: Message): void {
    const { table } = this.announcer;
    const call = new IncomingCall(0, this.worker, undefined);
    const fail = (error: unknown): void => this.fail(message, error);
    try {
      const exposed = table.require(message.object);
      const isDeleteLater = exposed.info.listing.methods.some(
        ([name, index]) => index === DELETE_LATER_INDEX && (message.method === name || message.method === index),
      );
      if (isDeleteLater) {
        this.answer(message, () => null);
        return deleteLater(exposed, () => this.announcer.destroyed(exposed));
      }
      const { method, result } = call.enter(() => invoke(table, message));
      const succeed = (value: unknown): void =>
        this.answer(message, () => {
          if (!isStream(value))
            return table.toJson(
              acceptedOrThrow(resultType(method).accept(value, false, 0), resultSubject(method)),
              true,
            );
          discard(value);
          throw new QMetaError(
            'NOT_SUPPORTED',
            `${method.subject} returns a stream, which WebChannel cannot carry. Use a signal.`,
          );
        });
      if (!isThenable(result)) return succeed(result);
      this.running.add(call);
      void Promise.resolve(result)
        .then(succeed, fail)
        .finally(() => this.finish(call));
    } catch (error) {
      fail(error);
    }
  }

  private finish(call: IncomingCall): void {
    this.running.delete(call);
    this.outlet.pump();
    if (this.running.size === 0) for (const resolve of this.onIdle.splice(0)) resolve();
  }

  private answer(request: Message, makeData: () => unknown): void {
    const { frameBytes } = this.settings.limits;
    if (this.closeReason !== undefined) return;
    this.announcer.sendChanges();
    try {
      const text = this.announcer.table.compose(() => {
        const json = JSON.stringify({ type: MessageType.Response, id: idOf(request), data: makeData() });
        if (Buffer.byteLength(json) <= frameBytes) return json;
        throw limitError(`The reply is larger than the limit of ${frameBytes} bytes`, 'frameBytes');
      });
      if (idOf(request) !== undefined) this.outlet.send(text);
    } catch (error) {
      // The stock client cannot take a failed init.
      if (request.type === MessageType.Init) throw error;
      this.fail(request, error);
    }
  }

  /** Without `data`, the stock client rejects the call. Only qmeta's reads `error`. */
  private fail(request: Message, error: unknown): void {
    logCallError(this.settings, error, this.worker);
    this.announcer.sendChanges();
    const response = {
      type: MessageType.Response,
      id: idOf(request),
      error: { code: codeOf(error), message: messageOf(error) },
    };
    if (response.id !== undefined) this.outlet.send(JSON.stringify(response));
  }
}

function idOf({ id }: Message): number | string | undefined {
  return typeof id === 'number' || typeof id === 'string' ? id : undefined;
}
