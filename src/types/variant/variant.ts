import { QMetaError } from '../../support/error.js';
import { jsonValue } from '../../support/json.js';
import { INSPECT } from '../../support/values.js';
import { typeOfToken } from '../class-type.js';
import { CONTENT } from '../content.js';
import type { TypeToken, ValueOf } from '../meta-type.js';
import type { Ordering } from '../order.js';
import { acceptedOrThrow, isRefusal } from '../refusal.js';
import { variantHashType, variantListType, variantMapType } from '../system/builtin-types.js';
import { describeVariant } from '../system/debug.js';
import type { QMetaType } from '../system/q-meta-type.js';
import { t } from '../t.js';
import { traits } from '../traits.js';
import { checkedInstance, declareValue } from '../values/value.js';
import { requireType, unwrapped } from '../wrappers.js';
import { Accessors } from './accessors.js';
import { variantsEqual, variantOrder } from './compare.js';
import { converted, convertTyped, findConverter, findViewer, isViewType } from './convert.js';
import { formOf, inKeyOrder, INVALID_VALUE, TYPED_VALUE, TypedValue } from './typed-value.js';
import { storedDefault, toTypedValue } from './store.js';
import { toNative } from './to-native.js';

function checkedTypedValue(value: unknown, type?: unknown): TypedValue {
  const declared = type === undefined ? undefined : requireType(type, 'A QVariant');
  return acceptedOrThrow(toTypedValue(value, declared), "A QVariant's value");
}

const box = (typed: TypedValue): QVariant => new QVariant(typed);

/** Unlike Qt's `==`, this tells apart any values that would be streamed differently, except null and empty strings. */
function areIdentical(a: QVariant, b: QVariant): boolean {
  return a.typeName() === b.typeName() && a.isNull() === b.isNull() && t.variant.equals(a.constData(), b.constData());
}

/** A value together with its Qt type. It holds a copy, and gives out copies. */
export class QVariant extends Accessors {
  static {
    declareValue(this, 'QVariant', {
      traits: traits(32),
      from: (value) => QVariant.fromValue(value),
      copy: (variant) => new QVariant(variant),
      equals: areIdentical,
    });
  }

  private contents: TypedValue;
  /** Set by `view()`: the mutable value behind the view, which from then on is the variant's value. */
  private viewed: { value: unknown } | undefined;

  /** The type follows from the value: a whole number of 32 bits is an `int`. Without a value it is invalid. */
  constructor(value?: unknown);
  /** A value of that type; without one, a null variant of it. */
  constructor(type: TypeToken, value: unknown);
  constructor(first?: unknown, value?: unknown) {
    super();
    const type = typeOfToken(first);
    if (type === undefined)
      this.contents = value === undefined ? checkedTypedValue(first) : checkedTypedValue(value, first ?? null);
    else this.contents = value === undefined ? nullOf(type) : checkedTypedValue(value, type);
  }

  static fromValue(value: unknown, type?: TypeToken): QVariant {
    return box(checkedTypedValue(value, type));
  }

  /** -1, 0 or 1, or `undefined` if they have no order. Numbers of different types are compared as in C++. */
  static compare(a: QVariant, b: QVariant): Ordering {
    return variantOrder(checkedTypedValue(a), checkedTypedValue(b));
  }

  /** @internal */
  get [TYPED_VALUE](): TypedValue {
    return this.viewed === undefined ? this.contents : checkedTypedValue(this.viewed.value, this.contents.type);
  }

  metaType(): QMetaType {
    return this.contents.type;
  }

  typeId(): number {
    return this.metaType().id();
  }

  userType(): number {
    return this.typeId();
  }

  /** `undefined` if it is invalid. */
  typeName(): string | undefined {
    return this.isValid() ? this.metaType().name() : undefined;
  }

  isValid(): boolean {
    return this.metaType().isValid();
  }

  /** Whether it holds no value, or a null pointer. As in Qt 6, a null string is a value. */
  isNull(): boolean {
    return (
      this.viewed === undefined &&
      (this.contents.isNull || (this.metaType().kind === 'object' && this.contents.data === null))
    );
  }

  setValue(value: unknown, type?: TypeToken): void {
    this.replace(checkedTypedValue(value, type));
  }

  clear(): void {
    this.replace(INVALID_VALUE);
  }

  swap(other: QVariant): void {
    checkedInstance(QVariant, other, 'What to swap with');
    [this.contents, this.viewed, other.contents, other.viewed] = [
      other.contents,
      other.viewed,
      this.contents,
      this.viewed,
    ];
  }

