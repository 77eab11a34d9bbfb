import { QMetaError } from '../../support/error.js';
import { brand } from '../../support/shared.js';
import { member } from '../../support/values.js';
import { Constraint, type StandardSchema } from '../../types/constraint.js';
import type { EnumType } from '../../types/enum-type.js';
import { invalidEnum, type QMetaEnum } from '../../types/meta-enum.js';
import { invalidType } from '../../types/meta-type.js';
import { acceptedOrThrow } from '../../types/refusal.js';
import type { QMetaType } from '../../types/system/q-meta-type.js';
import { unwrapped } from '../../types/wrappers.js';
import { findRecord } from '../class-record.js';
import { invalidMethod, type QMetaMethod } from './meta-method.js';
import type { QMetaObject } from './meta-object.js';

export interface PropertyOptions {
  /** The lowest value that a write may store. */
  min?: number | bigint;
  /** The highest value that a write may store. */
  max?: number | bigint;
  /** A hint for controls. Writes are not rounded to it. */
  step?: number | bigint;
  unit?: string;
  /** The name to show in a user interface. */
  label?: string;
  /** Only local code can assign the property: peers and `QMetaProperty.write` are refused. */
  readonly?: boolean;
  /** Assigned only while the object is constructed. */
  constant?: boolean;
  /** Marks the value as one to keep between runs, for code that saves settings. */
  persist?: boolean;
  /** A synchronous Standard Schema that runs after the type and range checks. Its output is what is stored. */
  validate?: StandardSchema;
  /** The name of the method that `QMetaProperty.reset` calls. */
  reset?: string;
  revision?: number;
}

export interface PropertyData {
  readonly name: string;
  readonly type: QMetaType;
  readonly options: PropertyOptions;
  /** A getter without a setter. */
  readonly isComputed: boolean;
  /** Declared without a type, and the compiler emitted none. */
  readonly isUntyped: boolean;
}

/** A property of a meta-object. */
export class QMetaProperty {
  static {
    brand(this, 'QMetaProperty');
  }

  /** @internal */
  constraint: Constraint;
  /** The name that error messages use, `Class.property`. @internal */
  readonly subject: string;

  /** @internal */
  constructor(
    /** @internal */ public data: PropertyData,
    private readonly enclosing: QMetaObject | undefined,
    private readonly index: number,
    /** The index among the class's distinct property names. An override has the same slot. @internal */
    readonly slot: number,
    private readonly changed: QMetaMethod,
  ) {
    this.constraint = new Constraint(data.type, data.options);
    this.subject = `${enclosing?.className()}.${data.name}`;
  }

  isValid(): boolean {
    return this.enclosing !== undefined;
  }

  /** The meta-object of the class that declares this property. */
  enclosingMetaObject(): QMetaObject | undefined {
    return this.enclosing;
  }

  propertyIndex(): number {
    return this.index;
  }

  name(): string {
    return this.data.name;
  }

  metaType(): QMetaType {
    return this.data.type.resolved();
  }

  typeName(): string {
    return this.data.type.name();
  }

  typeId(): number {
    return this.metaType().id();
  }

  /** True for flags as well. */
  isEnumType(): boolean {
    return this.enumerator().isValid();
  }

  isFlagType(): boolean {
    return this.enumerator().isFlag();
  }

  /** Invalid unless the type is an enum or flags. */
  enumerator(): QMetaEnum {
    const type = unwrapped(this.data.type);
    return type.kind === 'enum' ? (type as EnumType<number>).enumerator() : invalidEnum;
  }

  isReadable(): boolean {
    return this.isValid();
  }

  /** Whether `write` and peers may set this property. */
  isWritable(): boolean {
    return this.isValid() && !this.data.isComputed && !this.isConstant() && this.data.options.readonly !== true;
  }

  isConstant(): boolean {
    return this.data.options.constant === true;
  }

  isResettable(): boolean {
    return this.data.options.reset !== undefined;
  }

  isPersistent(): boolean {
    return this.data.options.persist === true;
  }

  /** True for every property of a QObject, and for none of a `@metatype`. */
  hasNotifySignal(): boolean {
    return this.changed.isValid();
  }

  notifySignal(): QMetaMethod {
    return this.changed;
  }

  notifySignalIndex(): number {
    return this.changed.methodIndex();
  }

  revision(): number {
    return this.data.options.revision ?? 0;
  }

  minimum(): number | bigint | undefined {
    return this.data.options.min;
  }

  maximum(): number | bigint | undefined {
    return this.data.options.max;
  }

  step(): number | bigint | undefined {
    return this.data.options.step;
  }

  unit(): string | undefined {
    return this.data.options.unit;
  }

  label(): string | undefined {
    return this.data.options.label;
  }

  /** Works on a `@metatype` value too, as do `write` and `reset`. */
  read(object: object): unknown {
    return member(this.checkTarget(object), this.name());
  }

  /** Assigns the value, converting it where that loses nothing. Throws if the value is refused. */
  write(object: object, value: unknown): void {
    // A subclass may have declared the property again, with rules of its own.
    const property = findRecord(this.checkTarget(object))!.metaObject.requireProperty(this.name());
    if (!property.isWritable()) throw property.readOnlyError();
    // A QObject's setter applies the range and the schema, and a schema that transforms must run only once.
    const rules = property.hasNotifySignal() ? property.data.type : property.constraint;
    (object as Record<string, unknown>)[this.name()] = acceptedOrThrow(rules.accept(value, true, 0), property.subject);
  }

  /** Calls the method that the `reset` option names. */
  reset(object: object): void {
    this.checkTarget(object);
    const { reset } = this.data.options;
    if (reset === undefined) {
      throw new QMetaError('READ_ONLY', `${this.subject} cannot be reset. Name a method in its \`reset\` option.`);
    }
    (member(object, reset) as () => void).call(object);
  }

  /** Updates a replica's property when the owner now declares another range, or other keys or fields. @internal */
  follow(current: QMetaProperty): void {
    this.data = current.data;
    this.constraint = current.constraint;
  }

  /** @internal */
  readOnlyError(isComputed = this.data.isComputed): QMetaError {
    let reason = 'is readonly: only code in its own process can assign it.';
    if (this.isConstant()) reason = 'is constant: it can be assigned only while a @QObject class constructs it.';
    if (isComputed) reason = 'is computed: write the properties that it reads, or add a setter.';
    return new QMetaError('READ_ONLY', `${this.subject} ${reason}`);
  }

  private checkTarget(object: object): object {
    if (this.enclosing !== undefined) return this.enclosing.checkInstance(object, this.subject);
    throw new QMetaError('NO_SUCH_PROPERTY', 'This QMetaProperty is invalid. Check what indexOfProperty() returned.');
  }
}

export const invalidProperty = new QMetaProperty(
  { name: '', type: invalidType, options: {}, isComputed: false, isUntyped: false },
  undefined,
  -1,
  -1,
  invalidMethod,
);
