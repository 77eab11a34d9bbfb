import { messageOf, QMetaError } from '../../support/error.js';
import type { QMetaType } from '../meta-type.js';
import { isValidAsRead } from '../record-type.js';
import { checked } from '../values/value.js';
import { codecFor, writeVariant, type Codec } from './codec.js';
import type { StreamReader } from './reader.js';
import type { StreamWriter } from './writer.js';

/** Runs a codec's fast path, and undoes a partial write if the value needs the slow path. */
export function tryWriting(writer: StreamWriter, { tryWrite }: Codec, value: unknown): boolean {
  const { length } = writer;
  let isWritten = false;
  try {
    return (isWritten = tryWrite?.(writer, value, writer.depth) === true);
  } finally {
    if (!isWritten) writer.length = length;
  }
}

/** Prefixes an error from writing a value with the name of that value. */
export function errorAbout(subject: string, error: unknown): unknown {
  return error instanceof QMetaError ? new QMetaError(error.code, `${subject}: ${messageOf(error)}`) : error;
}

/** Checks, writes and reads the values of one property, parameter or result. Reuse it: it caches the codec lookup. */
export class CheckedCodec<T = unknown> {
  private cachedCodec: Codec | undefined = undefined;
  private needsNoCheck: boolean | undefined = undefined;

  /** @param subject - What the value is, for errors. */
  constructor(
    readonly type: QMetaType<T>,
    private readonly subject: string,
  ) {}

  /** Checks a value and writes it. */
  write(writer: StreamWriter, value: unknown): void {
    if (!this.tryWrite(writer, value)) this.writeAccepted(writer, this.accept(value));
  }

  writeAsVariant(writer: StreamWriter, value: unknown): void {
    const accepted = this.accept(value);
    try {
      writeVariant(writer, accepted, this.type);
    } catch (error) {
      throw errorAbout(this.subject, error);
    }
  }

  /** Fast path: writes a valid value that needs no conversion. For any other, writes nothing and returns false. */
  tryWrite(writer: StreamWriter, value: unknown): boolean {
    try {
      return tryWriting(writer, this.codec(), value);
    } catch (error) {
      throw errorAbout(this.subject, error);
    }
  }

  /** Writes a value that the type has just accepted, without checking it again. */
  writeAccepted(writer: StreamWriter, accepted: unknown): void {
    try {
      this.codec().write(writer, accepted);
    } catch (error) {
      throw errorAbout(this.subject, error);
    }
  }

  /** Reads a value. Only its encoding is checked, not whether the type accepts it. */
  read(reader: StreamReader): T {
    return this.codec().read(reader) as T;
  }

  /** Reads a value and checks it. */
  readValid(reader: StreamReader): T {
    return this.isValidAsRead() ? this.read(reader) : this.accept(this.read(reader));
  }

  isValidAsRead(): boolean {
    return (this.needsNoCheck ??= isValidAsRead(this.type));
  }

  private accept(value: unknown): T {
    return checked(this.type, value, this.subject);
  }

  private codec(): Codec {
    return (this.cachedCodec ??= codecFor(this.type));
  }
}
