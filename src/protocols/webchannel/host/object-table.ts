import { randomUUID } from 'node:crypto';
import type { QMetaProperty } from '../../../object/meta/meta-property.js';
import { checkedStateOf, objectStateOf } from '../../../object/object-state.js';
import { warnOnce } from '../../../remote/exposure.js';
import { TooManyReferences } from '../../native/messages.js';
import { messageOf, QMetaError } from '../../../support/error.js';
import { describeValue, member } from '../../../support/values.js';
import { fromJson, marker, toJson } from '../json-values.js';
import type { ObjectInfo } from '../messages.js';
import { ExposedObject, type ExposedEvents } from './exposed-object.js';

/** The objects that one client can name, and the JSON of values that refer to them. */
export class ObjectTable {
  readonly byId = new Map<string, ExposedObject>();
  private readonly byObject = new Map<object, ExposedObject>();
  /** In the message that is being made: those that it describes, and those of them that are new. */
  private readonly described = new Set<ExposedObject>();
  private fresh: ExposedObject[] = [];

  constructor(
    private readonly events: ExposedEvents,
    private readonly limit: number,
  ) {}

  register(name: string, object: object): void {
    const exposed = this.byId.get(name);
    this.byId.set(name, exposed ?? new ExposedObject(name, true, objectStateOf(object), this.events));
    exposed?.bind(objectStateOf(object));
    this.byObject.set(object, this.byId.get(name)!);
  }

  /** Keeps the id, for another object to take. */
  suspend(exposed: ExposedObject): void {
    if (this.byObject.get(exposed.state?.object ?? {}) === exposed) this.byObject.delete(exposed.state!.object);
    exposed.unbind();
  }

  remove(exposed: ExposedObject): void {
    this.suspend(exposed);
    this.byId.delete(exposed.id);
  }

  require(id: unknown): ExposedObject & { state: object } {
    const exposed = this.byId.get(id as string);
    if (exposed?.state !== undefined) return exposed as ExposedObject & { state: object };
    throw new QMetaError('OBJECT_DESTROYED', `There is no object ${describeValue(id)}.`);
  }

  /** Makes one message. If that throws, the objects that it would have introduced are forgotten. */
  compose<T>(make: () => T): T {
    try {
      return this.attempt(make);
    } finally {
      this.described.clear();
      this.fresh = [];
    }
  }

  /** Only inside `compose`. */
  toJson(value: unknown, isResult = false, depth = 0): unknown {
    return toJson(value, (object, at) => this.wrap(object, isResult, at), depth);
  }

  fromJson(json: unknown): unknown {
    return fromJson(json, ({ id }) => this.require(id).state.object);
  }

  describe(exposed: ExposedObject, depth = 0): ObjectInfo {
    const properties = [...exposed.info.properties].map(
      ([index, { property, notify }]) =>
        [index, property.name(), notify, this.valueOf(exposed, property, depth)] as const,
    );
    return { ...exposed.info.listing, properties };
  }

  /** One that cannot be read or carried is `null`, so that it does not cost the client the rest. */
  valueOf(exposed: ExposedObject, property: QMetaProperty, depth = 0): unknown {
    try {
      return this.attempt(() => this.toJson(member(exposed.state!.object, property.name()), false, depth + 1));
    } catch (error) {
      if (error instanceof TooManyReferences) throw error;
      warnOnce(property, `WebChannel clients get null for ${property.subject}. ${messageOf(error)}`);
      return null;
    }
  }

  private attempt<T>(make: () => T): T {
    const count = this.fresh.length;
    try {
      return make();
    } catch (error) {
      for (const exposed of this.fresh.splice(count)) this.remove(exposed);
      throw error;
    }
  }

  private wrap(object: object, isResult: boolean, depth: number): unknown {
    const state = checkedStateOf(object, 'A reference');
    if (state.isDestroyed) return null;
    let exposed = this.byObject.get(object);
    if (exposed === undefined) {
      if (this.byId.size >= this.limit) throw new TooManyReferences(this.limit, 'It must deleteLater() some');
      exposed = new ExposedObject(`{${randomUUID()}}`, false, state, this.events);
      exposed.isClientsOwn = true;
      this.byId.set(exposed.id, exposed);
      this.byObject.set(object, exposed);
      this.fresh.push(exposed);
    }
    exposed.isClientsOwn &&= isResult;
    if (exposed.isRegistered || this.described.has(exposed)) return marker(exposed.id);
    this.described.add(exposed);
    return marker(exposed.id, this.describe(exposed, depth));
  }
}
