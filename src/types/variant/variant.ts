import { QMetaError } from '../../support/error.js';
import { jsonValue } from '../../support/json.js';
import { INSPECT } from '../../support/values.js';
import { typeOfToken } from '../class-type.js';
import { CONTENT } from '../content.js';
import type { TypeToken, ValueOf } from '../meta-type.js';
import type { Ordering } from '../order.js';
import { acceptedOrThrow, isRefusal } from '../refusal.js';
import { variantHashType, variantListType, variantMapType } from '../system/builtin-types.js';
import { describeHeld } from '../system/debug.js';
import type { QMetaType } from '../system/q-meta-type.js';
import { t } from '../t.js';
import { traits } from '../traits.js';
import { checkedInstance, declareValue } from '../values/value.js';
import { requireType, unwrapped } from '../wrappers.js';
import { Accessors } from './accessors.js';
import { heldEqual, heldOrder } from './compare.js';
import { converted, convertHeld, findConverter, findViewer, isViewType } from './convert.js';
import { formOf, inKeyOrder, NOTHING, TYPED_VALUE, TypedValue } from './typed-value.js';
import { hold, storedDefault } from './store.js';
import { toNative } from './to-native.js';

function heldOf(value: unknown, type?: unknown): TypedValue {
  const declared = type === undefined ? undefined : requireType(type, 'A QVariant');
  return acceptedOrThrow(hold(value, declared), "A QVariant's value");
}

const box = (held: TypedValue): QVariant => new QVariant(held);

/** Unlike Qt's `==`, this tells apart all that would be streamed differently, but for null and empty strings. */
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

  private held: TypedValue;
  /** Once there is a view, the value that it works on is the variant's. */
  private viewed: { value: unknown } | undefined;

  /** The type follows from the value: a whole number of 32 bits is an `int`. Without a value it is invalid. */
  constructor(value?: unknown);
  /** A value of that type; without one, a null variant of it. */
  constructor(type: TypeToken, value: unknown);
  constructor(first?: unknown, value?: unknown) {
    super();
    const type = typeOfToken(first);
    if (type === undefined) this.held = value === undefined ? heldOf(first) : heldOf(value, first ?? null);
    else this.held = value === undefined ? nullOf(type) : heldOf(value, type);
  }

  static fromValue(value: unknown, type?: TypeToken): QVariant {
    return box(heldOf(value, type));
  }

  /** -1, 0 or 1, or `undefined` if they have no order. Numbers of different types are compared as in C++. */
  static compare(a: QVariant, b: QVariant): Ordering {
    return heldOrder(heldOf(a), heldOf(b));
  }

  /** @internal */
  get [TYPED_VALUE](): TypedValue {
    return this.viewed === undefined ? this.held : heldOf(this.viewed.value, this.held.type);
  }

  metaType(): QMetaType {
    return this.held.type;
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
      this.viewed === undefined && (this.held.isNull || (this.metaType().kind === 'object' && this.held.data === null))
    );
  }

  setValue(value: unknown, type?: TypeToken): void {
    this.replace(heldOf(value, type));
  }

  clear(): void {
    this.replace(NOTHING);
  }

  swap(other: QVariant): void {
    checkedInstance(QVariant, other, 'What to swap with');
    [this.held, this.viewed, other.held, other.viewed] = [other.held, other.viewed, this.held, this.viewed];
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
    const [held, target] = [this[TYPED_VALUE], unwrapped(wanted)];
    if (formOf(target) === 'variant') return toNative(t.variant, held, target);
    const data = isViewType(target) ? undefined : convertHeld(held, target);
    const value = isViewType(target)
      ? box(held).view(target)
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
    const { held, ok } = converted(this[TYPED_VALUE], target);
    this.replace(held);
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
    if (this.metaType().kind === 'object') return (viewer(this.held.data as never) ?? undefined) as ValueOf<Token>;
    const isContainer = isViewType(wanted) && this.metaType().parts().length > 0;
    this.viewed ??= { value: isContainer ? this.constData() : this.value() };
    return viewer(this.viewed.value as never) as ValueOf<Token>;
  }

  toList(): QVariant[] {
    return ((convertHeld(this[TYPED_VALUE], variantListType) ?? []) as TypedValue[]).map(box);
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
    return heldEqual(this[TYPED_VALUE], heldOf(other));
  }

  toJSON(): unknown {
    // JSON.stringify does not ask the result of a toJSON for its own.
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
    return describeHeld(this[TYPED_VALUE]);
  }

  private replace(held: TypedValue): void {
    [this.held, this.viewed] = [held, undefined];
  }

  private entriesAs(type: QMetaType): Map<string, QVariant> {
    const entries = [...((convertHeld(this[TYPED_VALUE], type) ?? []) as Map<string | null, TypedValue>)];
    return new Map(inKeyOrder(type, entries).map(([key, item]) => [key ?? '', box(item)]));
  }
}

function nullOf(declared: QMetaType): TypedValue {
  const type = unwrapped(declared);
  return formOf(type) === 'variant' || type.kind === 'void' ? NOTHING : new TypedValue(type, storedDefault(type), true);
}

/** The same as `variant.value(type)`. */
export function qvariant_cast<Token extends TypeToken>(type: Token, variant: QVariant): ValueOf<Token> {
  return checkedInstance(QVariant, variant, 'What to cast').value(type);
}
