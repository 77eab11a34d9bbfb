// Every type that Qt 6 has built in, and QVersionNumber.
import { shared } from '../../support/shared.js';
import { isPlainObject } from '../../support/values.js';
import { typeOfToken } from '../class-type.js';
import { MetaType, NamedType, type QMetaType } from '../meta-type.js';
import { BigIntegerType, DoubleType, IntegerType } from '../numbers.js';
import { fromHalf, toHalf } from '../qt-math.js';
import type { Refusal } from '../refusal.js';
import { t } from '../t.js';
import { PRIMITIVE, QT_GADGET, traits, TypeFlag, type Traits } from '../traits.js';
import * as values from '../values/index.js';
import { CustomType } from './custom-type.js';

class NullType extends NamedType<null> {
  readonly kind = 'null';

  accept(value: unknown, convert: boolean): null | Refusal {
    return value === null ? value : this.acceptContent('null (std::nullptr_t)', value, convert);
  }

  override defaultValue(): null {
    return null;
  }
}

class PlainObjectType extends NamedType<object> {
  readonly kind = 'map';

  accept(value: unknown, convert: boolean): object | Refusal {
    if (isPlainObject(value)) return value;
    if (hasTextKeys(value)) return Object.fromEntries(value);
    return this.acceptContent('a plain object (QVariantMap)', value, convert);
  }

  override equals(a: object, b: object): boolean {
    return t.variant.equals(a, b);
  }

  override copy(value: object): object {
    return t.variant.copy(value) as object;
  }

  override defaultValue(): object {
    return {};
  }

  override origin(): unknown {
    return 'plain object';
  }

  override parts(): QMetaType[] {
    return [t.string, t.variant];
  }
}

class SimpleTypeEnum extends IntegerType {
  override traits(): Traits {
    return { ...super.traits(), flags: PRIMITIVE | TypeFlag.IsEnumeration | TypeFlag.IsUnsignedEnumeration };
  }

  /** @internal */
  override underlyingType(): QMetaType {
    return t.uchar;
  }
}

class HalfType extends DoubleType {
  override accept(value: unknown, convert: boolean): number | Refusal {
    const number = super.accept(value, convert);
    return typeof number === 'number' ? fromHalf(toHalf(number)) : number;
  }
}

export function hasTextKeys(value: unknown): value is Map<string, unknown> {
  return value instanceof Map && [...value.keys()].every((key) => typeof key === 'string');
}

/** Types that need a GUI toolkit or a C++ pointer. They have no values until a class is registered for them. */
const PLACEHOLDERS: Record<string, Traits> = {
  'void*': traits(8, { flags: PRIMITIVE | TypeFlag.IsPointer, isOrdered: true, isStreamable: false }),
  QModelIndex: traits(24, { isOrdered: true, isStreamable: false }),
  QPersistentModelIndex: traits(8, { isOrdered: true, isStreamable: false }),
  QFont: traits(16, { flags: QT_GADGET, isOrdered: true }),
  QPixmap: traits(24, { isComparable: false }),
  QBrush: traits(8),
  QPalette: traits(16, { flags: QT_GADGET }),
  QIcon: traits(8, { isComparable: false }),
  QImage: traits(24, { flags: QT_GADGET }),
  QRegion: traits(8),
  QBitmap: traits(24, { isComparable: false }),
  QCursor: traits(8),
  QKeySequence: traits(8, { flags: QT_GADGET, isOrdered: true }),
  QPen: traits(8),
  QTextLength: traits(16, { flags: PRIMITIVE }),
  QTextFormat: traits(16, { flags: QT_GADGET }),
  QColorSpace: traits(8, { flags: QT_GADGET }),
  QSizePolicy: traits(4, { flags: QT_GADGET }),
};

/** Shared, so that a class that is registered through one copy of qmeta serves all. */
export const placeholders = shared(
  'placeholderTypes',
  () => new Map(Object.entries(PLACEHOLDERS).map(([name, own]) => [name, new CustomType(name, own)])),
);

export const nullType: QMetaType = new NullType('std::nullptr_t', traits(8, { flags: PRIMITIVE }));
/** A plain object is a QVariantMap and a `Map` with string keys a QVariantHash, so each survives a round trip. */
export const variantMapType: QMetaType = new PlainObjectType('QVariantMap', traits(8));
export const variantHashType: QMetaType = t.hash(t.string, t.variant);
export const variantListType: QMetaType = t.list(t.variant);
export const simpleTypeEnum: QMetaType = new SimpleTypeEnum('QCborSimpleType', 1, 'unsigned');
/** Built in since Qt 6.5. */
export const halfType: QMetaType = new HalfType('qfloat16', 2);

/** Where a native value and a class share a name, as with QDateTime, the native type comes later and wins. */
const ALL = [
  ...Object.values(values).map((Class) => typeOfToken(Class)!),
  ...Object.values(t).filter((token) => token instanceof MetaType),
  ...placeholders.values(),
  ...[nullType, variantMapType, variantHashType, variantListType, simpleTypeEnum],
  t.list(t.string),
  t.list(t.bytes),
  new BigIntegerType('long', 'signed'),
  new BigIntegerType('ulong', 'unsigned'),
  new IntegerType('signed char', 1, 'signed'),
  new IntegerType('char16_t', 2, 'unsigned'),
  new IntegerType('char32_t', 4, 'unsigned'),
];

export const builtinTypes: ReadonlyMap<string, QMetaType> = new Map(ALL.map((type) => [type.name(), type]));
