// One of our classes, laid out as Qt's host would list it.
import { QMetaMethod } from '../../../object/meta/meta-method.js';
import type { QMetaObject } from '../../../object/meta/meta-object.js';
import type { QMetaProperty } from '../../../object/meta/meta-property.js';
import { warnOfUntypedMembers } from '../../../remote/exposure.js';
import { sharedMembers } from '../../../remote/members.js';
import { USUAL_NOTIFY_NAME, type NameAndIndex, type Notify, type ObjectInfo } from '../messages.js';

export const DESTROYED_INDEX = 0;
/** Qt's QObject has this slot where ours has none, so later indices are one higher. */
export const DELETE_LATER_INDEX = 3;

export interface ClassInfo {
  readonly listing: Omit<ObjectInfo, 'properties'>;
  /** In the order of their indices. */
  readonly properties: ReadonlyMap<number, { property: QMetaProperty; notify: Notify }>;
  readonly methods: ReadonlyMap<number, QMetaMethod>;
  /** Equal for two classes that a client cannot tell apart. */
  readonly shape: string;
}

function indexOf(method: QMetaMethod): number {
  return method.methodIndex() + (method.methodIndex() < DELETE_LATER_INDEX ? 0 : 1);
}

/** As with default arguments in C++, there is one for each number of arguments. */
function signaturesOf({ data: { name, parameters, required } }: QMetaMethod): string[] {
  const types = parameters.map((type, i) => (i < required ? type : type.parts()[0]!).spelling());
  return Array.from(
    { length: types.length - required + 1 },
    (_, left) => `${name}(${types.slice(0, types.length - left).join()})`,
  );
}

/** The first method with a name keeps it. */
function list(builtIn: NameAndIndex[], methods: readonly QMetaMethod[]): NameAndIndex[] {
  const all = methods.flatMap((method) =>
    [method.name(), ...signaturesOf(method)].map((name) => [name, indexOf(method)] as const),
  );
  const own = all.filter(([name], i) => all.findIndex(([other]) => other === name) === i);
  return [...builtIn.filter(([name]) => !own.some(([other]) => other === name)), ...own];
}

function describe(metaObject: QMetaObject): ClassInfo {
  warnOfUntypedMembers(metaObject);
  const members = sharedMembers(metaObject);
  const enums = metaObject.enumerators.map((one) => {
    const entries = one.entries.map(
      ([key, value]) => [key, typeof value === 'bigint' ? Number(value) : value] as const,
    );
    return [one.name(), Object.fromEntries(entries)] as const;
  });
  const ofType = (type: number): QMetaMethod[] => members.methods.filter((method) => method.methodType() === type);
  const listing = {
    signals: list(
      [
        ['destroyed', DESTROYED_INDEX],
        ['destroyed(QObject*)', DESTROYED_INDEX],
        ['destroyed()', 1],
      ],
      ofType(QMetaMethod.Signal),
    ),
    methods: list(
      [
        ['deleteLater', DELETE_LATER_INDEX],
        ['deleteLater()', DELETE_LATER_INDEX],
      ],
      ofType(QMetaMethod.Slot),
    ),
    ...(enums.length > 0 && { enums: Object.fromEntries(enums) }),
  };
  const properties = new Map(
    members.properties.map((property) => {
      const notify: Notify = property.isConstant() ? [] : [USUAL_NOTIFY_NAME, indexOf(property.notifySignal())];
      return [property.propertyIndex(), { property, notify }];
    }),
  );
  const shape = JSON.stringify([
    listing,
    [...properties].map(([index, { property, notify }]) => [index, property.name(), notify]),
  ]);
  return { listing, properties, methods: new Map(members.methods.map((method) => [indexOf(method), method])), shape };
}

const known = new WeakMap<QMetaObject, ClassInfo>();

export function classInfoOf(metaObject: QMetaObject): ClassInfo {
  if (!known.has(metaObject)) known.set(metaObject, describe(metaObject));
  return known.get(metaObject)!;
}
