import type { Observable } from 'rxjs';
import { metaObjectOf } from '../../object/class-record.js';
import type { PropertyOptions, QMetaProperty } from '../../object/meta/meta-property.js';
import { observe } from '../../object/observe.js';
import { brand } from '../../support/shared.js';
import { member } from '../../support/values.js';
import type { TypeToken, ValueOf } from '../../types/meta-type.js';
import { acceptedOrThrow } from '../../types/refusal.js';
import { currentStore, type PropertyAccess } from './scope.js';

/** A named value in an emulator's store. The statics work on the store of the emulator that has loaded the plugin. */
export class Property<T = unknown> {
  static {
    brand(this, 'Property');
  }

  /** Set on the subclass of `Property` that each plugin from a folder imports. @internal */
  static store: PropertyAccess | undefined;

  /** @internal */
  constructor(
    private readonly fullName: string,
    /** The QObject that holds the value. @internal */
    readonly object: object,
    /** @internal */
    readonly member: string,
  ) {}

  /**
   * Adds a property, which starts as its type's default. Throws if the name is taken.
   * @param type - A token, or a type id such as `QMetaType.Int`.
   */
  static registerProperty<Token extends TypeToken>(
    name: string,
    type: Token,
    options?: PropertyOptions,
  ): Property<ValueOf<Token>>;
  static registerProperty(name: string, type: number, options?: PropertyOptions): Property;
  static registerProperty(name: string, type: TypeToken | number, options?: PropertyOptions): Property {
    return (this?.store ?? currentStore()).registerProperty(name, type, options);
  }

  /** Throws if no property has that name. */
  static find(name: string): Property {
    return (this?.store ?? currentStore()).find(name);
  }

  static value(name: string): unknown {
    return Property.find.call(this, name).value();
  }

  static setValue(name: string, value: unknown): void {
    Property.find.call(this, name).setValue(value);
  }

  name(): string {
    return this.fullName;
  }

  /** Its type, range and other options. */
  metaProperty(): QMetaProperty {
    return metaObjectOf(this.object).requireProperty(this.member);
  }

  value(): T {
    return member(this.object, this.member) as T;
  }

  /** Converts the value where that loses nothing, and throws if it is refused. `readonly` restricts only peers. */
  setValue(value: T): void {
    const converted = acceptedOrThrow(this.metaProperty().metaType().accept(value, true, 0), this.fullName);
    (this.object as Record<string, unknown>)[this.member] = converted;
  }

  /** Emits the current value, and then each change. Completes when its plugin is unloaded. */
  observe(): Observable<T> {
    return observe(this.object as Record<string, unknown>, this.member) as Observable<T>;
  }
}
