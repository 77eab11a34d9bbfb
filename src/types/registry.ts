import { QMetaError } from '../support/error.js';
import { shared } from '../support/shared.js';
import type { QMetaEnum } from './meta-enum.js';
import type { QMetaType } from './meta-type.js';

/** Qt 6's `QMetaType::User`. */
export const FIRST_USER_ID = 65536;

/** Qt 6's ids of the built-in types that qmeta has values for. */
const BUILTIN_IDS = new Map([
  ['bool', 1],
  ['int', 2],
  ['uint', 3],
  ['qlonglong', 4],
  ['qulonglong', 5],
  ['double', 6],
  ['QVariantMap', 8],
  ['QVariantList', 9],
  ['QString', 10],
  ['QStringList', 11],
  ['QByteArray', 12],
  ['QDateTime', 16],
  ['QVariantHash', 28],
  ['short', 33],
  ['char', 34],
  ['ushort', 36],
  ['uchar', 37],
  ['float', 38],
  ['QObject*', 39],
  ['QVariant', 41],
  ['void', 43],
  ['QByteArrayList', 49],
  ['std::nullptr_t', 51],
]);

const registry = shared('types', () => ({
  byName: new Map<string, QMetaType>(),
  userIds: new Map<string, number>(),
  enums: new WeakMap<object, QMetaEnum>(),
  flags: new WeakMap<object, QMetaEnum>(),
}));

export function builtinId(name: string): number | undefined {
  return BUILTIN_IDS.get(name);
}

/** Qt's id for a built-in type. Others get one on first use, as in Qt. */
export function idOfTypeName(name: string): number {
  const id = builtinId(name) ?? registry.userIds.get(name) ?? FIRST_USER_ID + registry.userIds.size;
  if (id >= FIRST_USER_ID) registry.userIds.set(name, id);
  return id;
}

export function typeNamed(name: string): QMetaType | undefined {
  return registry.byName.get(name);
}

/** Every copy of qmeta brings the same built-in types, and the first one's serve all. */
export function registerBuiltinType(type: QMetaType): void {
  if (!registry.byName.has(type.name())) registry.byName.set(type.name(), type);
}

export function registerType(type: QMetaType): void {
  const name = type.name();
  if (registry.byName.has(name) || BUILTIN_IDS.has(name)) {
    throw new QMetaError(
      'DUPLICATE_NAME',
      `A type named '${name}' is already registered. Give this one a name of its own: @metatype('Other').`,
    );
  }
  registry.byName.set(name, type);
}

/** The enumerator of the first class that listed this enum object. */
export function declaredEnumerator(source: object, isFlag: boolean): QMetaEnum | undefined {
  return (isFlag ? registry.flags : registry.enums).get(source);
}

export function declareEnumerator(source: object, enumerator: QMetaEnum): void {
  const declared = enumerator.isFlag() ? registry.flags : registry.enums;
  if (!declared.has(source)) declared.set(source, enumerator);
}
