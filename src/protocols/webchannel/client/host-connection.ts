import { assertSendable, OutgoingCall, subjectOf, PendingCalls } from '../../../remote/calls/pending-calls.js';
import type { CallTransport, OutgoingRequest, Subject } from '../../../remote/calls/pending-calls.js';
import { limitError, notSentError, protocolError } from '../../../remote/errors.js';
import type { CallOptions, LinkSettings } from '../../../remote/options.js';
import { messageOf, QMetaError } from '../../../support/error.js';
import { Queue } from '../../../support/queue.js';
import { nextTurn } from '../../../support/timers.js';
import { isPlainObject } from '../../../support/values.js';
import { Heartbeat } from '../../../transport/heartbeat.js';
import { lossError } from '../../../transport/transport.js';
import type { MessageLink } from '../../../transport/web-socket.js';
import { MessageType, parseMessage, type Message } from '../messages.js';

export interface TextTransport extends MessageLink<string> {
  /** WebChannel has no heartbeat, so qmeta uses WebSocket pings where it can. */
  ping?(onPong: () => void): void;
}

export type Call = OutgoingCall<unknown>;

interface HostEvents {
  signal(message: Message): void;
  update(message: Message): void;
  closed(reason: QMetaError): void;
}

/** One connection to a host: its messages, and the calls that wait for an answer. */
export class HostConnection implements CallTransport {
  readonly service = 'WebChannel';
  readonly timeout: number;
  closeReason: QMetaError | undefined;
  readonly finished: Promise<void>;

  private readonly calls = new PendingCalls<Call>();
  private readonly heartbeat: Heartbeat;
  /** Set while received messages wait until the code that awaits the channel has run. */
  private paused: Queue<() => void> | undefined;

  constructor(
    private readonly transport: TextTransport,
    readonly settings: LinkSettings,
    private readonly events: HostEvents,
  ) {
    this.timeout = settings.timeout;
    const ping = (): void => transport.ping!(() => this.heartbeat.reset());
    this.heartbeat = new Heartbeat(settings.heartbeat, undefined, ping, (reason) => void this.close(reason));
    const inOrder = (task: () => void): void => (this.paused === undefined ? task() : this.paused.push(task));
    this.finished = new Promise((resolve) =>
      transport.start(
        (text) => inOrder(() => this.receive(text)),
        (cause) => inOrder(() => (void this.close(lossError(cause)), resolve())),
      ),
    );
  }

  /** Called once the host has answered. */
  open(): void {
    if (this.transport.ping !== undefined) this.heartbeat.start();
    const paused = (this.paused = new Queue());
    nextTurn(() => {
      while (paused.size > 0) paused.shift()!();
      this.paused = undefined;
    });
  }

  send(message: Message): void {
    if (this.closeReason === undefined) this.transport.send(JSON.stringify(message));
  }

  /**
   * Sends a request. Throws if nothing was sent.
   * @param isAnswered - False for a request that a host never answers, which the caller must `settle`.
   */
  request(
    makeMessage: () => Message,
    request: OutgoingRequest<unknown>,
    options: CallOptions,
    isAnswered = true,
  ): Call {
    const id = this.calls.nextId();
    const text = this.encode(() => ({ ...makeMessage(), ...(isAnswered && { id }) }), request, options);
    const call = new OutgoingCall<unknown>(id, request, undefined, this, options);
    this.calls.add(call);
    this.transport.send(text);
    return call;
  }

  settle(call: Call, data: unknown): void {
    this.cancel(call.id);
    call.receiveResult(data, undefined);
  }

  /** WebChannel cannot cancel a call, so a late answer is just ignored. */
  cancel(id: number): void {
    this.calls.delete(id);
  }

  sendCredit(): void {}

  close(reason: QMetaError): Promise<void> {
    if (this.closeReason !== undefined) return this.finished;
    this.closeReason = reason;
    this.heartbeat.stop();
    this.transport.close();
    this.events.closed(reason);
    this.calls.connectionLost(reason, false);
    return this.finished;
  }

  private encode(makeMessage: () => Message, subject: Subject, { signal }: CallOptions): string {
    const { frameBytes } = this.settings.limits;
    try {
      assertSendable(subject, this.closeReason, signal);
      const text = JSON.stringify(makeMessage());
      // A character takes up to three bytes.
      if (text.length * 3 <= frameBytes || new TextEncoder().encode(text).length <= frameBytes) return text;
      throw limitError(`${subjectOf(subject)} is larger than the limit of ${frameBytes} bytes`, 'frameBytes');
    } catch (error) {
      throw notSentError(error, this.service, subject.member);
    }
  }

  private receive(text: string): void {
    if (this.closeReason !== undefined) return;
    this.heartbeat.reset();
    try {
      const { frameBytes } = this.settings.limits;
      if (text.length > frameBytes)
        throw limitError(`A message is over the limit of ${frameBytes} bytes`, 'frameBytes');
      const message = parseMessage(text);
      if (message.type === MessageType.Signal) this.events.signal(message);
      else if (message.type === MessageType.Response) this.receiveResponse(message);
      else if (message.type === MessageType.PropertyUpdate) {
        this.events.update(message);
        this.send({ type: MessageType.Idle });
      }
    } catch (error) {
      void this.close(error instanceof QMetaError ? error : protocolError(messageOf(error), error));
    }
  }

  private receiveResponse({ id, data, error }: Message): void {
    const call = this.calls.get(id as number);
    if (call === undefined) return;
    if (data !== undefined) return this.settle(call, data);
    this.cancel(call.id);
    // Only qmeta's host says why.
    const { code, message } = isPlainObject(error) ? error : ({} as Message);
    const text = typeof message === 'string' ? message : `${subjectOf(call.request)} failed at the host.`;
    call.fail(new QMetaError(typeof code === 'string' ? code : 'REMOTE_ERROR', text), 'failed');
  }
}
