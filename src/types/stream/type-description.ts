// Types as plain data, so that a peer without our classes can read, write and check their values.
import { QMetaError } from '../../support/error.js';
import { describeValue, isPlainObject, member, setEntry } from '../../support/values.js';
import { ObjectType } from '../class-type.js';
import { Constraint, type Limits } from '../constraint.js';
import type { MapType } from '../containers.js';
import type { EnumType } from '../enum-type.js';
import type { EnumObject, QMetaEnum } from '../meta-enum.js';
import type { QMetaType } from '../meta-type.js';
import { PlainRecordType } from '../plain-record-type.js';
import type { RecordType } from '../record-type.js';
import { variantMapType } from '../system/builtin-types.js';
import { CustomType } from '../system/custom-type.js';
import { findType, typeWithName } from '../system/lookup.js';
import { t } from '../t.js';
import { QDateTime } from '../values/date-time.js';
import { checked } from '../values/value.js';
import { QVariant } from '../variant/variant.js';
import { toType, type Literal, type OneOfType } from '../wrappers.js';

/** Classes that share their Qt name with a native type. The name alone means the native type. */
const CLASSES_WITH_NATIVE_FORM = new Map<string, unknown>(Object.entries({ QDateTime, QVariant }));

export type Description = Record<string, unknown>;

/** Leaves out what is `undefined`. */
export function description(fields: Description): Description {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

/** One field of a description that a peer sent, checked. Fields that nobody asks for are ignored. */
export function fieldOf<T>(source: unknown, name: string, type: QMetaType<T>): T {
  const value = isPlainObject(source) && Object.hasOwn(source, name) ? source[name] : undefined;
  return checked(type, value, `The peer's description is faulty: its ${name}`);
}

export function listOf(source: unknown, name: string): unknown[] {
  return fieldOf(source, name, t.optional(t.list(t.variant))) ?? [];
}

/** An optional field that is a number or a bigint. */
function boundOf(source: unknown, name: string): number | bigint | undefined {
  const value = fieldOf(source, name, t.variant);
  return typeof value === 'bigint' ? value : fieldOf(source, name, t.optional(t.double));
}

function describeLimits({ min, max, step, unit, label }: Limits): Description {
  return { min, max, step, unit, label };
}

export function readLimits(source: unknown): Limits {
  const [min, max, step] = ['min', 'max', 'step'].map((name) => boundOf(source, name));
  const [unit, label] = ['unit', 'label'].map((name) => fieldOf(source, name, t.optional(t.string)));
  return { min, max, step, unit, label };
}

export function describeEnum(meta: QMetaEnum): Description {
  return {
    kind: meta.isFlag() ? 'flags' : 'enum',
    name: meta.name(),
    scope: meta.scope(),
    enumName: meta.enumName(),
    scoped: meta.isScoped(),
    keys: meta.entries.map(([key]) => key),
    values: meta.entries.map(([, value]) => value),
  };
}

export function readEnum(source: unknown): EnumType<number> {
  const values = listOf(source, 'values');
  const entries: Description = {};
  fieldOf(source, 'keys', t.list(t.string)).forEach((key, i) => setEntry(entries, key, values[i]));
  const [name, scope, enumName] = ['name', 'scope', 'enumName'].map((field) => fieldOf(source, field, t.string));
  const names = { name, scope, enumName, scoped: fieldOf(source, 'scoped', t.bool) };
  const isFlag = fieldOf(source, 'kind', t.oneOf('enum', 'flags')) === 'flags';
  const type = (isFlag ? t.flags(entries as EnumObject, names) : t.enum(entries as EnumObject, names)) as QMetaType;
  type.prepare("The peer's description");
  return type as EnumType<number>;
}

/** Describes types. Structures may be recursive, so they are referred to by name and listed in `structs`. */
export class TypeDescriber {
  readonly structs: Description[] = [];
  private readonly listed = new Set<QMetaType>();

  describe(given: QMetaType): unknown {
    const type = given.resolved();
    const { kind } = type;
    if (kind === 'enum') return describeEnum((type as EnumType<number>).enumerator());
    if (kind === 'oneOf') return { kind, values: (type as OneOfType<Literal>).choices };
    if (kind === 'custom' || type.operators?.codec !== undefined) return { kind: 'custom', name: type.name() };
    if (kind === 'object') return { kind, name: type.name().slice(0, -'*'.length) };
    if (kind === 'record') return this.describeRecord(type as RecordType);
    if (kind === 'value' && CLASSES_WITH_NATIVE_FORM.has(type.name())) return { kind: 'class', name: type.name() };
    if (type.parts().length === 0 || type.origin() === variantMapType.origin()) return type.name();
    const isHash = (type as MapType<unknown, unknown>).template === 'QHash';
    return { kind: isHash ? 'hash' : kind, of: type.parts().map((part) => this.describe(part)) };
  }

  private describeRecord(type: RecordType): Description {
    if (!this.listed.has(type)) {
      this.listed.add(type);
      const blank = type.construct();
      const fields = type.fields.map(({ name, initial = member(blank, name), constraint }) => {
        const isScalar = initial !== Object(initial) && typeof initial !== 'symbol';
        return description({
          name,
          type: this.describe(constraint.type),
          ...describeLimits(constraint.limits),
          initial: isScalar ? initial : undefined,
        });
      });
      this.structs.push({ name: type.name(), fields, derived: type.derivedNames });
    }
    return { kind: 'struct', name: type.name() };
  }
}

/** Turns what a `TypeDescriber` wrote back into types. */
export class TypeBuilder {
  private readonly structs = new Map<string, RecordType>();

  constructor(structs: readonly unknown[]) {
    const records = structs.map((struct) => new PlainRecordType(fieldOf(struct, 'name', t.string)));
    for (const record of records) this.structs.set(record.name(), record);
    records.forEach((record, i) => {
      record.derivedNames = listOf(structs[i], 'derived').map(String);
      record.fields = listOf(structs[i], 'fields').map((field) => {
        return {
          name: fieldOf(field, 'name', t.string),
          constraint: new Constraint(this.typeIn(field, 'type'), readLimits(field)),
          initial: fieldOf(field, 'initial', t.variant),
        };
      });
    });
  }

  typeIn(source: unknown, name: string): QMetaType {
    return this.build(fieldOf(source, name, t.variant));
  }

  build(source: unknown): QMetaType {
    if (typeof source === 'string') return typeWithName(source);
    const kind = fieldOf(source, 'kind', t.string);
    const name = (): string => fieldOf(source, 'name', t.string);
    const part = (index: number): QMetaType => this.build(listOf(source, 'of')[index]);
    switch (kind) {
      case 'list':
      case 'set':
      case 'nullable':
      case 'optional':
        return t[kind](part(0));
      case 'map':
      case 'hash':
        return t[kind](part(0), part(1));
      case 'object':
        return new ObjectType(name(), undefined, true);
      case 'class':
        return toType(CLASSES_WITH_NATIVE_FORM.get(name()) ?? typeWithName(name()));
      case 'custom':
        // Without the class, only values of this type fail, and not the whole description.
        return findType(name()) ?? new CustomType(name());
      case 'oneOf':
        return t.oneOf(...(listOf(source, 'values') as Literal[]));
      case 'enum':
      case 'flags':
        return readEnum(source);
      case 'struct':
        return typeWithName(name(), this.structs);
      default:
        throw new QMetaError('UNKNOWN_TYPE', `The peer describes a type of the unknown kind ${describeValue(kind)}.`);
    }
  }
}
