// A replica's class, from what a host lists about an object.
import type { ClassRecord } from '../../../object/class-record.js';
import { RESERVED_NAMES } from '../../../object/declare/class-data.js';
import { methodData, QMetaMethod, type MethodData } from '../../../object/meta/meta-method.js';
import type { PropertyData } from '../../../object/meta/meta-property.js';
import { protocolError } from '../../../remote/errors.js';
import { createReplicaClass } from '../../../remote/replica/replica-class.js';
import { warn } from '../../../support/report.js';
import { defineHidden, describeValue, isPlainObject } from '../../../support/values.js';
import type { EnumType } from '../../../types/enum-type.js';
import type { EnumObject, QMetaEnum } from '../../../types/meta-enum.js';
import { t } from '../../../types/t.js';
import { parseSignature } from '../../../types/type-name.js';
import { listIn, USUAL_NOTIFY_NAME, type NameAndIndex, type ObjectInfo } from '../messages.js';
import { parameterType } from './parameter-types.js';

/** The `classInfo` entry that lists, as JSON, the properties without a notify signal. */
export const UNNOTIFIED = 'unnotifiedProperties';

export interface HostClass {
  readonly record: ClassRecord;
  /** The host's indices, by the names of properties and the keys of slots and signals. */
  readonly properties: ReadonlyMap<string, number>;
  readonly methods: ReadonlyMap<string, number>;
  /** Notify signals with names of their own. They come with property updates, without a subscription. */
  readonly notifyIndices: ReadonlySet<number>;
  readonly destroyedIndices: ReadonlySet<number>;
  readonly unnotified: readonly string[];
}

export function checkInfo(info: unknown): ObjectInfo {
  const isEntry = (entry: unknown, name: number): boolean =>
    Array.isArray(entry) && typeof entry[name] === 'string' && typeof entry[1 - name] === 'number';
  const { methods, signals, properties } = isPlainObject(info) ? info : ({} as Record<string, unknown>);
  const lists = [methods, signals, properties];
  if (lists.every((list, i) => Array.isArray(list) && list.every((entry) => isEntry(entry, i === 2 ? 1 : 0))))
    return info as ObjectInfo;
  throw protocolError("An object's description lacks its lists of methods, signals and properties.");
}

function enumeratorsOf({ enums }: ObjectInfo, scope: string): QMetaEnum[] {
  return Object.entries(isPlainObject(enums) ? enums : {}).flatMap(([name, entries]) => {
    try {
      return [(t.enum(entries as EnumObject, { name, scope }) as EnumType<number>).enumerator()];
    } catch {
      return []; // the enum has no keys, or values that no enum has
    }
  });
}

/** Each method once: by its signature, or by its name if a host from before Qt 5.14 lists no signature. */
function methodsOf(
  entries: readonly NameAndIndex[],
  methodType: number,
  enumerators: readonly QMetaEnum[],
): [MethodData, number][] {
  const withSignature = new Set(entries.filter(([name]) => name.includes('(')).map(([, index]) => index));
  const returns = methodType === QMetaMethod.Signal ? t.void : t.variant;
  return entries.flatMap(([text, index]): [MethodData, number][] => {
    if (!text.includes('('))
      return withSignature.has(index) ? [] : [[methodData(text, { methodType, returns, isUntyped: true }), index]];
    const signature = parseSignature(text);
    if (!signature) return [];
    const parameters = signature.parameters.map((name) => parameterType(name, enumerators));
    return [[methodData(signature.name, { methodType, returns, key: text, parameters }), index]];
  });
}

function build(className: string, info: ObjectInfo): HostClass {
  const roles = new Map<string, string>(
    [...RESERVED_NAMES, 'objectName', 'objectNameChanged', 'destroyed'].map((name) => [name, 'reserved']),
  );
  const claim = (role: string, ...names: string[]): boolean => {
    const isFree = names.every((name) => (roles.get(name) ?? role) === role);
    if (isFree) for (const name of names) roles.set(name, role);
    else
      warn(
        `The replica of ${describeValue(className)} lacks the ${role.split(' ')[0]} ${describeValue(names[0])}, whose name is taken.`,
      );
    return isFree;
  };
  const own = info.properties.filter(
    ([index, name]) => name !== 'objectName' && claim(`property ${index}`, name, `${name}Changed`),
  );
  const notifies = own.flatMap(([, , notify]): NameAndIndex[] => {
    const [name, index] = listIn(notify);
    const isOwnName = name !== USUAL_NOTIFY_NAME && typeof name === 'string' && !roles.has(name);
    return isOwnName && typeof index === 'number' ? [[name, index]] : [];
  });
  const isDestroyed = ([name]: NameAndIndex): boolean => /^destroyed(\(|$)/.test(name);
  const plain = info.signals.filter((entry) => !isDestroyed(entry));
  const keys = new Set<string>();
  const enumerators = enumeratorsOf(info, className);
  // A signal's first overload is the field with its name.
  const signals = methodsOf([...new Map(notifies), ...plain], QMetaMethod.Signal, enumerators)
    .map(
      ([data, index]) =>
        [{ ...data, key: keys.has(data.name) ? data.key : data.name }, index, keys.add(data.name)] as const,
    )
    .filter(([data]) => claim('signal', data.name));
  const slots = methodsOf(info.methods, QMetaMethod.Slot, enumerators).filter(([data]) => claim('slot', data.name));
  const unnotified = own.filter(([, , notify]) => listIn(notify).length === 0).map(([, name]) => name);

  const record = createReplicaClass([
    {
      name: className,
      isGadget: false,
      properties: own.map(([, name]): PropertyData => ({
        name,
        type: t.variant,
        options: {},
        isComputed: false,
        isUntyped: true,
      })),
      signals: signals.map(([data]) => data),
      slots: slots.map(([data]) => data),
      enumerators,
      classInfo: [[UNNOTIFIED, JSON.stringify(unnotified)]],
      interfaces: [],
    },
  ]);
  // As on the stock client's objects.
  for (const one of enumerators)
    if (!roles.has(one.name()))
      defineHidden(record.prototype, one.name(), Object.freeze(Object.fromEntries(one.entries)));
  return {
    record,
    properties: new Map(
      [...info.properties.filter(([, name]) => name === 'objectName'), ...own].map(([index, name]) => [name, index]),
    ),
    methods: new Map([...signals, ...slots].map(([{ key }, index]) => [key, index])),
    notifyIndices: new Set(notifies.map(([, index]) => index)),
    destroyedIndices: new Set(info.signals.filter(isDestroyed).map(([, index]) => index)),
    unnotified,
  };
}

/** A host names no classes, so objects with the same members share a class. */
export class HostClasses {
  private readonly byShape = new Map<string, HostClass>();

  of(className: string, info: ObjectInfo): HostClass {
    const shape = JSON.stringify([
      className,
      { ...info, properties: info.properties.map((entry) => entry.slice(0, 3)) },
    ]);
    if (!this.byShape.has(shape)) this.byShape.set(shape, build(className, info));
    return this.byShape.get(shape)!;
  }
}
