import type { QMetaObject } from '../../object/meta/meta-object.js';
import { checkedStateOf, objectStateOf } from '../../object/object-state.js';
import { limitError, protocolError, TooManyReferences } from '../../remote/errors.js';
import { ExportTable, type Export } from '../../remote/host/export-table.js';
import { ObjectWatcher, type Change, type Emission } from '../../remote/host/object-watcher.js';
import { pathThrough, ROOT_PATH } from '../../remote/replica/replica-set.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import type { StreamWriter } from '../../types/stream/writer.js';
import type { FrameChannel, MessageExporter } from './channel.js';
import { classFrame } from './class-description.js';
import { encodeWithId, encodeWords, Kind, kindOf, patchWord, withId, writeError, type Frame } from './frame.js';
import { codecsOf, type MemberCodecs } from './member-codecs.js';

/** How many removed objects the peer can still name, in messages that crossed their Gone frames. */
const MAX_REMOVED_OBJECTS = 1024;

interface Handle {
  readonly id: number;
  readonly codecs: MemberCodecs;
}

/** What has to be sent together: changes, and the objects in them that are new to the peer. */
interface Step {
  readonly changes: Change[];
  /** Each with its path, if it has one. */
  readonly newObjects: Map<ObjectWatcher, string>;
}

/** A change or an emission as a frame for every peer, or else the error from encoding it within `maxBytes`. */
interface Encoded {
  readonly frame?: Frame;
  readonly error?: unknown;
  readonly maxBytes: number;
}

const ENCODED = Symbol();

function encodeOnce<T extends Change>(
  event: T,
  encode: (event: T, maxBytes: number) => Frame,
  maxBytes: number,
): Encoded {
  const cached = event[ENCODED] as Encoded | undefined;
  if (cached !== undefined && (cached.frame !== undefined || cached.maxBytes >= maxBytes)) return cached;
  try {
    return ((event as Change)[ENCODED] = { frame: encode(event, maxBytes), maxBytes });
  } catch (error) {
    return ((event as Change)[ENCODED] = { error, maxBytes });
  }
}

function encodeValue({ watcher, index }: Change, maxBytes: number): Frame {
  const { data, subject } = watcher.members.properties[index]!;
  let value: unknown;
  try {
    value = watcher.read(index);
  } catch (cause) {
    const error = new QMetaError('REMOTE_ERROR', `${subject} cannot be read. ${messageOf(cause)}`);
    return encodeWithId(Kind.NoValue, 0, (writer) => (writer.uint32(index), writeError(writer, error)));
  }
  const write = (writer: StreamWriter): void => {
    writer.uint32(index);
    // A property whose type is a QObject may hold none yet.
    if (value === undefined && data.type.resolved().kind === 'object') writer.uint32(0);
    else codecsOf(watcher.state.record.metaObject).propertyCodecs[index]!.write(writer, value);
  };
  return encodeWithId(Kind.Value, 0, write, maxBytes);
}

function encodeEmit(emission: Emission, maxBytes: number): Frame {
  const { watcher, index, args } = emission;
  const codec = codecsOf(watcher.state.record.metaObject).methodCodecs[index]!;
  try {
    return encodeWithId(Kind.Emit, 0, (writer) => (writer.uint32(index), codec.writeArguments(writer, args)), maxBytes);
  } catch (error) {
    warnOfMissedEmit(emission, error);
    throw error;
  }
}

function warnOfMissedEmit({ watcher, index }: Emission, error: unknown): void {
  warn(`Replicas miss an emit of ${watcher.members.methods[index]!.subject}. ${messageOf(error)}`);
}

/** The frames that give the peer replicas of local objects, and keep them up to date. */
export class Exports extends ExportTable<Handle> implements MessageExporter {
  readonly byId = new Map<number, Export<Handle>>();
  /** The published object, on a connection to one. */
  root: ObjectWatcher | undefined;

  private lastId = 0;
  private readonly removed = new Map<number, WeakRef<object>>();
  private readonly classIds = new Map<QMetaObject, number>();

  constructor(
    private readonly channel: FrameChannel,
    private readonly imports: { idOf(object: object): number | undefined },
    private readonly maxObjects: number,
  ) {
    super();
  }

