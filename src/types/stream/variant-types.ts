// Which type a native value has inside a QVariant, and which type a QVariant's id or name stands for.
import { QMetaError } from '../../support/error.js';
import { describeValue, isPlainObject } from '../../support/values.js';
import { typeOfInstance } from '../class-type.js';
import { QMetaType } from '../meta-type.js';
import { mismatch, type Refusal } from '../refusal.js';
import { typeNamed } from '../registry.js';
import { t } from '../t.js';
import { parseSignature } from '../type-name.js';
import { unwrapped } from '../wrappers.js';

const MAX_TYPE_NAME = 512;

/** A type that exists only inside variants, so that nothing is ever checked against it. */
class VariantOnlyType extends QMetaType {
  constructor(
    readonly kind: 'null' | 'map',
    private readonly typeName: string,
  ) {
    super();
  }

  name(): string {
    return this.typeName;
  }

  accept(value: unknown): Refusal {
    return mismatch('declared with a token from t', value);
  }

  override parts(): QMetaType[] {
    return this.kind === 'map' ? [t.string, t.variant] : [];
  }
}

const nullType = new VariantOnlyType('null', 'std::nullptr_t');
/** A plain object is a QVariantMap and a `Map` with string keys a QVariantHash, so each comes back as it went. */
export const plainObjectType: QMetaType = new VariantOnlyType('map', 'QVariantMap');
const hashType = new VariantOnlyType('map', 'QVariantHash');
const listType = t.list(t.variant);
const setType = t.set(t.variant);
const mapType = t.map(t.variant, t.variant);

const BY_ID = new Map<number, QMetaType>(
  [...Object.values(t), nullType, plainObjectType, hashType, listType, t.list(t.string), t.list(t.bytes)]
    .filter((token) => token instanceof QMetaType)
    .filter(({ kind }) => kind !== 'void' && kind !== 'object')
    .map((type) => [type.id(), type]),
);

function inferType(value: unknown): QMetaType | undefined {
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
  if (Array.isArray(value)) return listType;
  if (isPlainObject(value)) return plainObjectType;
  if (value instanceof Uint8Array) return t.bytes;
  if (value instanceof Date) return t.dateTime;
  if (value instanceof Set) return setType;
  if (value instanceof Map) return [...value.keys()].every((key) => typeof key === 'string') ? hashType : mapType;
  const type = typeOfInstance(value);
  return type?.kind === 'record' ? type : undefined;
}

/** The type to store a value as: the declared one if that tells more than the value does. */
export function storedType(value: unknown, declared?: QMetaType): QMetaType {
  const known = declared === undefined || value === null ? undefined : unwrapped(declared);
  const type =
    known === undefined || known.kind === 'variant' || known.name() === 'QVariantMap' ? inferType(value) : known;
  if (type !== undefined) return type;
  const fix =
    typeOfInstance(value) === undefined
      ? 'Send plain data, or add @metatype to its class.'
      : 'A QObject does not travel as a value: publish it.';
  throw new QMetaError('NOT_SERIALIZABLE', `Cannot send ${describeValue(value)}. ${fix}`);
}

export function typeWithId(id: number): QMetaType {
  const type = BY_ID.get(id);
  if (type !== undefined) return type;
  throw new QMetaError('UNKNOWN_TYPE', `A QVariant holds Qt's type ${id}, which qmeta cannot read.`);
}

function findType(name: string, peerTypes: ReadonlyMap<string, QMetaType> | undefined): QMetaType | undefined {
  const known = peerTypes?.get(name) ?? typeNamed(name);
  if (known !== undefined) return known.kind === 'void' || known.kind === 'object' ? undefined : known;
  const [, template, inside] = /^(QList|QSet|QMap|QHash)<(.+)>$/.exec(name) ?? [];
  const parts = parseSignature(`f(${inside})`)?.parameters ?? [];
  const isMap = template === 'QMap' || template === 'QHash';
  if (template === undefined || parts.length !== (isMap ? 2 : 1)) return undefined;
  const [first, second] = parts.map((part) => typeWithName(part, peerTypes)) as [QMetaType, QMetaType];
  return isMap ? t.map(first, second) : template === 'QSet' ? t.set(first) : t.list(first);
}

/** What the peer has defined, else a registered type, else a Qt container of such types. */
export function typeWithName(name: string, peerTypes?: ReadonlyMap<string, QMetaType>): QMetaType {
  const type = name.length > MAX_TYPE_NAME ? undefined : findType(name, peerTypes);
  if (type !== undefined) return type;
  throw new QMetaError('UNKNOWN_TYPE', `The type ${describeValue(name)} is not known here. Declare it with @metatype.`);
}
