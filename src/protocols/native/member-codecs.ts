import type { QMetaMethod } from '../../object/meta/meta-method.js';
import type { QMetaObject } from '../../object/meta/meta-object.js';
import { protocolError } from '../../remote/errors.js';
import { resultSubject, resultType, sharedMembers, type SharedMembers } from '../../remote/members.js';
import { acceptedOrThrow } from '../../types/refusal.js';
import { CheckedCodec } from '../../types/stream/checked-codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import type { StreamWriter } from '../../types/stream/writer.js';
import { t } from '../../types/t.js';

/** A class's shared members, each with its codec. Frames name a member by its index. */
export interface MemberCodecs extends SharedMembers {
  readonly propertyCodecs: readonly CheckedCodec[];
  readonly methodCodecs: readonly MethodCodec[];
}

const cache = new WeakMap<QMetaObject, MemberCodecs>();

export function codecsOf(metaObject: QMetaObject): MemberCodecs {
  if (!cache.has(metaObject)) {
    const { properties, methods, indices } = sharedMembers(metaObject);
    const propertyCodecs = properties.map(({ data, subject }) => new CheckedCodec(data.type, subject));
    const methodCodecs = methods.map((method) => new MethodCodec(method));
    cache.set(metaObject, { properties, methods, indices, propertyCodecs, methodCodecs });
  }
  return cache.get(metaObject)!;
}

function resultCodec(method: QMetaMethod): CheckedCodec {
  return new CheckedCodec(resultType(method), resultSubject(method));
}

const variantWriters = new WeakMap<QMetaMethod, MethodCodec['writeResult']>();

/** For a call by name, whose caller does not know the result's type. */
export function variantResultWriter(method: QMetaMethod): MethodCodec['writeResult'] {
  if (!variantWriters.has(method)) {
    const codec = resultCodec(method);
    variantWriters.set(method, (writer, value) => codec.writeAsVariant(writer, value));
  }
  return variantWriters.get(method)!;
}

export function readIndex(reader: StreamReader, members: readonly unknown[]): number {
  const index = reader.uint32();
  if (index >= members.length) throw protocolError(`There is no member ${index}.`);
  return index;
}

/**
 * Encodes one method's arguments and result. Arguments are a count, then each value in its declared type. An untyped
 * method's further arguments are variants.
 */
export class MethodCodec {
  private readonly parameters: readonly CheckedCodec[];
  private readonly result: CheckedCodec;
  private areValidAsRead: boolean | undefined = undefined;

  constructor(readonly method: QMetaMethod) {
    this.parameters = method.data.parameters.map((type, i) => new CheckedCodec(type, this.subjectOf(i)));
    this.result = resultCodec(method);
  }

  /** For a signal, whose arguments nothing has checked. */
  writeArguments(writer: StreamWriter, args: readonly unknown[]): void {
    writer.uint32(args.length);
    for (let i = 0; i < args.length; i++) this.parameter(i).write(writer, args[i]);
  }

  /** For arguments that `acceptArguments` has just returned. */
  writeAcceptedArguments(writer: StreamWriter, args: readonly unknown[]): void {
    writer.uint32(args.length);
    for (let i = 0; i < args.length; i++) this.parameter(i).writeAccepted(writer, args[i]);
  }

  /** Fast path: writes arguments that need no conversion. For other arguments, writes nothing and returns false. */
  tryWritingArguments(writer: StreamWriter, args: readonly unknown[]): boolean {
    const { parameters } = this;
    if (args.length !== parameters.length) return false;
    const { length } = writer;
    writer.uint32(args.length);
    for (let i = 0; i < args.length; i++) {
      if (args[i] !== undefined && parameters[i]!.tryWrite(writer, args[i])) continue;
      writer.length = length;
      return false;
    }
    return true;
  }

  /** Throws unless the method accepts the arguments. */
  readArguments(reader: StreamReader): unknown[] {
    const args: unknown[] = [];
    const count = reader.uint32();
    for (let i = 0; i < count; i++) args.push(this.parameter(i).read(reader));
    this.areValidAsRead ??= this.parameters.every((parameter) => parameter.isValidAsRead());
    if (this.areValidAsRead && count === this.parameters.length && args[count - 1] !== undefined) return args;
    return acceptedOrThrow(this.method.acceptArguments(args), this.method.subject);
  }

  readonly writeResult = (writer: StreamWriter, value: unknown): void => this.result.write(writer, value);

  readonly readResult = (reader: StreamReader): unknown => this.result.readValid(reader);

  private parameter(index: number): CheckedCodec {
    return this.parameters[index] ?? new CheckedCodec(t.variant, this.subjectOf(index));
  }

  private subjectOf(index: number): string {
    return `Argument ${index + 1} of ${this.method.subject}`;
  }
}