  /** Sends the changes that came before a message, the objects in it, and then the message. */
  sendMessage(frame: Frame): void {
    const { channel } = this;
    this.flush();
    if (frame.references.length === 0) return channel.send(frame);
    if (channel.closeReason !== undefined) return;
    const step: Step = { changes: [], newObjects: new Map() };
    this.addNewObjects(frame, step);
    this.sendStep(step);
    const granted = this.fillHandles(frame);
    for (const entry of granted) entry.refCount++;
    const writeIds = (writer: StreamWriter): void => granted.forEach(({ handle }) => writer.uint32(handle.id));
    if (granted.length > 0) channel.send(encodeWithId(Kind.Grant, granted.length, writeIds, channel.frameBytes));
    channel.send(frame);
    this.endStep(step);
  }

  emitted(emission: Emission): void {
    encodeOnce(emission, encodeEmit, this.channel.frameBytes);
  }

  signalDue(emission: Emission): void {
    const frame = (emission[ENCODED] as Encoded | undefined)?.frame;
    if (frame === undefined) return;
    try {
      this.flush();
      this.channel.enforceQueueLimit();
      const entry = this.entries.get(emission.watcher);
      if (entry !== undefined) this.sendMessage(withId(this.checkSize(frame, 'The signal'), entry.handle.id));
    } catch (error) {
      // Past the limit on references every later signal would be lost too, and the peer would not know.
      if (error instanceof TooManyReferences) void this.channel.close(error);
      else warnOfMissedEmit(emission, error);
    }
  }

  /** The object behind a handle from the peer. */
  objectWithId(id: number): object {
    return this.removed.get(id)?.deref() ?? this.require(id).watcher.state.object;
  }

  require(id: number): Export<Handle> {
    const entry = this.byId.get(id);
    if (entry !== undefined) return entry;
    throw new QMetaError('OBJECT_DESTROYED', `The object ${id} has been released or destroyed, or was never sent.`);
  }

  releaseId(id: number, count: number): void {
    const entry = this.byId.get(id);
    if (entry === undefined) return;
    if (count > entry.refCount) throw protocolError(`The object ${id} is released more often than it was granted.`);
    this.release(entry, count);
  }

  override connectionLost(): void {
    super.connectionLost();
    this.byId.clear();
  }

  protected isBusy(): boolean {
    return this.channel.outbox.isCongested;
  }

  protected sendChanges(changes: readonly Change[]): void {
    if (changes.length === 1 && this.trySendingPlainChange(changes[0]!)) return;
    const step: Step = { changes: [], newObjects: new Map() };
    const failures = new Map<ObjectWatcher, unknown>();
    for (const change of changes) {
      if (!this.entries.has(change.watcher)) continue;
      try {
        this.addNewObjects(this.frameOf(change), step);
        step.changes.push(change);
      } catch (error) {
        failures.set(change.watcher, error);
      }
    }
    this.sendStep(step);
    for (const [watcher, error] of failures) {
      // A replica that closes is better than a replica that is silently wrong.
      const message = `A replica is dropped, because a change cannot be sent. ${messageOf(error)}`;
      warn(message);
      this.withdraw(watcher, new QMetaError('NOT_SERIALIZABLE', message));
    }
    this.endStep(step);
  }

  protected sendRemoval({ watcher, handle: { id } }: Export<Handle>, reason: unknown): void {
    this.byId.delete(id);
    this.removed.set(id, new WeakRef(watcher.state.object));
    if (this.removed.size > MAX_REMOVED_OBJECTS) this.removed.delete(this.removed.keys().next().value!);
    this.channel.send(encodeWithId(Kind.Gone, id, (writer) => writeError(writer, reason)));
  }

  /** Fast path: one property, with no object in its old or new value. */
  private trySendingPlainChange(change: Change): boolean {
    const { frameBytes } = this.channel;
    const entry = this.entries.get(change.watcher);
    if (entry === undefined || entry.references?.has(change.index) === true) return false;
    const { frame } = encodeOnce(change, encodeValue, frameBytes);
    if (frame === undefined || frame.references.length > 0 || frame.length > frameBytes) return false;
    this.channel.send(withId(frame, entry.handle.id));
    return true;
  }

