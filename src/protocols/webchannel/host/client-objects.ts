import { randomUUID } from 'node:crypto';
import { checkedStateOf, objectStateOf } from '../../../object/object-state.js';
import { TooManyReferences } from '../../../remote/errors.js';
import { ExportTable, type Export } from '../../../remote/host/export-table.js';
import { ObjectWatcher, type Change, type Emission } from '../../../remote/host/object-watcher.js';
import { warnOnce } from '../../../remote/members.js';
import { messageOf, QMetaError } from '../../../support/error.js';
import { describeValue, member } from '../../../support/values.js';
import { acceptedOrThrow } from '../../../types/refusal.js';
import { fromJson, marker, toJson } from '../json-values.js';
import { MessageType, type ObjectInfo } from '../messages.js';
import { classInfoOf, DESTROYED_INDEX, methodIndexOf, type ClassInfo, type PropertyInfo } from './class-info.js';
import type { ClientSocket } from './client-socket.js';

/** An id by which the client knows an object. An object that is published under several names has several. */
export interface ObjectId {
  readonly id: string;
  readonly info: ClassInfo;
  /** Whether `id` is the name of a published object, rather than a UUID. */
  readonly isRegistered: boolean;
  /** `undefined` while nothing is published under the name. */
  watcher: ObjectWatcher | undefined;
  /** The object has been sent only as a slot's result, so `deleteLater` may destroy it. */
  isClientOwned: boolean;
  readonly connectedSignals: Set<unknown>;
}

/** In a notify signal alone, Qt sends an enum as its key, and the stock client does not look for objects. */
function notifyArgument({ property }: PropertyInfo, value: unknown): unknown {
  const isEnum = property.isEnumType() && !property.isFlagType() && typeof value === 'number';
  return (isEnum ? property.enumerator().valueToKey(value) : undefined) ?? fromJson(value, () => null);
}

/** The objects that one client can name, as JSON. Changes merge until the client is idle; signals do not wait. */
export class ClientObjects extends ExportTable<ObjectId[]> {
  readonly byId = new Map<string, ObjectId>();
  private isIdle = false;
  /** The objects that the message being composed describes, and those among them that are new to the client. */
  private readonly described = new Set<ObjectId>();
  private added: ObjectId[] = [];

  constructor(
    private readonly socket: ClientSocket,
    private readonly maxObjects: number,
  ) {
    super();
  }

  /** Puts an object behind an id. An object that replaces another must have a class of the same shape. */
  bind(id: string, object: object, isRegistered: boolean): ObjectId {
    const watcher = ObjectWatcher.of(objectStateOf(object));
    const earlier = this.byId.get(id);
    if (earlier !== undefined) this.unbind(earlier);
    const info = classInfoOf(watcher.state.record.metaObject);
    const connectedSignals = earlier?.connectedSignals ?? new Set();
    const target = { id, info, isRegistered, watcher, isClientOwned: !isRegistered, connectedSignals };
    this.byId.set(id, target);
    const entry = this.entries.get(watcher) ?? this.add(watcher, []);
    entry.handle.push(target);
    // WebChannel has no message that releases an object, so each id keeps its object until `deleteLater`.
    entry.refCount++;
    watcher.subscribe(this);
    return target;
  }

  /** Lets go of the object, but keeps the id for another object to take. */
  unbind(target: ObjectId): void {
    const entry = target.watcher && this.entries.get(target.watcher);
    target.watcher = undefined;
    if (entry === undefined) return;
    entry.handle.splice(entry.handle.indexOf(target), 1);
    this.release(entry, 1);
  }

  /** Tells the client that an object is destroyed, and frees its id. */
  forget(target: ObjectId): void {
    this.flush();
    this.unbind(target);
    this.byId.delete(target.id);
    this.sendSignal(target, DESTROYED_INDEX, [marker(target.id)]);
  }

  require(id: unknown): ObjectId & { watcher: ObjectWatcher } {
    const target = this.byId.get(id as string);
    if (target?.watcher !== undefined) return target as ObjectId & { watcher: ObjectWatcher };
    throw new QMetaError('OBJECT_DESTROYED', `There is no object ${describeValue(id)}.`);
  }

  markIdle(): void {
    this.isIdle = true;
    this.flush();
  }

  override changed(changes: readonly Change[]): void {
    if (this.postponed.size === 0) queueMicrotask(() => this.flush());
    super.changed(changes);
  }

  override flush(): void {
    if (this.isIdle) super.flush();
  }

