import type { QMetaObject } from '../../object/meta/meta-object.js';
import { checkedStateOf, objectStateOf } from '../../object/object-state.js';
import { scheduler } from '../../reactive/scheduler.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import type { Channel } from './channel.js';
import { encodeWords, kindOf, patchWord, withId, type Frame } from './frame.js';
import { Kind, limitError, protocolError, TooManyReferences, writeError } from './messages.js';
import type { Session } from './session.js';
import { classFrame } from './class-description.js';
import { pathThrough, ROOT_PATH } from '../../remote/replica/paths.js';
import { ExportTable, type Export } from '../../remote/host/export-table.js';
import { Feed, type FeedSubscriber, type Update } from '../../remote/host/object-watcher.js';

const RELEASED = { code: 'OBJECT_DESTROYED', message: 'The replica was released, or is no property any more.' };

/** What has to be sent together: values, and the objects in them that the peer does not know yet. */
interface Step {
  readonly updates: Update[];
  /** Each with its path, if it has one. */
  readonly fresh: Map<Feed, string>;
}

/** Sends one peer the messages that can refer to objects, and keeps its replicas of ours up to date. */
export class Exports implements FeedSubscriber {
  readonly table = new ExportTable();
  readonly frameBytes: number;
  root: Feed | undefined;

  private readonly channel: Channel;
  private readonly classIds = new Map<QMetaObject, number>();
  /** Properties that changed while the connection was congested. Only their latest values are sent. */
  private readonly behind = new Map<Feed, Set<number>>();

  constructor(private readonly session: Session) {
    this.channel = session.channel;
    this.frameBytes = session.frameBytes;
  }

  /** Sends a message, after the changes that came before it. Throws, and sends nothing, if an object cannot go. */
  send(frame: Frame): void {
    this.catchUp();
    if (frame.references.length === 0) return this.channel.send(frame);
    if (this.channel.closeReason !== undefined) return;
    const step: Step = { updates: [], fresh: new Map() };
    this.discover(frame, step);
    this.sendStep(step);
    const granted = this.fillHandles(frame);
    for (const entry of granted) entry.grants++;
    if (granted.length > 0) {
      this.channel.send(
        this.session.encode(Kind.Grant, granted.length, (w) => granted.forEach(({ id }) => w.uint32(id))),
      );
    }
    this.channel.send(frame);
    this.settle(step);
  }

  changed(updates: readonly Update[]): void {
    if (this.channel.outbox.isCongested) return updates.forEach(({ feed, index }) => this.postpone(feed, index));
    if (updates.length !== 1 || !this.sendAlone(updates[0]!)) this.sendChanges(updates);
  }

  /** The common change: of one property, with no object in its old or new value. */
  private sendAlone({ feed, index, frame }: Update): boolean {
    const entry = this.table.byFeed.get(feed);
    if (entry === undefined || entry.held?.has(index) === true || frame === undefined) return false;
    if (frame.references.length > 0 || frame.length > this.frameBytes) return false;
    this.channel.send(withId(frame, entry.id));
    return true;
  }

  private sendChanges(updates: readonly Update[]): void {
    const step: Step = { updates: [], fresh: new Map() };
    const failures = new Map<Feed, unknown>();
    for (const update of updates) {
      if (!this.table.byFeed.has(update.feed)) continue;
      try {
        this.discover(this.sendable(update), step);
        step.updates.push(update);
      } catch (error) {
        failures.set(update.feed, error);
      }
    }
    this.sendStep(step);
    for (const [feed, error] of failures) {
      // A replica that ends is better than one that is silently wrong.
      const message = `A replica is dropped, because a change cannot be sent. ${messageOf(error)}`;
      warn(message);
      this.drop(feed, new QMetaError('NOT_SERIALIZABLE', message));
    }
    this.settle(step);
  }

  emitted(feed: Feed, frame: Frame): void {
    this.catchUp();
    this.channel.enforceQueueLimit();
    const entry = this.table.byFeed.get(feed);
    try {
      if (entry !== undefined) this.send(withId(this.withinLimit(frame, 'The signal'), entry.id));
    } catch (error) {
      if (!(error instanceof TooManyReferences)) throw error;
      // Every later signal would be lost too, and the peer would not know.
      void this.channel.close(error);
    }
  }

  destroyed(feed: Feed): void {
    this.catchUp(true);
    const className = feed.state.record.metaObject.className();
    this.drop(feed, new QMetaError('OBJECT_DESTROYED', `The ${className} was destroyed by its owner.`));
    this.collect();
  }

  /** Sends the latest value of each property that was held back. */
  catchUp(evenInBatch = false): void {
    if (this.behind.size === 0 || (scheduler.batchDepth > 0 && !evenInBatch)) return;
    const updates = [...this.behind].flatMap(([feed, indices]) =>
      [...indices].map((index) => feed.update(index, this.frameBytes)),
    );
    this.behind.clear();
    this.sendChanges(updates);
  }

  /** Sends a property's value although it has not changed. */
  resend(feed: Feed, index: number): void {
    this.changed([feed.update(index, this.frameBytes)]);
  }

  /** The object behind a handle from the peer, which may have been sent before our Gone arrived. */
  objectWithId(id: number): object {
    return this.table.formerObject(id) ?? this.require(id).feed.state.object;
  }

