// A structure as its fields in order. The two hot loops are unrolled for each type, where code can be generated.
import { isObject, member, prototypeOf } from '../../support/values.js';
import type { Constraint } from '../constraint.js';
import { unrolled, type RecordType } from '../record-type.js';
import type { Codec, TryWrite } from './codec.js';
import type { StreamReader } from './reader.js';

/** Deeper values take the slow path, which reports the nesting limit if they exceed it. */
const MAX_FAST_PATH_DEPTH = 32;

const skipFastPath: TryWrite = () => false;

function tryWritingField(constraint: Constraint, { tryWrite }: Codec): TryWrite | undefined {
  // A schema must run exactly once.
  if (tryWrite === undefined || constraint.limits.validate !== undefined) return undefined;
  if (!constraint.hasRange) return tryWrite;
  return (writer, value, depth) => constraint.accept(value, false, 0) === value && tryWrite(writer, value, depth);
}

/** A test for the objects that `accept` would leave with the same fields, provided that each field is valid. */
function shapeTest(type: RecordType): (value: object) => boolean {
  const names = type.fields.map(({ name }) => name);
  return (value) => {
    const prototype = prototypeOf(value);
    if (prototype !== Object.prototype) return prototype === type.exactPrototype();
    let count = 0;
    for (const key in value) if (key !== names[count++] && !names.includes(key)) return false;
    // The slow path turns a plain object into an instance first, whose setters may change the values.
    return count === names.length && type.keepsValues();
  };
}

function tryWritingFields(type: RecordType, codecs: readonly Codec[]): TryWrite {
  const { fields } = type;
  const writes = fields.map(({ constraint }, i) => tryWritingField(constraint, codecs[i]!));
  if (writes.includes(undefined)) return skipFastPath;
  const hasShape = shapeTest(type);
  const canTry = (value: unknown, depth: number): value is object =>
    isObject(value) && depth < MAX_FAST_PATH_DEPTH && hasShape(value);
  return (
    unrolled<TryWrite>(
      type,
      writes,
      { canTry },
      (each) => `return (writer, value, depth) =>
        canTry(value, depth) ${each((i) => `&& operation${i}(writer, value[name${i}], depth + 1)`)};`,
    ) ??
    ((writer, value, depth) =>
      canTry(value, depth) && fields.every(({ name }, i) => writes[i]!(writer, member(value, name), depth + 1)))
  );
}

function readingFields(type: RecordType, codecs: readonly Codec[]): Codec<object>['read'] {
  const reads = codecs.map((codec) => codec.read);
  const read = (reader: StreamReader): object => {
    const values = reads.map((one) => one(reader));
    return reader.isExact
      ? Object.fromEntries(type.fields.map(({ name }, i) => [name, values[i]]))
      : type.build(values);
  };
  if (type.Class === undefined) return read;
  return (
    unrolled<typeof read>(
      type,
      reads,
      { type, read },
      (each) => `return (reader) => {
        if (reader.isExact) return read(reader);
        ${each((i) => `const value${i} = operation${i}(reader);`)}
        const record = type.construct();
        ${each((i) => `record[name${i}] = value${i};`)}
        return record;
      };`,
    ) ?? read
  );
}

export function fieldsCodec(type: RecordType, codecs: readonly Codec[]): Required<Codec<object>> {
  let tryWrite: TryWrite | undefined;
  return {
    write: (writer, record) => type.fields.forEach(({ name }, i) => codecs[i]!.write(writer, member(record, name))),
    // Generated on the first write, so that a peer cannot trigger compilation by sending.
    tryWrite: (writer, value, depth) => (tryWrite ??= tryWritingFields(type, codecs))(writer, value, depth),
    read: readingFields(type, codecs),
  };
}
