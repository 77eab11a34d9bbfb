// The return types here are inferred on purpose: see `UpperTypes` in meta-type.ts.
import { ObjectType } from './class-type.js';
import { ListType, MapType, SetType } from './containers.js';
import { EnumType } from './enum-type.js';
import type { EnumNames, EnumObject, EnumValue } from './meta-enum.js';
import { asToken, type QMetaType, type TypeToken, type ValueOf } from './meta-type.js';
import { scalars } from './scalars.js';
import { variantType } from './variant-type.js';
import { LazyType, MaybeType, OneOfType, toType, type Literal } from './wrappers.js';

/** Type tokens. Each is a `QMetaType` that also carries its TypeScript type. */
export const t = {
  ...scalars,
  /** Anything. Nothing is checked until the value has to leave the process. */
  variant: variantType,
  /** Any QObject. A `@QObject` class, used as a type, is narrower. */
  object: asToken<object>(new ObjectType('QObject')),

  list<Item extends TypeToken>(item: Item) {
    return asToken<ValueOf<Item>[]>(new ListType(toType(item)));
  },

  set<Item extends TypeToken>(item: Item) {
    return asToken<Set<ValueOf<Item>>>(new SetType(toType(item)));
  },

  map<Key extends TypeToken, Value extends TypeToken>(key: Key, value: Value) {
    return asToken<Map<ValueOf<Key>, ValueOf<Value>>>(new MapType(toType(key), toType(value), 'QMap'));
  },

  /** Like `map`, for what is a QHash in C++. */
  hash<Key extends TypeToken, Value extends TypeToken>(key: Key, value: Value) {
    return asToken<Map<ValueOf<Key>, ValueOf<Value>>>(new MapType(toType(key), toType(value), 'QHash'));
  },

  nullable<Inner extends TypeToken>(inner: Inner) {
    return asToken<ValueOf<Inner> | null>(new MaybeType(toType<ValueOf<Inner>>(inner), null));
  },

  /** May be `undefined`. As a slot's last parameters, it may also be left out of a call. */
  optional<Inner extends TypeToken>(inner: Inner) {
    return asToken<ValueOf<Inner> | undefined>(new MaybeType(toType<ValueOf<Inner>>(inner), undefined));
  },

  /** One value of a numeric enum, a string enum or an `as const` object. */
  enum<E extends EnumObject>(values: E, names?: EnumNames) {
    return asToken<E[keyof E]>(new EnumType<E[keyof E]>(values, false, names));
  },

  /** Any combination of an enum's bits. */
  flags<E extends EnumObject>(values: E, names?: EnumNames) {
    return asToken<E[keyof E] extends bigint ? bigint : number>(
      new EnumType<EnumValue>(values, true, names) as QMetaType as QMetaType<never>,
    );
  },

  oneOf<const Choices extends readonly Literal[]>(...choices: Choices) {
    return asToken<Choices[number]>(new OneOfType(choices));
  },

  /** A type that is looked up on first use: for a class that is defined later, or refers to itself. */
  lazy<Token extends TypeToken>(token: () => Token) {
    return asToken<ValueOf<Token>>(new LazyType(token, false));
  },
};