  /** Throws if the value cannot be sent to this peer. */
  private frameOf(change: Change): Frame {
    const { frame, error } = encodeOnce(change, encodeValue, this.channel.frameBytes);
    if (frame === undefined) throw error;
    return this.checkSize(frame, change.watcher.members.properties[change.index]!.subject);
  }

  private checkSize(frame: Frame, subject: string): Frame {
    if (frame.length <= this.channel.frameBytes) return frame;
    throw limitError(`${subject} is larger than the limit of ${this.channel.frameBytes} bytes`, 'frameBytes');
  }

  /** Adds the objects that a frame leads to and that are new to the peer, with their values: all of them or none. */
  private addNewObjects(first: Frame, step: Step): void {
    if (first.references.length === 0) return;
    const [frames, changes, found] = [[{ frame: first, at: '' }], [] as Change[], new Map<ObjectWatcher, string>()];
    for (const { frame, at } of frames) {
      for (const { object } of frame.references) {
        if (this.imports.idOf(object) !== undefined) continue;
        const watcher = ObjectWatcher.of(checkedStateOf(object, 'A reference'));
        if (this.entries.has(watcher) || step.newObjects.has(watcher) || found.has(watcher)) continue;
        const path = watcher === this.root ? ROOT_PATH : at;
        if (this.byId.size + step.newObjects.size + found.set(watcher, path).size > this.maxObjects)
          throw new TooManyReferences(this.maxObjects, 'It must release() some');
        this.checkSize(classFrame(watcher.state.record.metaObject), 'The description of a class');
        for (const [index, property] of watcher.members.properties.entries()) {
          const change = { watcher, index };
          frames.push({ frame: this.frameOf(change), at: pathThrough(path, property) });
          changes.push(change);
        }
      }
    }
    for (const [watcher, path] of found) step.newObjects.set(watcher, path);
    for (const change of changes) step.changes.push(change);
  }

  private sendStep({ changes, newObjects }: Step): void {
    for (const [watcher, path] of newObjects) this.sendObject(watcher, path);
    if (changes.length > 1) this.channel.send(encodeWords(Kind.Step, changes.length));
    for (const change of changes) {
      const [entry, frame] = [this.entries.get(change.watcher)!, this.frameOf(change)];
      // After a NoValue frame, the replica keeps its last value and the objects in it.
      if (frame.references.length > 0 || (entry.references !== undefined && kindOf(frame) === Kind.Value))
        this.setReferences(entry, change.index, this.fillHandles(frame));
      this.channel.send(withId(frame, entry.handle.id));
    }
  }

  private sendObject(watcher: ObjectWatcher, path: string): void {
    const { metaObject } = watcher.state.record;
    if (!this.classIds.has(metaObject)) {
      this.classIds.set(metaObject, this.classIds.size + 1);
      this.channel.send(withId(classFrame(metaObject), this.classIds.size));
    }
    // Ids are positive in 32 signed bits.
    do this.lastId = (this.lastId % 0x7fffffff) + 1;
    while (this.byId.has(this.lastId));
    const id = this.lastId;
    this.removed.delete(id);
    this.byId.set(id, this.add(watcher, { id, codecs: codecsOf(metaObject) }));
    const write = (writer: StreamWriter): void => {
      writer.uint32(this.classIds.get(metaObject)!);
      writer.int64(watcher.key);
      writer.string(path);
    };
    this.channel.send(encodeWithId(Kind.Object, id, write, this.channel.frameBytes));
  }

  /** Writes this peer's handles into a frame, and returns the local objects among them. */
  private fillHandles(frame: Frame): Export<Handle>[] {
    const local = new Set<Export<Handle>>();
    for (const { at, object } of frame.references) {
      const peerId = this.imports.idOf(object);
      const entry = peerId === undefined ? this.entries.get(ObjectWatcher.of(objectStateOf(object))) : undefined;
      if (entry !== undefined) local.add(entry);
      patchWord(frame, at, entry?.handle.id ?? -peerId!);
    }
    return [...local];
  }

  /** Subscribes to the objects that a step has introduced, and removes those that it has made unreachable. */
  private endStep({ newObjects }: Step): void {
    for (const watcher of newObjects.keys()) {
      if (watcher.state.isDestroyed) this.destroyed(watcher);
      else if (this.entries.has(watcher)) watcher.subscribe(this);
    }
    this.collectGarbage();
  }
}
