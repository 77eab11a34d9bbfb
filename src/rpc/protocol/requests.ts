import { QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { isThenable } from '../../support/values.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { StreamWriter } from '../../types/stream/writer.js';
import type { Channel } from './channel.js';
import { encodeFrame, Kind, ONE_WAY, readError, writeError, type WriteBody, protocolError } from './messages.js';

const MAX_REQUEST_ID = 0xffffffff;

export interface Request<T> {
  readonly kind: Kind;
  /** What is being asked for, for errors. */
  readonly subject: string;
  readonly write: WriteBody;
  readonly read: (reader: StreamReader) => T;
  /** Runs in the order of the frames, which a promise's callbacks would not. */
  readonly onReply?: () => void;
}

interface Pending {
  readonly request: Request<unknown>;
  readonly resolve: (result: unknown) => void;
  readonly reject: (error: unknown) => void;
}

/** What a handler answers with: a result or the promise of one, and how to write it. */
export interface Answer {
  readonly result: unknown;
  readonly write: (writer: StreamWriter, result: unknown) => void;
}

/** Pairs requests with their replies, in both directions. Every request settles exactly once. */
export class Requests {
  private readonly pending = new Map<number, Pending>();
  private lastId = ONE_WAY;

  constructor(readonly channel: Channel) {
    channel.on(Kind.Result, (reader) =>
      this.settle(reader.uint32(), ({ request, resolve }) => resolve(request.read(reader))),
    );
    channel.on(Kind.Error, (reader) => {
      const id = reader.uint32();
      const error = readError(reader);
      if (id === ONE_WAY) warn(`A one-way call failed at the peer. ${error.message}`);
      else this.settle(id, ({ reject }) => reject(error));
    });
    channel.onClose((reason) => {
      for (const { request, reject } of this.pending.values())
        reject(closedError(`${request.subject} got no reply`, reason));
      this.pending.clear();
    });
  }

  /** Throws, and sends nothing, if the request cannot be encoded or the channel has ended. */
  ask<T>(request: Request<T>): Promise<T> {
    do this.lastId = (this.lastId % MAX_REQUEST_ID) + 1;
    while (this.pending.has(this.lastId));
    const id = this.lastId;
    this.transmit(id, request);
    return new Promise((resolve, reject) =>
      this.pending.set(id, { request, resolve: resolve as Pending['resolve'], reject }),
    );
  }

  tell(request: Omit<Request<unknown>, 'read'>): void {
    this.transmit(ONE_WAY, request);
  }

  /** Whatever goes wrong in `handle`, or in writing its result, fails that request alone. */
  serve(kind: Kind, handle: (reader: StreamReader) => Answer): void {
    this.channel.on(kind, (reader) => {
      const id = reader.uint32();
      const fail = (error: unknown): void => this.sendWithId(Kind.Error, id, (writer) => writeError(writer, error));
      try {
        const { result, write } = handle(reader);
        const succeed = (value: unknown): void => {
          if (id !== ONE_WAY) this.sendWithId(Kind.Result, id, (writer) => write(writer, value));
        };
        if (isThenable(result)) Promise.resolve(result).then(succeed).catch(fail);
        else succeed(result);
      } catch (error) {
        fail(error);
      }
    });
  }

  private transmit(id: number, { kind, subject, write }: Omit<Request<unknown>, 'read'>): void {
    const { closeReason } = this.channel;
    if (closeReason !== undefined) throw closedError(`${subject} was not sent`, closeReason);
    this.sendWithId(kind, id, write);
  }

  private sendWithId(kind: Kind, id: number, write: WriteBody): void {
    this.channel.send(encodeFrame(kind, (writer) => (writer.uint32(id), write(writer))));
  }

  private settle(id: number, finish: (pending: Pending) => void): void {
    const pending = this.pending.get(id);
    if (pending === undefined) throw protocolError(`A reply names the unknown request ${id}.`);
    this.pending.delete(id);
    try {
      pending.request.onReply?.();
      finish(pending);
    } catch (error) {
      pending.reject(error);
    }
  }
}

function closedError(outcome: string, reason: QMetaError): QMetaError {
  return new QMetaError('CONNECTION_CLOSED', `${outcome}. ${reason.message}`, { cause: reason });
}
