// Finds the type of a name, an id or a value.
import { QMetaError } from '../../support/error.js';
import { describeValue, isPlainObject } from '../../support/values.js';
import { isTextValue, UNITS } from '../../text/protocol.js';
import { typeOfInstance, typeOfToken } from '../class-type.js';
import type { QMetaType } from '../meta-type.js';
import { BUILTIN_IDS, registry, userTypeNamed, type PeerTypes } from '../registry.js';
import { t } from '../t.js';
import { normalizedType, parseSignature, registeredName } from '../type-name.js';
import { QRegularExpression } from '../values/regular-expression.js';
import { QUrl } from '../values/url.js';
import {
  builtinTypes,
  halfType,
  hasTextKeys,
  nullType,
  variantHashType,
  variantListType,
  variantMapType,
} from './builtin-types.js';

const MAX_TYPE_NAME = 512;
const MAX_TEMPLATES = 16;

const TEMPLATES = new Map<string, (...parts: QMetaType[]) => QMetaType>([
  ['QList', (item) => t.list(item)],
  ['QSet', (item) => t.set(item)],
  ['std::optional', (inner) => t.optional(inner)],
  ['QMap', (key, value) => t.map(key, value)],
  ['QHash', (key, value) => t.hash(key, value)],
]);

function typeRegisteredAs(name: string, peerTypes: PeerTypes | undefined): QMetaType | undefined {
  const registered = registeredName(name);
  return peerTypes?.get(registered) ?? builtinTypes.get(registered) ?? userTypeNamed(registered);
}

/** Looks a name up among the peer's types, then the registered types, then as a Qt container of such types. */
export function findType(given: string, peerTypes?: PeerTypes): QMetaType | undefined {
  if (given.length > MAX_TYPE_NAME || given.split('<').length > MAX_TEMPLATES + 1) return undefined;
  // Qt knows QVariantPair by this name only inside a template.
  if (given === 'std::pair<QVariant,QVariant>') return undefined;
  const known = typeRegisteredAs(given, peerTypes) ?? typeRegisteredAs(normalizedType(given), peerTypes);
  if (known !== undefined) return known;
  const [, template = '', inside] = /^([\w:]+)<(.+)>$/.exec(normalizedType(given)) ?? [];
  const make = TEMPLATES.get(template);
  const parts = make && parseSignature(`f(${inside})`)?.parameters.map((part) => findType(part, peerTypes));
  if (parts?.length !== make?.length || parts?.some((part) => part === undefined || part.kind === 'void'))
    return undefined;
  return make?.(...(parts as QMetaType[]));
}

/** Like `findType`, for a name in a stream. Throws if the name is unknown. */
export function typeWithName(name: string, peerTypes?: PeerTypes): QMetaType {
  const type = findType(name, peerTypes) ?? (name === halfType.name() ? halfType : undefined);
  if (type !== undefined && type.kind !== 'void') return type;
  const fix = 'Declare it with @metatype, or register it with qRegisterMetaType().';
  throw new QMetaError('UNKNOWN_TYPE', `The type ${describeValue(name)} is not known here. ${fix}`);
}

const BY_ID = new Map([...BUILTIN_IDS].map(([name, id]) => [id, builtinTypes.get(name) ?? halfType]));

export function builtinTypeWithId(id: number): QMetaType | undefined {
  return BY_ID.get(id);
}

export function typeWithId(id: number): QMetaType | undefined {
  const name = BY_ID.has(id) ? undefined : [...registry.userIds].find(([, own]) => own === id)?.[0];
  return name === undefined ? BY_ID.get(id) : findType(name);
}

const TYPED_ARRAY_ITEMS = new Map<string, QMetaType>([
  ['Int8Array', builtinTypes.get('signed char')!],
  ['Uint8Array', t.uchar],
  ['Uint8ClampedArray', t.uchar],
  ['Int16Array', t.short],
  ['Uint16Array', t.ushort],
  ['Int32Array', t.int],
  ['Uint32Array', t.uint],
  ['BigInt64Array', t.int64],
  ['BigUint64Array', t.uint64],
  ['Float32Array', t.float],
  ['Float64Array', t.double],
]);

export function typedArrayItem(value: unknown): QMetaType | undefined {
  return ArrayBuffer.isView(value) ? TYPED_ARRAY_ITEMS.get((value as Uint8Array)[Symbol.toStringTag]) : undefined;
}

const typedArrayLists = new Map([...TYPED_ARRAY_ITEMS.values()].map((item) => [item, t.list(item)]));
const setType = t.set(t.variant);
const mapType = t.map(t.variant, t.variant);

/** The type that a native value has inside a QVariant. */
export function inferType(value: unknown): QMetaType | undefined {
  switch (typeof value) {
    case 'boolean':
      return t.bool;
    case 'number':
      return Object.is(value | 0, value) ? t.int : t.double;
    case 'bigint':
      return value < 2n ** 63n ? t.int64 : t.uint64;
    case 'string':
      return t.string;
  }
  if (value === null) return nullType;
  if (isPlainObject(value)) return variantMapType;
  const declared = typeOfInstance(value);
  if (declared !== undefined) return declared;
  if (isTextValue(value)) return inferType(value[UNITS]());
  if (Array.isArray(value)) return variantListType;
  if (value instanceof Uint8Array) return t.bytes;
  if (value instanceof Date) return t.dateTime;
  if (value instanceof Set) return setType;
  if (value instanceof Map) return hasTextKeys(value) ? variantHashType : mapType;
  if (value instanceof URL || value instanceof RegExp)
    return typeOfToken(value instanceof URL ? QUrl : QRegularExpression);
  return typedArrayLists.get(typedArrayItem(value)!);
}
