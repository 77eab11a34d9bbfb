import { defer, EMPTY, filter, map, startWith, Subject, switchMap, type Observable } from 'rxjs';
import { metaObjectOf } from '../../object/class-record.js';
import { defineQObject } from '../../object/declare/define.js';
import type { PropertyOptions } from '../../object/meta/meta-property.js';
import { objectStateOf } from '../../object/object-state.js';
import { argumentError, QMetaError } from '../../support/error.js';
import { suggest } from '../../support/suggest.js';
import { describeValue, setEntry } from '../../support/values.js';
import type { TypeToken } from '../../types/meta-type.js';
import { typeWithId } from '../../types/system/lookup.js';
import { Property } from '../api/property.js';

/** A QObject with one property, named so that its errors read like the name in the store. */
function createHolder(name: string, type: TypeToken | number, options: PropertyOptions = {}): Property {
  const token = typeof type === 'number' ? typeWithId(type) : type;
  if (token === undefined) throw argumentError(`The property '${name}' needs a type such as t.int`, type);
  const dot = name.lastIndexOf('.');
  const member = name.slice(dot + 1);
  const Holder: new () => object = defineQObject(
    class {
      constructor() {
        const { constraint } = metaObjectOf(Holder).requireProperty(member);
        setEntry(this as Record<string, unknown>, member, constraint.defaultValue());
      }
    },
    { name: dot > 0 ? name.slice(0, dot) : 'Property', properties: { [member]: [token, options] } },
  );
  return new Property(name, new Holder(), member);
}

/** The named values of one emulator. */
export class PropertyStore {
  readonly #properties = new Map<string, Property>();
  readonly #added = new Subject<Property>();

  /** Oldest first. */
  names(): string[] {
    return [...this.#properties.keys()];
  }

  /** Throws, suggesting the nearest name, if no property has this name. */
  find(name: string): Property {
    const property = this.#properties.get(name);
    if (property !== undefined) return property;
    const message = `There is no property ${describeValue(name)}.${suggest(String(name), this.#properties.keys())}`;
    throw new QMetaError('NO_SUCH_PROPERTY', message);
  }

  value(name: string): unknown {
    return this.find(name).value();
  }

  setValue(name: string, value: unknown): void {
    this.find(name).setValue(value);
  }

  /** Emits the current value, and then each change, even across a reload of the property's plugin. */
  observe(name: string): Observable<unknown> {
    this.find(name);
    return this.follow(name).pipe(map(({ value }) => value));
  }

  /** As `Property.registerProperty`. The property lasts as long as the emulator. */
  registerProperty(name: string, type: TypeToken | number, options?: PropertyOptions): Property {
    this.#checkName(name);
    return this.add(createHolder(name, type, options));
  }

  /** The property is removed from the store when its object is destroyed. @internal */
  add(property: Property): Property {
    this.#checkName(property.name());
    this.#properties.set(property.name(), property);
    objectStateOf(property.object).onDestroyed(() => this.#properties.delete(property.name()));
    return property;
  }

  /** Switches the name's subscribers to this property. Call after `add`, once its saved value is restored. @internal */
  announce(property: Property): void {
    this.#added.next(property);
  }

  /** @internal */
  follow(name: string): Observable<{ property: Property; value: unknown }> {
    return defer(() =>
      this.#added.pipe(
        filter((property) => property.name() === name),
        startWith(this.#properties.get(name)),
        switchMap((property) => property?.observe().pipe(map((value) => ({ property, value }))) ?? EMPTY),
      ),
    );
  }

  /** @internal */
  close(): void {
    this.#added.complete();
  }

  #checkName(name: string): void {
    if (typeof name !== 'string' || !/^[^\s.]+(\.[^\s.]+)*$/.test(name))
      throw argumentError("A property's name is like 'lamp.brightness'", name);
    if (!this.#properties.has(name)) return;
    throw new QMetaError('DUPLICATE_NAME', `The property '${name}' is already registered. Use another name.`);
  }
}
