// Converts a QVariant's stored form back to native values.
import { member } from '../../support/values.js';
import type { QMetaType } from '../meta-type.js';
import type { RecordType } from '../record-type.js';
import { variantMapType } from '../system/builtin-types.js';
import { t } from '../t.js';
import type { QDateTime } from '../values/date-time.js';
import { QVariantPair } from '../values/variant-pair.js';
import { unwrapped } from '../wrappers.js';
import { formOf, TypedValue } from './typed-value.js';

/**
 * A native copy of stored data.
 * @param wanted - The target type, which picks between a class and a native value, and a Map and an object.
 * @param box - Wraps a nested variant in a QVariant. If given, the copy loses nothing: it keeps the stored form.
 */
export function toNative(
  given: QMetaType,
  data: unknown,
  wanted?: QMetaType,
  box?: (typed: TypedValue) => unknown,
): unknown {
  const type = given.resolved();
  const hint = wanted === undefined || unwrapped(wanted).kind === 'variant' ? type : unwrapped(wanted);
  const part = (index: number, item: unknown): unknown =>
    toNative(type.parts()[index]!, item, hint.parts()[index], box);
  if (hint.kind === 'value' && formOf(hint) === 'variant' && box === undefined) {
    return hint.accept(formOf(type) === 'variant' ? data : new TypedValue(type, data), false, 0);
  }
  switch (formOf(type)) {
    case 'variant':
      return box?.(data as TypedValue) ?? toNative((data as TypedValue).type, (data as TypedValue).data, hint);
    case 'string':
      return box === undefined ? (data ?? '') : data;
    case 'bytes':
      return data === null && box !== undefined ? null : new Uint8Array((data as Uint8Array | null) ?? []);
    case 'dateTime':
      return box !== undefined || hint.kind === 'value' ? data : (data as QDateTime).toJSDate();
    case 'pair':
      return new QVariantPair(
        ...(data as QVariantPair).toArray().map((half) => toNative(t.variant, half, undefined, box)),
      );
    case 'list':
      return (data as unknown[]).map((item) => part(0, item));
    case 'set':
      return new Set([...(data as Set<unknown>)].map((item) => part(0, item)));
    case 'map': {
      const entries = [...(data as Map<unknown, unknown>)].map(([key, item]) => [part(0, key), part(1, item)] as const);
      const isPlain =
        hint.kind === 'record' || (hint.kind === 'map' ? hint : type).origin() === variantMapType.origin();
      return isPlain && box === undefined ? (Object.fromEntries(entries) as object) : new Map(entries);
    }
    case 'record': {
      const { fields } = type as RecordType;
      const values = fields.map(({ name, constraint }) =>
        toNative(constraint.type, member(data as object, name), undefined, box),
      );
      return box === undefined
        ? (type as RecordType).build(values)
        : Object.fromEntries(fields.map(({ name }, i) => [name, values[i]]));
    }
    case 'nullable':
    case 'optional':
      return data === type.defaultValue() ? data : toNative(type.parts()[0]!, data, wanted, box);
    default:
      return data == null ? data : type.copy(data);
  }
}
