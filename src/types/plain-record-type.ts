import { member, setEntry } from '../support/values.js';
import { typeOfInstance } from './class-type.js';
import type { Constraint } from './constraint.js';
import { listsEqual } from './containers.js';
import type { QMetaType } from './meta-type.js';
import { hasNoLimits, isValidAsRead, RecordType, type RecordField } from './record-type.js';
import { isRefusal } from './refusal.js';
import { isSameType, registry } from './registry.js';

/** The local `@metatype` class that has the same name as a peer's structure. */
interface LocalClass {
  readonly type: RecordType;
  /** Set if the fields and their order match: each field's constraint, or `undefined` where it cannot fail. */
  readonly checks: readonly (Constraint | undefined)[] | undefined;
  readonly keepsValues: boolean;
  /** The class and the nested classes that `checks` depends on. */
  readonly classes: readonly QMetaType[];
}

function isClaimed(type: QMetaType): boolean {
  return registry.claimed.get(type.name()) === type;
}

/**
 * Whether values of the peer's type are decoded into values of the local type.
 * @param paired - Collects the local structures that the answer depends on, each with its remote counterpart.
 */
function decodesAs(remote: QMetaType, local: QMetaType, paired: Map<QMetaType, QMetaType>): boolean {
  const [from, to] = [remote.resolved(), local.resolved()];
  if (isSameType(from, to)) return true;
  if (from.kind !== to.kind || from.name() !== to.name()) return false;
  if (!(from instanceof PlainRecordType))
    return from.parts().length > 0 && listsEqual(from.parts(), to.parts(), (a, b) => decodesAs(a, b, paired));
  if (paired.has(to)) return paired.get(to) === from;
  paired.set(to, from);
  const fieldsMatch = (a: RecordField, b: RecordField): boolean =>
    a.name === b.name && decodesAs(a.constraint.type, b.constraint.type, paired);
  return isClaimed(to) && listsEqual(from.fields, (to as RecordType).fields, fieldsMatch);
}

function matchLocalClass(remote: RecordType, type: RecordType): LocalClass {
  const classes = [type as QMetaType];
  const checkOf = ({ constraint }: RecordField, i: number): Constraint | undefined => {
    const paired = new Map<QMetaType, QMetaType>();
    const acceptsAnyRead = hasNoLimits(constraint) && isValidAsRead(constraint.type);
    if (!acceptsAnyRead || !decodesAs(remote.fields[i]!.constraint.type, constraint.type, paired)) return constraint;
    classes.push(...paired.keys());
    return undefined;
  };
  const checks = listsEqual(type.fields, remote.fields, (a, b) => a.name === b.name)
    ? type.fields.map(checkOf)
    : undefined;
  const keepsValues = checks?.every((check) => check === undefined) === true && type.keepsValues();
  return { type, checks, keepsValues, classes };
}

/** A structure without a class, such as a peer's. Values are plain objects, or instances of the local class. */
export class PlainRecordType extends RecordType {
  private localClass: LocalClass | undefined = undefined;

  override build(values: readonly unknown[]): object {
    const { type, checks, keepsValues } = this.findLocalClass() ?? {};
    if (keepsValues === true) return type!.build(values);
    if (checks === undefined) {
      const record = super.build(values) as Record<string, unknown>;
      return (type && instanceFor(record, type)) ?? record;
    }
    const accepted = values.slice();
    for (let i = 0; i < checks.length; i++) {
      if (checks[i] === undefined) continue;
      if (isRefusal((accepted[i] = checks[i]!.accept(values[i], false, 1)))) return super.build(values);
    }
    return type!.build(accepted);
  }

  override keepsValues(): boolean {
    return this.findLocalClass()?.keepsValues ?? true;
  }

  override exactPrototype(): object | undefined {
    const localClass = this.findLocalClass();
    return localClass?.checks && localClass.type.exactPrototype();
  }

  protected override isInstance(value: unknown): boolean {
    return typeOfInstance(value)?.kind === 'record';
  }

  protected override actualTypeOf(): RecordType {
    return this;
  }

  /** A field that the local class lacks gets the initial value that the peer described. */
  protected override fillMissingField(source: object, { name, constraint, initial }: RecordField): unknown {
    const isLacking = typeOfInstance(source)?.name() === this.name() && !(name in source);
    return isLacking ? (initial ?? constraint.defaultValue()) : undefined;
  }

  /** The cached match is checked each time, as classes come and go with plugins. */
  private findLocalClass(): LocalClass | undefined {
    if (this.localClass?.classes.every(isClaimed) === true) return this.localClass;
    const claimed = registry.claimed.get(this.name());
    return (this.localClass = claimed?.kind === 'record' ? matchLocalClass(this, claimed as RecordType) : undefined);
  }
}

/**
 * An instance of the local class, if the common fields are valid. Fields that only the peer has are copied too, so
 * that the value can be sent back whole.
 */
function instanceFor(record: Record<string, unknown>, type: RecordType): object | undefined {
  const common = type.fields.filter(({ name }) => Object.hasOwn(record, name));
  if (common.length === 0 && type.fields.length > 0) return undefined;
  const instance = (common.length === type.fields.length ? type.construct() : type.defaultValue()) as typeof record;
  for (const { name, constraint } of common) {
    const value = constraint.accept(member(record, name), false, 1);
    if (isRefusal(value)) return undefined;
    setEntry(instance, name, value);
  }
  for (const name of Object.keys(record)) if (!(name in instance)) setEntry(instance, name, record[name]);
  return instance;
}
