// A qmeta class, laid out as Qt's host would list it.
import { QMetaMethod } from '../../../object/meta/meta-method.js';
import type { QMetaObject } from '../../../object/meta/meta-object.js';
import type { QMetaProperty } from '../../../object/meta/meta-property.js';
import { sharedMembers, warnOfUntypedMembers } from '../../../remote/members.js';
import { USUAL_NOTIFY_NAME, type NameAndIndex, type Notify, type ObjectInfo } from '../messages.js';

export const DESTROYED_INDEX = 0;
/** Qt's QObject has this slot where qmeta's has none, so later indices are one higher. */
export const DELETE_LATER_INDEX = 3;

export interface PropertyInfo {
  readonly property: QMetaProperty;
  readonly qtIndex: number;
  readonly notify: Notify;
}

export interface ClassInfo {
  readonly listing: Omit<ObjectInfo, 'properties'>;
  /** In the order of `sharedMembers`. */
  readonly properties: readonly PropertyInfo[];
  /** A property's index in `properties`, by its `qtIndex`. */
  readonly propertyIndices: ReadonlyMap<number, number>;
  readonly methods: ReadonlyMap<number, QMetaMethod>;
  /** Equal for two classes that a client cannot tell apart. */
  readonly shape: string;
}

export function methodIndexOf(method: QMetaMethod): number {
  return method.methodIndex() + (method.methodIndex() < DELETE_LATER_INDEX ? 0 : 1);
}

/** As with default arguments in C++, there is a signature for each number of arguments. */
function signaturesOf({ data: { name, parameters, required } }: QMetaMethod): string[] {
  const types = parameters.map((type, i) => (i < required ? type : type.parts()[0]!).spelling());
  return Array.from(
    { length: types.length - required + 1 },
    (_, left) => `${name}(${types.slice(0, types.length - left).join()})`,
  );
}

/** Of several methods with one name, the first is listed under that name. */
function list(builtIn: NameAndIndex[], methods: readonly QMetaMethod[]): NameAndIndex[] {
  const all = methods.flatMap((method) =>
    [method.name(), ...signaturesOf(method)].map((name) => [name, methodIndexOf(method)] as const),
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
  const properties = members.properties.map((property): PropertyInfo => {
    const notify: Notify = property.isConstant() ? [] : [USUAL_NOTIFY_NAME, methodIndexOf(property.notifySignal())];
    return { property, qtIndex: property.propertyIndex(), notify };
  });
  const shape = JSON.stringify([listing, properties.map((one) => ({ ...one, property: one.property.name() }))]);
  return {
    listing,
    properties,
    propertyIndices: new Map(properties.map(({ qtIndex }, index) => [qtIndex, index])),
    methods: new Map(members.methods.map((method) => [methodIndexOf(method), method])),
    shape,
  };
}

const cache = new WeakMap<QMetaObject, ClassInfo>();

export function classInfoOf(metaObject: QMetaObject): ClassInfo {
  if (!cache.has(metaObject)) cache.set(metaObject, describe(metaObject));
  return cache.get(metaObject)!;
}
