import { batch } from '../../../reactive/scheduler.js';
import { limitError, protocolError } from '../../../remote/errors.js';
import { ImportTable } from '../../../remote/replica/owner-link.js';
import { Replica, replicaOf, type ReplicaProperty } from '../../../remote/replica/replica.js';
import { QMetaError } from '../../../support/error.js';
import { describeValue, isPlainObject } from '../../../support/values.js';
import { fromJson, marker, toJson, type Marker } from '../json-values.js';
import { listIn, type Message, type ObjectInfo } from '../messages.js';
import { checkInfo, HostClasses } from './host-class.js';
import type { HostConnection } from './host-connection.js';
import { HostObject } from './host-object.js';
import { PendingWrites } from './pending-writes.js';

const WRAPPED_CLASS_NAME = 'HostObject';

/** The host's objects on one connection, and what its messages do to their replicas. */
export class HostObjects {
  readonly byId = new ImportTable<HostObject>();
  readonly writes = new PendingWrites(this);
  private readonly classes = new HostClasses();

  constructor(readonly connection: HostConnection) {}

  /**
   * Handles the answer to init.
   * @param earlier - The replicas of an earlier connection, by their names.
   */
  register(data: unknown, earlier: ReadonlyMap<string, Replica>): Map<string, Replica> {
    if (!isPlainObject(data)) throw protocolError('The answer to init lists no objects.');
    // All objects are created before any value is read, as values may refer to them.
    const all = Object.entries(data).map(([name, given]) => {
      const info = checkInfo(given);
      return [this.add(name, name, info, earlier.get(name)), info] as const;
    });
    batch(() => all.forEach(([object, info]) => this.receiveValues(object, info, 0)));
    return new Map(all.map(([{ id, replica }]) => [id, replica]));
  }

  receiveUpdate({ data }: Message): void {
    const updates = listIn(data)
      .filter(isPlainObject)
      .flatMap((update) => {
        const object = this.byId.get(update.object as string);
        return object === undefined
          ? []
          : [{ object, values: Object(update.properties) as Message, signals: Object(update.signals) as Message }];
      });
    batch(() => {
      for (const { object, values } of updates) {
        for (const [name, index] of object.hostClass.properties)
          if (Object.hasOwn(values, index)) this.receiveValue(object, name, values[index]);
      }
    });
    for (const { object, signals } of updates) {
      for (const [index, args] of Object.entries(signals)) object.emit(Number(index), () => listIn(args));
    }
    this.writes.settleConfirmed();
  }

  receiveSignal({ object: id, signal, args }: Message): void {
    const object = this.byId.get(id as string);
    if (object?.hostClass.destroyedIndices.has(signal as number) !== true)
      return object?.emit(signal, () => this.fromJson(listIn(args)) as unknown[]);
    this.byId.delete(object.id);
    object.replica.close(new QMetaError('OBJECT_DESTROYED', 'The object was destroyed by its host.'));
  }

  /** Call inside a batch. */
  receiveValue({ replica }: HostObject, name: string, json: unknown, depth = 0): void {
    const property = replica.properties.get(name);
    if (property === undefined) return;
    const children: Replica[] = [];
    const value = fromJson(
      json,
      (found, at) => this.unwrap(found, at, children, found === json ? property : undefined),
      depth,
    );
    property.receive(value, children);
  }

  fromJson(json: unknown): unknown {
    return batch(() => fromJson(json, (found, depth) => this.unwrap(found, depth, [], undefined)));
  }

  toJson(value: unknown): unknown {
    return toJson(value, (object) => {
      const id = this.byId.idOf(object);
      if (id !== undefined) return marker(id);
      const message = `WebChannel carries only the host's own live objects, not ${describeValue(object)}.`;
      throw new QMetaError('NOT_SERIALIZABLE', message);
    });
  }

  /** Only `deleteLater` ends the host's object. A replica that a property holds stays open too. */
  release(object: HostObject, evenIfHeld = false): void {
    const holds = ({ replica }: HostObject): boolean =>
      replica !== object.replica &&
      [...replica.properties.values()].some(({ children }) => children.includes(object.replica));
    if (!evenIfHeld && [...this.byId.values()].some(holds)) return;
    object.unsubscribeAll();
    this.byId.delete(object.id);
    object.replica.close(new QMetaError('CONNECTION_CLOSED', 'The replica was released.'));
  }

  private add(id: string, className: string, info: ObjectInfo, earlier: Replica | undefined): HostObject {
    const { references } = this.connection.settings.limits;
    if (this.byId.size >= references)
      throw limitError(`More than ${references} objects were sent. Release some`, 'references');
    const hostClass = this.classes.of(className, info);
    const replica = earlier?.isUnpaired === true ? earlier : new Replica(hostClass.record, id);
    const object = new HostObject(this, id, hostClass, replica);
    this.byId.set(id, object);
    return object;
  }

  private receiveValues(object: HostObject, { properties }: ObjectInfo, depth: number): void {
    if (!object.hostClass.properties.has('objectName')) this.receiveValue(object, 'objectName', '');
    for (const [index, name, , value] of properties) {
      if (object.hostClass.properties.get(name) === index) this.receiveValue(object, name, value ?? null, depth + 1);
    }
  }

  /** @param property - Given if the object is a property's whole value. That property's stale replica is then reused. */
  private unwrap(
    { id, data }: Marker,
    depth: number,
    children: Replica[],
    property: ReplicaProperty | undefined,
  ): object | null {
    let object = this.byId.get(id);
    if (object === undefined && data !== undefined) {
      const info = checkInfo(data);
      const earlier = replicaOf(property?.confirmedValue);
      const isWrapped = earlier?.state.record.metaObject.className() === WRAPPED_CLASS_NAME;
      object = this.add(id, WRAPPED_CLASS_NAME, info, isWrapped ? earlier : undefined);
      this.receiveValues(object, info, depth);
    }
    if (object !== undefined) children.push(object.replica);
    return object?.replica.object ?? null;
  }
}
