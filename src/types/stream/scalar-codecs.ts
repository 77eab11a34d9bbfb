// The stream form of the types whose values are primitives or bytes.
import { isObject } from '../../support/values.js';
import type { QMetaType } from '../meta-type.js';
import type { BigIntegerType, IntegerType } from '../numbers.js';
import { fromHalf, toHalf } from '../qt-math.js';
import type { Codec } from './codec.js';
import { Version } from './format.js';

const BY_NAME = new Map<string, Codec>(
  Object.entries<Codec>({
    'std::nullptr_t': { write: () => undefined, read: () => null },
    bool: {
      write: (w, value: boolean) => w.bool(value),
      read: (r) => r.bool(),
      tryWrite: (w, value) => typeof value === 'boolean' && (w.bool(value), true),
    },
    int: {
      write: (w, value: number) => w.uint32(value),
      read: (r) => r.int32(),
      tryWrite: (w, value) => typeof value === 'number' && (value | 0) === value && (w.uint32(value), true),
    },
    qfloat16: { write: (w, value: number) => w.integer(2, toHalf(value)), read: (r) => fromHalf(r.unsigned(2)) },
    // Before Qt 4.6, a stream had no precision to set.
    float: {
      write: (w, value: number) => (w.format.version < Version.Qt_4_6 ? w.float(value) : w.real(value)),
      read: (r) => (r.format.version < Version.Qt_4_6 ? r.float() : Math.fround(r.real())),
    },
    double: {
      write: (w, value: number) => w.real(value),
      read: (r) => r.real(),
      tryWrite: (w, value) => typeof value === 'number' && (w.real(value), true),
    },
    QString: {
      write: (w, value: string) => w.string(value),
      read: (r) => (r.isExact ? r.nullableString() : r.string()),
      tryWrite: (w, value) => typeof value === 'string' && (w.string(value), true),
    },
    QByteArray: {
      write: (w, value: Uint8Array) => w.byteArray(value),
      read: (r) => (r.isExact ? r.nullableByteArray() : r.byteArray()),
      tryWrite: (w, value) => value instanceof Uint8Array && (w.byteArray(value), true),
    },
  }),
);

function integerCodec(type: IntegerType | BigIntegerType): Codec {
  const size = type.sizeOf() as 1 | 2 | 4 | 8;
  const isSigned = type.min < 0;
  if (size === 8)
    return { write: (w, value: bigint) => w.int64(value), read: (r) => (isSigned ? r.int64() : r.uint64()) };
  return {
    write: (w, value: number) => w.integer(size, value),
    read: (r) => (isSigned ? r.signed(size) : r.unsigned(size)),
  };
}

/** Adds `tryWrite` to the codec of a type whose native values are primitives. */
export function primitiveCodec(type: QMetaType, codec: Codec): Codec {
  return {
    ...codec,
    tryWrite: (writer, value) =>
      !isObject(value) && Object.is(type.accept(value, false, 0), value) && (codec.write(writer, value), true),
  };
}

export function scalarCodec(type: QMetaType): Codec | undefined {
  const codec = BY_NAME.get(type.name()) ?? (type.kind === 'number' ? integerCodec(type as IntegerType) : undefined);
  return codec === undefined || codec.tryWrite !== undefined ? codec : primitiveCodec(type, codec);
}
