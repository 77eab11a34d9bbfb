// Plays a conversation, and writes down all that each side sends and sees. Either side can be a recording.
//
// The sides take turns, and each message is delivered alone. A side's turn ends when it has been quiet for some turns
// of the event loop. There is no I/O and a replay has a fake clock, so the machine's speed has no effect.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { QSimulatorServer, type ServerOptions } from 'qmeta/rpc';
import { show } from '../show.js';

export type Role = 'client' | 'server';

/** An action gets its side's state, which lasts for the conversation. What it returns or throws is written down. */
export interface Step {
  title: string;
  client?: (state) => unknown;
  server?: (state) => unknown;
  waitMs?: number;
}

export const client = (title: string, action: Step['client']): Step => ({ title, client: action });
export const server = (title: string, action: Step['server']): Step => ({ title, server: action });
export const wait = (title: string, waitMs: number): Step => ({ title, waitMs });

/** Once a release has recorded a conversation, its steps and classes must stay as they are. Add another instead. */
export interface Conversation {
  protocol: Protocol;
  serverOptions?: ServerOptions;
  /** Default: both. */
  roles?: Role[];
  steps: Step[];
}

export const CONNECT = 'connects';
export const HANG_UP = 'hangs up';

/** The far end of one connection of a live side. Messages are in the form that a transcript has. */
export interface Peer {
  send(message: string): void;
  hangUp(): void;
}

export interface Protocol {
  /** Makes the function that opens each connection of a client. `target` is what the client is given. */
  client(): (onMessage: (message: string) => void) => Peer & { target: unknown };
  server(server: QSimulatorServer): (onMessage: (message: string) => void) => Peer;
}

const QUIET_TURNS = 12;

class LiveSide {
  private readonly peers: Peer[] = [];
  private readonly sent: string[][] = [];
  private readonly seen: string[] = [];
  private eventCount = 0;
  private readonly open;
  private readonly state;

  constructor(
    private readonly role: Role,
    { protocol, serverOptions }: Conversation,
  ) {
    const server = role === 'server' ? new QSimulatorServer(serverOptions) : undefined;
    this.open = server === undefined ? protocol.client() : protocol.server(server);
    this.state = {
      server,
      see: (label: string, ...values: unknown[]) => this.see(label, values),
      connect: () => this.connect().target,
      dropLink: () => this.peers.at(-1).hangUp(),
    };
  }

  async act(step: Step): Promise<void> {
    // Not awaited, as it may need the other side's turn, or a later step.
    new Promise((resolve) => resolve(step[this.role]?.(this.state))).then(
      (result) => result !== undefined && this.see('result', [result]),
      (error) => this.see('failure', [error]),
    );
    await this.settle();
  }

  async receive(lines: string[]): Promise<void> {
    for (const line of lines) {
      const [, number, message] = /^\w+ (\d+) (.*)/.exec(line) ?? [];
      if (message === undefined) continue;
      if (message === CONNECT) this.connect();
      else if (message.startsWith(HANG_UP)) this.peers[number - 1]?.hangUp();
      else this.peers[number - 1]?.send(message);
      await this.settle();
    }
  }

  /** The order is kept within each connection and within what was seen. Between them, none is promised. */
  takeLines(): string[] {
    const messages = this.sent.flatMap((list, i) => list.splice(0).map((message) => `${i + 1} ${message}`));
    return [...messages, ...this.seen.splice(0)].map((line) => `${this.role} ${line}`);
  }

  private connect() {
    const messages = this.role === 'client' ? [CONNECT] : [];
    this.sent.push(messages);
    const peer = this.open((message: string) => (this.eventCount++, messages.push(message)));
    this.peers.push(peer);
    return peer;
  }

  private see(label: string, values: unknown[]): void {
    this.eventCount++;
    this.seen.push(`sees ${label}: ${values.map(show).join(', ')}`.trim());
  }

  private async settle(): Promise<void> {
    for (let quiet = 0; quiet < QUIET_TURNS; quiet++) {
      const count = this.eventCount;
      await nextTurn();
      if (this.eventCount !== count) quiet = 0;
    }
  }
}

/** A transcript has a paragraph for each step. */
export const stepsOf = (transcript: string) => transcript.trim().split('\n\n');

/**
 * Yields each step's paragraph.
 * @param replay - Makes only one role live, and takes the other's lines from a transcript.
 */
export async function* play(
  conversation: Conversation,
  passTime: (ms: number) => Promise<unknown>,
  replay?: { role: Role; transcript: string },
): AsyncGenerator<string> {
  const roles: Role[] = replay === undefined ? ['client', 'server'] : [replay.role];
  const live = new Map(roles.map((role) => [role, new LiveSide(role, conversation)]));
  const recordedSteps = replay && stepsOf(replay.transcript);

  for (const [index, step] of conversation.steps.entries()) {
    const recorded = recordedSteps?.[index].split('\n').slice(1) ?? [];
    const lines = [`# ${step.title}`];
    const takeTurn = async (role: Role, other: Role) => {
      const end = recorded.findIndex((line) => !line.startsWith(role));
      const recordedTurn = recorded.splice(0, end < 0 ? recorded.length : end);
      const turn = live.get(role)?.takeLines() ?? recordedTurn;
      lines.push(...turn);
      await live.get(other)?.receive(turn);
      return turn.length;
    };
    if (step.waitMs !== undefined) await passTime(step.waitMs);
    for (const side of live.values()) await side.act(step);
    while ((await takeTurn('client', 'server')) + (await takeTurn('server', 'client')) > 0);
    yield lines.join('\n');
  }
}