  /** The value in native form. Variants inside it are replaced by their values too. */
  value(): unknown;
  /**
   * The value, converted as Qt does, lossy or not. If that fails it is the type's default, which for
   * `t.optional(x)` is `undefined`.
   */
  value<Token extends TypeToken>(type: Token): ValueOf<Token>;
  value(type: TypeToken = t.variant): unknown {
    const wanted = requireType(type, 'QVariant.value()');
    const [typed, target] = [this[TYPED_VALUE], unwrapped(wanted)];
    if (formOf(target) === 'variant') return toNative(t.variant, typed, target);
    const data = isViewType(target) ? undefined : convertTyped(typed, target);
    const value = isViewType(target)
      ? box(typed).view(target)
      : data === undefined
        ? data
        : toNative(target, data, target);
    const fits = value != null && !(wanted.kind === 'oneOf' && isRefusal(wanted.accept(value, false, 0)));
    if (fits) return value;
    if (wanted.isDefaultConstructible()) return toNative(wanted, storedDefault(wanted), wanted);
    const message = `This QVariant holds no ${wanted.name()}, and that type has no default value.`;
    throw new QMetaError('TYPE_MISMATCH', `${message} Ask for t.nullable() of it, or check canConvert() first.`);
  }

  /** A copy that loses nothing: null strings are `null`, and it has QDateTimes, Maps and QVariants inside. */
  constData(): unknown {
    const { type, data } = this[TYPED_VALUE];
    return toNative(type, data, undefined, box);
  }

  /** Whether values of its type can convert. This one may still fail to. */
  canConvert(type: TypeToken): boolean {
    const target = unwrapped(requireType(type, 'QVariant.canConvert()'));
    return isViewType(target) ? this.canView(target) : findConverter(this.metaType(), target) !== undefined;
  }

  /** Changes the type. If that fails, it becomes a null variant of the new type. */
  convert(type: TypeToken): boolean {
    const target = unwrapped(requireType(type, 'QVariant.convert()'));
    if (formOf(target) === 'variant') return this.isValid();
    const { typed, ok } = converted(this[TYPED_VALUE], target);
    this.replace(typed);
    return ok;
  }

  canView(type: TypeToken): boolean {
    return findViewer(this.metaType(), requireType(type, 'QVariant.canView()')) !== undefined;
  }

  /** A view through which the value can be changed in place, until the variant is given another. */
  view<Token extends TypeToken>(type: Token): ValueOf<Token> | undefined {
    const wanted = requireType(type, 'QVariant.view()');
    const viewer = findViewer(this.metaType(), wanted);
    if (viewer === undefined) return undefined;
    if (this.metaType().kind === 'object') return (viewer(this.contents.data as never) ?? undefined) as ValueOf<Token>;
    const isContainer = isViewType(wanted) && this.metaType().parts().length > 0;
    this.viewed ??= { value: isContainer ? this.constData() : this.value() };
    return viewer(this.viewed.value as never) as ValueOf<Token>;
  }

  toList(): QVariant[] {
    return ((convertTyped(this[TYPED_VALUE], variantListType) ?? []) as TypedValue[]).map(box);
  }

  /** Sorted by key. */
  toMap(): Map<string, QVariant> {
    return this.entriesAs(variantMapType);
  }

  toHash(): Map<string, QVariant> {
    return this.entriesAs(variantHashType);
  }

  /** Qt's `==`: numbers of different types can be equal, and `NaN` is equal to nothing. */
  equals(other: unknown): boolean {
    return variantsEqual(this[TYPED_VALUE], checkedTypedValue(other));
  }

  toJSON(): unknown {
    // JSON.stringify does not call toJSON() again on the result of a toJSON().
    const value = this.value() as { toJSON?: unknown } | null | undefined;
    return typeof value?.toJSON === 'function' && !(value instanceof Uint8Array)
      ? (value.toJSON as () => unknown)()
      : jsonValue(value);
  }

  /** @internal */
  [CONTENT](wanted: QMetaType): unknown {
    return toNative(t.variant, this[TYPED_VALUE], wanted);
  }

  /** @internal */
  [INSPECT](): string {
    return describeVariant(this[TYPED_VALUE]);
  }

  private replace(typed: TypedValue): void {
    [this.contents, this.viewed] = [typed, undefined];
  }

  private entriesAs(type: QMetaType): Map<string, QVariant> {
    const entries = [...((convertTyped(this[TYPED_VALUE], type) ?? []) as Map<string | null, TypedValue>)];
    return new Map(inKeyOrder(type, entries).map(([key, item]) => [key ?? '', box(item)]));
  }
}

function nullOf(declared: QMetaType): TypedValue {
  const type = unwrapped(declared);
  return formOf(type) === 'variant' || type.kind === 'void'
    ? INVALID_VALUE
    : new TypedValue(type, storedDefault(type), true);
}

/** The same as `variant.value(type)`. */
export function qvariant_cast<Token extends TypeToken>(type: Token, variant: QVariant): ValueOf<Token> {
  return checkedInstance(QVariant, variant, 'What to cast').value(type);
}
