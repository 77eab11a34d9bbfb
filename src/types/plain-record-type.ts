import { member, setEntry } from '../support/values.js';
import { typeOfInstance } from './class-type.js';
import type { Constraint } from './constraint.js';
import { listsEqual } from './containers.js';
import type { QMetaType } from './meta-type.js';
import { hasNoLimits, isValidAsRead, RecordType, type RecordField } from './record-type.js';
import { isRefusal } from './refusal.js';
import { isSameType, registry } from './registry.js';

/** Our own class of the same name. */
interface Namesake {
  readonly type: RecordType;
  /** Set if it has the same fields in the same order: for each, its rules, unless they could refuse nothing. */
  readonly checks: readonly (Constraint | undefined)[] | undefined;
  readonly keepsValues: boolean;
  /** It and the nested classes on which `checks` rests. */
  readonly classes: readonly QMetaType[];
}

function isClaimed(type: QMetaType): boolean {
  return registry.claimed.get(type.name()) === type;
}

/**
 * Whether values of the peer's type are built as values of ours.
 * @param paired - Our structures that this rests on, each with the peer's.
 */
function isBuiltAs(theirs: QMetaType, ours: QMetaType, paired: Map<QMetaType, QMetaType>): boolean {
  const [from, to] = [theirs.resolved(), ours.resolved()];
  if (isSameType(from, to)) return true;
  if (from.kind !== to.kind || from.name() !== to.name()) return false;
  if (!(from instanceof PlainRecordType))
    return from.parts().length > 0 && listsEqual(from.parts(), to.parts(), (a, b) => isBuiltAs(a, b, paired));
  if (paired.has(to)) return paired.get(to) === from;
  paired.set(to, from);
  const isTwin = (a: RecordField, b: RecordField): boolean =>
    a.name === b.name && isBuiltAs(a.constraint.type, b.constraint.type, paired);
  return isClaimed(to) && listsEqual(from.fields, (to as RecordType).fields, isTwin);
}

function namesakeOf(theirs: RecordType, type: RecordType): Namesake {
  const classes = [type as QMetaType];
  const checkOf = ({ constraint }: RecordField, i: number): Constraint | undefined => {
    const paired = new Map<QMetaType, QMetaType>();
    const takesAll = hasNoLimits(constraint) && isValidAsRead(constraint.type);
    if (!takesAll || !isBuiltAs(theirs.fields[i]!.constraint.type, constraint.type, paired)) return constraint;
    classes.push(...paired.keys());
    return undefined;
  };
  const checks = listsEqual(type.fields, theirs.fields, (a, b) => a.name === b.name)
    ? type.fields.map(checkOf)
    : undefined;
  const keepsValues = checks?.every((check) => check === undefined) === true && type.keepsValues();
  return { type, checks, keepsValues, classes };
}

/** A structure without a class, such as a peer's. Its values are plain objects, or instances of our class of its name. */
export class PlainRecordType extends RecordType {
  private namesake: Namesake | undefined = undefined;

  override build(values: readonly unknown[]): object {
    const { type, checks, keepsValues } = this.findNamesake() ?? {};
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
    return this.findNamesake()?.keepsValues ?? true;
  }

  override wholePrototype(): object | undefined {
    const namesake = this.findNamesake();
    return namesake?.checks && namesake.type.wholePrototype();
  }

  protected override isInstance(value: unknown): boolean {
    return typeOfInstance(value)?.kind === 'record';
  }

  protected override actualTypeOf(): RecordType {
    return this;
  }

  /** A field that our class lacks is what the peer's starts as. */
  protected override standIn(source: object, { name, constraint, initial }: RecordField): unknown {
    const isLacking = typeOfInstance(source)?.name() === this.name() && !(name in source);
    return isLacking ? (initial ?? constraint.defaultValue()) : undefined;
  }

  /** It can come and go, as plugins do. */
  private findNamesake(): Namesake | undefined {
    if (this.namesake?.classes.every(isClaimed) === true) return this.namesake;
    const claimed = registry.claimed.get(this.name());
    return (this.namesake = claimed?.kind === 'record' ? namesakeOf(this, claimed as RecordType) : undefined);
  }
}

/**
 * An instance of our class, if the fields in common fit. Those that only the peer has stay on it as plain fields, so
 * that it can be sent back whole.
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
