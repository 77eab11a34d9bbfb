import type { Msg } from '@nats-io/transport-node';
import type { QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { describeValue } from '../../support/values.js';
import type { Broker, ProblemListener } from '../../transport/nats/broker.js';
import type { BrokerSource } from '../../transport/nats/pool.js';
import { NatsStream } from '../../transport/nats/stream.js';
import {
  decodePacket,
  escapeDevice,
  isSubjectBelow,
  LIST_SUBJECT,
  PacketKind,
  QUEUE_GROUP,
  subjectsOf,
} from '../../transport/nats/wire.js';
import type { DeviceSubjects } from '../../transport/nats/wire.js';
import type { QSimulatorServer } from '../node/server.js';

/** All the devices on a connection are told of the same outage. */
const reportedOutages = new WeakSet<QMetaError>();

/** A server's membership of a device's queue group. The official client renews the subscription when it reconnects. */
export class DeviceSubscription {
  private readonly subjects: DeviceSubjects;
  /** The subjects of the connected clients, as a client repeats its request until it is answered. */
  private readonly clients = new Set<string>();
  private readonly unsubscribers: (() => void)[] = [];
  private hasReportedRefusal = false;
  private hasReportedUnlisted = false;

  constructor(
    private readonly server: QSimulatorServer,
    private readonly device: string,
    private readonly broker: Broker,
    private readonly source: BrokerSource,
  ) {
    this.subjects = subjectsOf(device);
  }

  /** Resolves once the broker has agreed. */
  async join(): Promise<void> {
    const { broker } = this;
    let refusal: QMetaError | undefined;
    let onRefused: ProblemListener = (problem) => (refusal = problem);
    const refused: ProblemListener = (problem) => onRefused(problem);
    this.unsubscribers.push(
      broker.subscribe(this.subjects.open, (message) => this.open(message), refused, QUEUE_GROUP),
    );
    this.unsubscribers.push(
      broker.subscribe(LIST_SUBJECT, (message) => this.answerListing(message), this.reportUnlisted),
    );
    await broker.connection.flush();
    if (refusal !== undefined) throw refusal;
    onRefused = (problem) => this.reportRefusal(problem);
    broker.problemListeners.add(this.reportProblem);
  }

  /** Existing connections stay open. */
  leave(): void {
    for (const unsubscribe of this.unsubscribers.splice(0)) unsubscribe();
    this.broker.problemListeners.delete(this.reportProblem);
  }

  private open({ data, reply: client }: Msg): void {
    const isRequest = decodePacket(data)?.kind === PacketKind.Mark && isSubjectBelow(this.subjects.down, client);
    if (!isRequest || this.clients.has(client)) return;
    this.clients.add(client);
    const stream = new NatsStream(this.source, this.device, client);
    stream.onEnd = (cause) => {
      this.clients.delete(client);
      if (cause?.code === 'UNAUTHORIZED' && cause !== this.broker.outage) this.reportRefusal(cause);
    };
    this.server.accept(stream, { device: this.device });
  }

  private answerListing({ reply }: Msg): void {
    if (isSubjectBelow(LIST_SUBJECT, reply)) this.broker.publish(reply, escapeDevice(this.device));
  }

  /** Clients would only see a timeout. */
  private reportRefusal({ message }: QMetaError): void {
    if (!this.hasReportedRefusal) warn(`Clients cannot reach ${describeValue(this.device)}. ${message}`);
    this.hasReportedRefusal = true;
  }

  private readonly reportUnlisted: ProblemListener = ({ message }) => {
    if (!this.hasReportedUnlisted) warn(`${describeValue(this.device)} will not be listed. ${message}`);
    this.hasReportedUnlisted = true;
  };

  private readonly reportProblem: ProblemListener = (problem, subject) => {
    if (subject === undefined) this.reportOutage(problem);
    else if (isSubjectBelow(LIST_SUBJECT, subject)) this.reportUnlisted(problem);
  };

  private reportOutage(problem: QMetaError): void {
    if (problem === this.broker.closure || reportedOutages.has(problem)) return;
    reportedOutages.add(problem);
    const isClosed = this.broker.connection.isClosed();
    warn(
      `${problem.message} The devices that were served there ${isClosed ? 'are no longer on offer' : 'wait for it'}.`,
    );
  }
}
