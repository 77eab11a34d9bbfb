import type { WebSocket } from 'ws';
import { limitError, protocolError } from '../../../remote/errors.js';
import type { LinkSettings } from '../../../remote/options.js';
import type { QMetaError } from '../../../support/error.js';
import { Queue } from '../../../support/queue.js';
import { startTimer } from '../../../support/timers.js';
import { Heartbeat, type SendProgress } from '../../../transport/heartbeat.js';
import { LINGER_MS, lossError } from '../../../transport/transport.js';
import { parseMessage, type Message } from '../messages.js';

/** A close frame has room for 123 bytes of reason. */
const MAX_REASON = 120;
const [GOING_AWAY, POLICY_VIOLATION] = [1001, 1008];

interface SocketEvents {
  /** Whether another message can be handled now. */
  isReady(): boolean;
  receive(message: Message): void;
  closed(reason: QMetaError): void;
}

/** A client's WebSocket. The protocol has no flow control, so a busy client is slowed by not reading from it. */
export class ClientSocket implements SendProgress {
  closeReason: QMetaError | undefined;
  readonly finished: Promise<void>;
  /** For the heartbeat: the bytes that the socket has written so far. */
  confirmedBytes = 0;

  private readonly inbox = new Queue<string>();
  private readonly heartbeat: Heartbeat;
  private isPumping = false;

  constructor(
    private readonly socket: WebSocket,
    private readonly settings: LinkSettings,
    private readonly events: SocketEvents,
  ) {
    // While the socket is paused, the client's pongs cannot arrive.
    const ping = (): void => (socket.isPaused ? this.heartbeat.reset() : socket.ping());
    this.heartbeat = new Heartbeat(settings.heartbeat, this, ping, (reason) => this.close(reason));
    this.heartbeat.start();
    socket.on('pong', () => this.heartbeat.reset());
    socket.on('ping', () => this.enforceQueueLimit());
    socket.on('message', (data: Buffer) => {
      this.heartbeat.reset();
      if (this.closeReason === undefined) this.inbox.push(data.toString());
      this.pump();
    });
    socket.on('error', (cause) => this.close(protocolError(`${cause.message}.`, cause)));
    this.finished = new Promise((resolve) => socket.on('close', () => (this.close(lossError(undefined)), resolve())));
  }

  get queuedBytes(): number {
    return this.socket.bufferedAmount;
  }

  get isBackedUp(): boolean {
    return this.queuedBytes > this.settings.limits.queuedBytes / 8;
  }

  send(text: string): void {
    if (this.closeReason !== undefined) return;
    this.socket.send(text, () => {
      this.confirmedBytes += text.length;
      this.pump();
    });
  }

  /** Call before sending a message that the client has not asked for. */
  enforceQueueLimit(): void {
    const limit = this.settings.limits.queuedBytes;
    if (this.queuedBytes > limit) this.close(limitError(`More than ${limit} bytes wait for the client`, 'queuedBytes'));
  }

  pump(): void {
    if (this.isPumping || this.closeReason !== undefined) return;
    this.isPumping = true;
    try {
      while (this.inbox.size > 0 && !this.isBackedUp && this.events.isReady())
        this.events.receive(parseMessage(this.inbox.shift()!));
    } catch (error) {
      this.close(error as QMetaError);
    }
    this.isPumping = false;
    if (this.inbox.size > 0) this.socket.pause();
    else if (this.socket.isPaused) this.socket.resume();
  }

  close(reason: QMetaError): void {
    if (this.closeReason !== undefined) return;
    this.closeReason = reason;
    this.heartbeat.stop();
    this.inbox.takeAll();
    const text = reason.message.replace(/[^ -~]/g, '?').slice(0, MAX_REASON);
    this.socket.resume();
    this.socket.close(reason.code === 'CONNECTION_CLOSED' ? GOING_AWAY : POLICY_VIOLATION, text);
    const timer = startTimer(() => this.socket.terminate(), LINGER_MS);
    void this.finished.then(() => clearTimeout(timer));
    this.events.closed(reason);
  }
}
