import { closedError, notSentError } from '../../../remote/calls/call-error.js';
import { CallTable } from '../../../remote/calls/pending-calls.js';
import { Deadlines } from '../../../remote/calls/deadlines.js';
import {
  abortError,
  OutgoingCall,
  subjectOf,
  type CallSite,
  type Expectation,
  type Subject,
} from '../../../remote/calls/outgoing-call.js';
import type { CallOptions, LinkSettings } from '../../../remote/options.js';
import { lossError } from '../../native/channel.js';
import { Heartbeat } from '../../../transport/heartbeat.js';
import { limitError, protocolError } from '../../native/messages.js';
import type { MessageLink } from '../../../transport/web-socket.js';
import { messageOf, QMetaError } from '../../../support/error.js';
import { Queue } from '../../../support/queue.js';
import { nextTurn } from '../../../support/timers.js';
import { isPlainObject } from '../../../support/values.js';
import { MessageType, parseMessage, type Message } from '../messages.js';

export interface TextTransport extends MessageLink<string> {
  /** WebChannel has no heartbeat, so there is one only where the WebSocket's own can be used. */
  ping?(onPong: () => void): void;
}

export type Call = OutgoingCall<unknown>;

export interface LinkEvents {
  signal(message: Message): void;
  update(message: Message): void;
  ended(reason: QMetaError): void;
}

/** One connection to a host: its messages, and the calls that wait for an answer. */
export class Link implements CallSite {
  readonly service = 'WebChannel';
  readonly timeout: number;
  closeReason: QMetaError | undefined;
  readonly finished: Promise<void>;

  private readonly calls = new CallTable<Call>();
  private readonly deadlines = new Deadlines(this.calls);
  private readonly heartbeat: Heartbeat;
  /** Set while messages wait for the code that awaits the channel to have its turn. */
  private held: Queue<() => void> | undefined;

  constructor(
    private readonly transport: TextTransport,
    readonly settings: LinkSettings,
    private readonly events: LinkEvents,
  ) {
    this.timeout = settings.timeout;
    const ping = (): void => transport.ping!(() => this.heartbeat.heard());
    this.heartbeat = new Heartbeat(settings.heartbeat, undefined, ping, (reason) => void this.close(reason));
    const inTurn = (task: () => void): void => (this.held === undefined ? task() : this.held.push(task));
    this.finished = new Promise((resolve) =>
      transport.start(
        (text) => inTurn(() => this.receive(text)),
        (cause) => inTurn(() => (void this.close(lossError(cause)), resolve())),
      ),
    );
  }

  /** Called once the host has answered. */
  open(): void {
    if (this.transport.ping !== undefined) this.heartbeat.start();
    const held = (this.held = new Queue());
    nextTurn(() => {
      while (held.size > 0) held.shift()!();
      this.held = undefined;
    });
  }

  send(message: Message): void {
    if (this.closeReason === undefined) this.transport.send(JSON.stringify(message));
  }

  /**
   * Sends a request. Throws if it cannot.
   * @param isAnswered - If not, the caller must `settle` it.
   */
  ask(makeMessage: () => Message, expectation: Expectation<unknown>, options: CallOptions, isAnswered = true): Call {
    const id = this.calls.nextId();
    const text = this.prepare(() => ({ ...makeMessage(), ...(isAnswered && { id }) }), expectation, options);
    const call = new OutgoingCall(id, expectation, undefined, this, options);
    this.calls.add(call);
    this.deadlines.add(call);
    this.transport.send(text);
    return call;
  }

  settle(call: Call, data: unknown): void {
    this.cancel(call.id);
    call.takeResult(data, undefined);
  }

  /** A host cannot be told, so a late answer is just ignored. */
  cancel(id: number): void {
    this.calls.delete(id);
    this.deadlines.removed();
  }

  sendCredit(): void {}

  close(reason: QMetaError): Promise<void> {
    if (this.closeReason !== undefined) return this.finished;
    this.closeReason = reason;
    this.heartbeat.stop();
    this.deadlines.stop();
    this.transport.close();
    this.events.ended(reason);
    const calls = [...this.calls.values()];
    this.calls.clear();
    for (const call of calls) call.lose(reason, false);
    return this.finished;
  }

  private prepare(makeMessage: () => Message, subject: Subject, { signal }: CallOptions): string {
    const { frameBytes } = this.settings.limits;
    try {
      if (this.closeReason !== undefined) throw closedError(`${subjectOf(subject)} was not sent`, this.closeReason);
      if (signal?.aborted === true) throw abortError(subject, signal);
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
    this.heartbeat.heard();
    try {
      const { frameBytes } = this.settings.limits;
      if (text.length > frameBytes)
        throw limitError(`A message is over the limit of ${frameBytes} bytes`, 'frameBytes');
      const message = parseMessage(text);
      if (message.type === MessageType.Signal) this.events.signal(message);
      else if (message.type === MessageType.Response) this.takeResponse(message);
      else if (message.type === MessageType.PropertyUpdate) {
        this.events.update(message);
        this.send({ type: MessageType.Idle });
      }
    } catch (error) {
      void this.close(error instanceof QMetaError ? error : protocolError(messageOf(error), error));
    }
  }

  private takeResponse({ id, data, error }: Message): void {
    const call = this.calls.get(id as number);
    if (call === undefined) return;
    if (data !== undefined) return this.settle(call, data);
    this.cancel(call.id);
    // Only qmeta's host says why.
    const { code, message } = isPlainObject(error) ? error : ({} as Message);
    const text = typeof message === 'string' ? message : `${subjectOf(call.question)} failed at the host.`;
    call.fail(new QMetaError(typeof code === 'string' ? code : 'REMOTE_ERROR', text), 'failed');
  }
}
