// A structure as its fields in order. The two hot loops are unrolled for each type, where code can be generated.
import { isObject, member, prototypeOf } from '../../support/values.js';
import type { Constraint } from '../constraint.js';
import { unrolled, type RecordType } from '../record-type.js';
import type { Codec, TryWrite } from './codec.js';
import type { StreamReader } from './reader.js';

/** Deeper values take the general path, which names the limit that they may pass. */
const MAX_TRIED_DEPTH = 32;

const refuse: TryWrite = () => false;

function tryWritingField(constraint: Constraint, { tryWrite }: Codec): TryWrite | undefined {
  // A schema must run exactly once.
  if (tryWrite === undefined || constraint.limits.validate !== undefined) return undefined;
  if (!constraint.hasRange) return tryWrite;
  return (writer, value, depth) => constraint.accept(value, false, 0) === value && tryWrite(writer, value, depth);
}

/** Tests for the objects whose fields are just what `accept` would end up with, if each is valid. */
function shapeTest(type: RecordType): (value: object) => boolean {
  const names = type.fields.map(({ name }) => name);
  return (value) => {
    const prototype = prototypeOf(value);
    if (prototype !== Object.prototype) return prototype === type.wholePrototype();
    let count = 0;
    for (const key in value) if (key !== names[count++] && !names.includes(key)) return false;
    // A plain object becomes an instance first, which may change what it is given.
    return count === names.length && type.keepsValues();
  };
}

function tryWritingFields(type: RecordType, codecs: readonly Codec[]): TryWrite {
  const { fields } = type;
  const writes = fields.map(({ constraint }, i) => tryWritingField(constraint, codecs[i]!));
  if (writes.includes(undefined)) return refuse;
  const hasShape = shapeTest(type);
  const canTry = (value: unknown, depth: number): value is object =>
    isObject(value) && depth < MAX_TRIED_DEPTH && hasShape(value);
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
    // Made on first use, so that a peer cannot have us compile by sending.
    tryWrite: (writer, value, depth) => (tryWrite ??= tryWritingFields(type, codecs))(writer, value, depth),
    read: readingFields(type, codecs),
  };
}
