// What a QVariant holds, and the form that it is kept in.
//
// Native values cannot show all that Qt tells apart, so the stored form differs from them: a null QString or
// QByteArray is `null`, a date-time is a QDateTime, a nested variant is a TypedValue, a QVariantMap is a Map, and a
// @metatype is a plain object of its fields. Stored data is never changed, so variants share it.
import { isObject, member } from '../../support/values.js';
import { invalidType, type QMetaType, type TypeKind } from '../meta-type.js';

export const TYPED_VALUE: unique symbol = Symbol.for('qmeta.v2.typedValue');

export class TypedValue {
  /** @param isNull - It has a type, but was never given a value. */
  constructor(
    readonly type: QMetaType,
    readonly data: unknown,
    readonly isNull = false,
  ) {}

  get [TYPED_VALUE](): TypedValue {
    return this;
  }
}

export const NOTHING = new TypedValue(invalidType, undefined, true);

/** What a QVariant holds; `undefined` for any other value. */
export function typedValueIn(value: unknown): TypedValue | undefined {
  return isObject(value) ? (member(value, TYPED_VALUE) as TypedValue | undefined) : undefined;
}

export type Form = TypeKind | 'pair';

const FORMS_OF_CLASSES = new Map<string, Form>([
  ['QVariant', 'variant'],
  ['QDateTime', 'dateTime'],
  ['QVariantPair', 'pair'],
]);

/** Like `kind`, but the same for a class and for the native value that it stands beside. */
export function formOf(type: QMetaType): Form {
  return (type.kind === 'value' && FORMS_OF_CLASSES.get(type.name())) || type.kind;
}

export function partsOf(type: QMetaType): [QMetaType, QMetaType] {
  return type.parts().map((part) => part.resolved()) as [QMetaType, QMetaType];
}
