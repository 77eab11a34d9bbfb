// What a QVariant holds, and the form that it is kept in.
//
// Native values cannot show all that Qt tells apart, so the stored form differs from them: a null QString or
// QByteArray is `null`, a date-time is a QDateTime, a nested variant is a TypedValue, a QVariantMap is a Map, and a
// @metatype is a plain object of its fields. Stored data is never changed, so variants share it.
import { isObject, member } from '../../support/values.js';
import type { MapType } from '../containers.js';
import { invalidType, type QMetaType, type TypeKind } from '../meta-type.js';
import { naturalOrder } from '../order.js';
import { unwrapped } from '../wrappers.js';

export const TYPED_VALUE: unique symbol = Symbol.for('qmeta.v2.typedValue');

export class TypedValue {
  /** @param isNull - The variant has a type, but was never given a value. */
  constructor(
    readonly type: QMetaType,
    readonly data: unknown,
    readonly isNull = false,
  ) {}

  get [TYPED_VALUE](): TypedValue {
    return this;
  }
}

export const INVALID_VALUE = new TypedValue(invalidType, undefined, true);

/** What a QVariant holds; `undefined` for any other value. */
export function typedValueIn(value: unknown): TypedValue | undefined {
  return isObject(value) ? (member(value, TYPED_VALUE) as TypedValue | undefined) : undefined;
}

type Form = TypeKind | 'pair';

const FORMS_OF_CLASSES = new Map<string, Form>([
  ['QVariant', 'variant'],
  ['QDateTime', 'dateTime'],
  ['QVariantPair', 'pair'],
]);

/** Like `kind`, but the same for a class and its native counterpart, such as QDateTime and Date. */
export function formOf(type: QMetaType): Form {
  return (type.kind === 'value' && FORMS_OF_CLASSES.get(type.name())) || type.kind;
}

export function partsOf(type: QMetaType): [QMetaType, QMetaType] {
  return type.parts().map((part) => part.resolved()) as [QMetaType, QMetaType];
}

/** Qt keeps a QMap sorted. A QHash, and keys that have no order, stay as they are. May sort `entries` in place. */
export function inKeyOrder<Entry extends readonly [unknown, unknown]>(type: QMetaType, entries: Entry[]): Entry[] {
  if (entries.length < 2 || (type as MapType<unknown, unknown>).template === 'QHash') return entries;
  const keys = unwrapped(type.parts()[0]!);
  const kind = typeof entries[0]![0];
  if (kind !== 'object' && entries.every(([key]) => typeof key === kind)) {
    return entries.sort(([a], [b]) => naturalOrder(a, b) ?? 0);
  }
  if (!keys.isOrdered()) return entries;
  // The keys may be native or stored, and a stored null counts as empty.
  const native = (key: unknown): unknown => (key === null ? keys.defaultValue() : keys.accept(key, false, 0));
  const sortable = entries.map((entry) => ({ entry, key: native(entry[0]) }));
  return sortable.sort((a, b) => keys.order(a.key, b.key) ?? 0).map(({ entry }) => entry);
}
