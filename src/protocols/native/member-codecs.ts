import type { QMetaMethod } from '../../object/meta/meta-method.js';
import { acceptedOrThrow } from '../../types/refusal.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { CheckedCodec } from '../../types/stream/checked-codec.js';
import type { StreamWriter } from '../../types/stream/writer.js';
import { t } from '../../types/t.js';
import { resultPlace } from '../../remote/exposure.js';

/**
 * How the arguments and the result of one method travel. Arguments are a count, then each in its declared type. Those
 * that an untyped method has beyond these are variants.
 */
export class MethodCodec {
  private readonly parameters: readonly CheckedCodec[];
  private readonly result: CheckedCodec;
  private areValidAsRead: boolean | undefined = undefined;

  constructor(readonly method: QMetaMethod) {
    this.parameters = method.data.parameters.map((type, i) => new CheckedCodec(type, this.subjectOf(i)));
    this.result = resultPlace(method);
  }

  /** For a signal, whose arguments nothing has checked. */
  writeArguments(writer: StreamWriter, args: readonly unknown[]): void {
    writer.uint32(args.length);
    for (let i = 0; i < args.length; i++) this.parameter(i).write(writer, args[i]);
  }

  /** For what `acceptArguments` has just made. */
  writeAcceptedArguments(writer: StreamWriter, args: readonly unknown[]): void {
    writer.uint32(args.length);
    for (let i = 0; i < args.length; i++) this.parameter(i).writeAccepted(writer, args[i]);
  }

  /** Writes arguments that `acceptArguments` would leave as they are, and for others does nothing and gives false. */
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

  /** Throws unless the method takes them. */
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