  require(id: number): Export {
    const entry = this.table.byId.get(id);
    if (entry !== undefined) return entry;
    throw new QMetaError('OBJECT_DESTROYED', `The object ${id} has been released or destroyed, or was never sent.`);
  }

  release(id: number, grants: number): void {
    const entry = this.table.byId.get(id);
    if (entry === undefined) return;
    if (grants > entry.grants) throw protocolError(`The object ${id} is released more often than it was granted.`);
    this.table.release(entry, grants);
    this.collect();
  }

  end(): void {
    for (const feed of this.table.byFeed.keys()) feed.unsubscribe(this);
    this.table.byFeed.clear();
    this.table.byId.clear();
    this.behind.clear();
  }

  private postpone(feed: Feed, index: number): void {
    if (!this.behind.has(feed)) this.behind.set(feed, new Set());
    this.behind.get(feed)!.add(index);
  }

  private sendable({ feed, index, frame, error }: Update): Frame {
    if (frame === undefined) throw error;
    return this.withinLimit(frame, feed.members.properties[index]!.subject);
  }

  private withinLimit(frame: Frame, subject: string): Frame {
    if (frame.length <= this.frameBytes) return frame;
    throw limitError(`${subject} is larger than the limit of ${this.frameBytes} bytes`, 'frameBytes');
  }

  /** Adds the objects that are new to the peer, and what their properties refer to in turn; all of them or none. */
  private discover(first: Frame, step: Step): void {
    if (first.references.length === 0) return;
    const limit = Math.min(this.channel.settings.limits.references, this.session.peer.limits.references);
    const [frames, updates, fresh] = [[{ frame: first, place: '' }], [] as Update[], new Map<Feed, string>()];
    for (const { frame, place } of frames) {
      for (const { object } of frame.references) {
        if (this.session.imports.idOf(object) !== undefined) continue;
        const feed = Feed.of(checkedStateOf(object, 'A reference'));
        if (this.table.byFeed.has(feed) || step.fresh.has(feed) || fresh.has(feed)) continue;
        const path = feed === this.root ? ROOT_PATH : place;
        if (this.table.byId.size + step.fresh.size + fresh.set(feed, path).size > limit) {
          throw new TooManyReferences(limit, 'It must release() some');
        }
        this.withinLimit(classFrame(feed.state.record.metaObject), 'The description of a class');
        for (const [index, property] of feed.members.properties.entries()) {
          const update = feed.update(index, this.frameBytes);
          frames.push({ frame: this.sendable(update), place: pathThrough(path, property) });
          updates.push(update);
        }
      }
    }
    for (const [feed, path] of fresh) step.fresh.set(feed, path);
    for (const update of updates) step.updates.push(update);
  }

  private sendStep({ updates, fresh }: Step): void {
    for (const [feed, path] of fresh) this.introduce(feed, path);
    if (updates.length > 1) this.channel.send(encodeWords(Kind.Step, updates.length));
    for (const { feed, index, frame } of updates) {
      const entry = this.table.byFeed.get(feed)!;
      // Without a new value, the replica keeps the last one and the objects in it.
      if (frame!.references.length > 0 || (entry.held !== undefined && kindOf(frame!) === Kind.Value))
        this.table.hold(entry, index, this.fillHandles(frame!));
      this.channel.send(withId(frame!, entry.id));
    }
  }

  private introduce(feed: Feed, path: string): void {
    const { metaObject } = feed.state.record;
    if (!this.classIds.has(metaObject)) {
      this.classIds.set(metaObject, this.classIds.size + 1);
      this.channel.send(withId(classFrame(metaObject), this.classIds.size));
    }
    const frame = this.session.encode(Kind.Object, this.table.add(feed).id, (writer) => {
      writer.uint32(this.classIds.get(metaObject)!);
      writer.int64(feed.key);
      writer.string(path);
    });
    this.channel.send(frame);
  }

  /** @returns Our objects among those that the frame refers to. */
  private fillHandles(frame: Frame): Export[] {
    const ours = new Set<Export>();
    for (const { at, object } of frame.references) {
      const peers = this.session.imports.idOf(object);
      const entry = peers === undefined ? this.table.byFeed.get(Feed.of(objectStateOf(object))) : undefined;
      if (entry !== undefined) ours.add(entry);
      patchWord(frame, at, entry?.id ?? -peers!);
    }
    return [...ours];
  }

  /** Starts to follow the objects that a step has introduced, and frees those that it has left behind. */
  private settle({ fresh }: Step): void {
    for (const feed of fresh.keys()) {
      if (feed.state.isDestroyed) this.destroyed(feed);
      else if (this.table.byFeed.has(feed)) feed.subscribe(this);
    }
    this.collect();
  }

  private collect(): void {
    for (const entry of this.table.collect()) this.sayGone(entry, RELEASED);
  }

  private drop(feed: Feed, reason: QMetaError): void {
    const entry = this.table.byFeed.get(feed);
    if (entry === undefined) return;
    this.table.remove(entry);
    this.sayGone(entry, reason);
  }

  private sayGone({ id, feed }: Export, reason: unknown): void {
    feed.unsubscribe(this);
    this.behind.delete(feed);
    this.channel.send(this.session.encode(Kind.Gone, id, (writer) => writeError(writer, reason)));
  }
}
