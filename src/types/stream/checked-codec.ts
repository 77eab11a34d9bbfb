import { messageOf, QMetaError } from '../../support/error.js';
import type { QMetaType } from '../meta-type.js';
import { isValidAsRead } from '../record-type.js';
import { acceptedOrThrow } from '../refusal.js';
import { codecFor, tryWriting, writeVariant, type Codec } from './codec.js';
import type { StreamReader } from './reader.js';
import type { StreamWriter } from './writer.js';

/** An error from writing a value, made to say which value that was. */
export function errorAbout(subject: string, error: unknown): unknown {
  return error instanceof QMetaError ? new QMetaError(error.code, `${subject}: ${messageOf(error)}`) : error;
}

/** A place for values of one type, such as a parameter. Keep one to spare each value the search for its codec. */
export class CheckedCodec<T = unknown> {
  private found: Codec | undefined = undefined;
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

  /** Writes a valid value that needs no conversion, and for any other does nothing and gives false. */
  tryWrite(writer: StreamWriter, value: unknown): boolean {
    try {
      return tryWriting(writer, this.codec(), value);
    } catch (error) {
      throw errorAbout(this.subject, error);
    }
  }

  /** For what the type has just accepted. */
  writeAccepted(writer: StreamWriter, accepted: unknown): void {
    try {
      this.codec().write(writer, accepted);
    } catch (error) {
      throw errorAbout(this.subject, error);
    }
  }

  /** Only the form is checked. */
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
    return acceptedOrThrow(this.type.accept(value, false, 0), this.subject);
  }

  private codec(): Codec {
    return (this.found ??= codecFor(this.type));
  }
}