  emitted({ watcher, index, args }: Emission): void {
    const method = watcher.members.methods[index]!;
    const signal = methodIndexOf(method);
    for (const target of this.idsOf(watcher).filter(({ connectedSignals }) => connectedSignals.has(signal))) {
      this.flush();
      try {
        const accepted = acceptedOrThrow(method.acceptArguments(args), method.subject);
        this.sendSignal(
          target,
          signal,
          this.compose(() => accepted.map((arg) => this.toJson(arg))),
        );
      } catch (error) {
        if (error instanceof TooManyReferences) this.socket.close(error);
        else warnOnce(method, `WebChannel clients miss an emit of ${method.subject}. ${messageOf(error)}`);
      }
    }
  }

  /** As with Qt's host, a signal has been sent at once, even from inside a batch. */
  signalDue(): void {}

  override connectionLost(): void {
    super.connectionLost();
    this.byId.clear();
  }

  /** Builds one message. If that throws, the objects that the message would have introduced are dropped again. */
  compose<T>(build: () => T): T {
    try {
      return this.rollBackOnError(build);
    } finally {
      this.described.clear();
      this.added = [];
    }
  }

  /** Call inside `compose`, as for `describe`. */
  toJson(value: unknown, isResult = false, depth = 0): unknown {
    return toJson(value, (object, at) => this.wrap(object, isResult, at), depth);
  }

  describe({ info, watcher }: ObjectId, depth = 0): ObjectInfo {
    const properties = info.properties.map(
      (one) => [one.qtIndex, one.property.name(), one.notify, this.valueToJson(watcher!, one, depth)] as const,
    );
    return { ...info.listing, properties };
  }

  /** Always, so that the changes of one turn leave as one update. */
  protected isBusy(): boolean {
    return true;
  }

  protected sendChanges(changes: readonly Change[]): void {
    const indices = new Map<ObjectWatcher, Set<number>>();
    for (const { watcher, index } of changes)
      indices.set(watcher, (indices.get(watcher) ?? new Set<number>()).add(index));
    this.isIdle = false;
    try {
      const data = this.compose(() =>
        [...indices].flatMap(([watcher, changed]) =>
          this.idsOf(watcher).map((one) => this.describeChanges(one, changed)),
        ),
      );
      this.sendEvent({ type: MessageType.PropertyUpdate, data });
    } catch (error) {
      this.socket.close(error as QMetaError);
    }
  }

  protected sendRemoval({ handle }: Export<ObjectId[]>): void {
    for (const target of handle) this.forget(target);
  }

  private idsOf(watcher: ObjectWatcher): ObjectId[] {
    return this.entries.get(watcher)?.handle ?? [];
  }

  private describeChanges({ id, info, watcher }: ObjectId, changed: ReadonlySet<number>): object {
    const [properties, signals]: Record<number, unknown>[] = [{}, {}];
    for (const one of info.properties.filter((_, index) => changed.has(index))) {
      const value = (properties![one.qtIndex] = this.valueToJson(watcher!, one, 0));
      if (one.notify[1] !== undefined) signals![one.notify[1]] = [notifyArgument(one, value)];
    }
    return { object: id, properties, signals };
  }

  /** A value that cannot be read or encoded is `null`, so that the client still gets the other values. */
  private valueToJson({ state }: ObjectWatcher, { property }: PropertyInfo, depth: number): unknown {
    try {
      return this.rollBackOnError(() => this.toJson(member(state.object, property.name()), false, depth + 1));
    } catch (error) {
      if (error instanceof TooManyReferences) throw error;
      warnOnce(property, `WebChannel clients get null for ${property.subject}. ${messageOf(error)}`);
      return null;
    }
  }

  private rollBackOnError<T>(build: () => T): T {
    const count = this.added.length;
    try {
      return build();
    } catch (error) {
      for (const target of this.added.splice(count)) {
        this.unbind(target);
        this.byId.delete(target.id);
      }
      throw error;
    }
  }

  private wrap(object: object, isResult: boolean, depth: number): unknown {
    const state = checkedStateOf(object, 'A reference');
    if (state.isDestroyed) return null;
    let target = this.idsOf(ObjectWatcher.of(state)).at(-1);
    if (target === undefined) {
      if (this.byId.size >= this.maxObjects) throw new TooManyReferences(this.maxObjects, 'It must deleteLater() some');
      this.added.push((target = this.bind(`{${randomUUID()}}`, object, false)));
    }
    target.isClientOwned &&= isResult;
    if (target.isRegistered || this.described.has(target)) return marker(target.id);
    this.described.add(target);
    return marker(target.id, this.describe(target, depth));
  }

  private sendSignal({ id }: ObjectId, signal: number, args: unknown[]): void {
    this.sendEvent({ type: MessageType.Signal, object: id, signal, ...(args.length > 0 && { args }) });
  }

  /** Sends a message that the client has not asked for, and so cannot be slowed by back-pressure. */
  private sendEvent(message: object): void {
    this.socket.enforceQueueLimit();
    this.socket.send(JSON.stringify(message));
  }
}
