import { QMetaError } from '../../support/error.js';
import { brand } from '../../support/shared.js';
import { describeValue, INSPECT } from '../../support/values.js';
import type { ByteClass, StringClass } from '../../text/shared/inputs.js';
import type { TypeToken, ValueOf } from '../meta-type.js';
import { acceptedOrThrow } from '../refusal.js';
import { t } from '../t.js';
import type { QDateTime } from '../values/date-time.js';
import { checked, checkedBytes } from '../values/value.js';
import { store, storedDefault } from '../variant/store.js';
import { toNative } from '../variant/to-native.js';
import { formOf, TypedValue } from '../variant/typed-value.js';
import { QVariant } from '../variant/variant.js';
import { requireType } from '../wrappers.js';
import { tryWriting } from './checked-codec.js';
import { codecFor, withExactness } from './codec.js';
import { QT_FORMAT } from './format.js';
import { corruptData, StreamReader } from './reader.js';
import { StreamSettings } from './settings.js';
import { UnknownIdError } from './variant-header.js';
import { StreamWriter } from './writer.js';

/** A writer's memory is shared with other streams and with messages. JSON and clones leave a symbol out. */
const WRITER = Symbol('writer');

/**
 * Reads and writes Qt's binary format. It works like a pipe: writes go on the end, and reads take from the front.
 * A read or write that fails throws, and leaves the data as it was.
 */
export class QDataStream extends StreamSettings {
  static {
    brand(this, 'QDataStream');
  }

  /** Values of `status()`. */
  static readonly Ok = 0;
  static readonly ReadPastEnd = 1;
  static readonly ReadCorruptData = 2;

  /** @internal */
  private [WRITER] = new StreamWriter(QT_FORMAT);
  /** For the stream that is passed to a class's `save` or `load`: the enclosing stream's writer or reader. */
  private outer: StreamReader | StreamWriter | undefined;
  private position = 0;
  private failure: QMetaError | undefined;
  private transactions = 0;
  private transactionStart = 0;

  /** @param data - What there is to read. It is copied. */
  constructor(data?: ArrayBufferView | ArrayBuffer | ByteClass) {
    super();
    if (data !== undefined) this.addData(data);
  }

  /** Runs a class's `save` or `load`. Settings that the operator changes last until it returns. @internal */
  static runOperator<T>(outer: StreamReader | StreamWriter, operator: (stream: QDataStream) => T): T {
    const stream = new QDataStream();
    const { format } = outer;
    [stream.outer, stream.format] = [outer, format];
    if (outer instanceof StreamWriter) stream[WRITER] = outer;
    try {
      const result = operator(stream);
      if (stream.failure !== undefined) throw stream.failure;
      return result;
    } finally {
      outer.format = format;
    }
  }

  /** A copy of the bytes that have not been read. */
  data(): Uint8Array {
    return this[WRITER].slice(this.position);
  }

  /** Appends input that has arrived. If a read has run out of data, it can now be tried again. */
  addData(data: ArrayBufferView | ArrayBuffer | ByteClass): void {
    if (this.transactions === 0 && this.status() === QDataStream.ReadPastEnd) this.resetStatus();
    if (this.transactions === 0 && this.position > this.bytesAvailable()) {
      const unread = this.data();
      [this[WRITER], this.position] = [new StreamWriter(this.format), 0];
      this[WRITER].raw(unread);
    }
    this.writeRawData(data);
  }

  bytesAvailable(): number {
    return this.outer instanceof StreamReader ? this.outer.remaining : this[WRITER].length - this.position;
  }

  atEnd(): boolean {
    return this.bytesAvailable() === 0;
  }

  /** Qt's `<<`. With `t.variant`, the value goes in a QVariant. `null` is Qt's null QString or QByteArray. */
  write<Token extends TypeToken>(type: Token, value: Writable<ValueOf<Token>>): this {
    const known = requireType(type, 'QDataStream.write()');
    return this.writing((writer) => {
      const codec = codecFor(known);
      if (!tryWriting(writer, codec, value))
        codec.write(writer, acceptedOrThrow(store(known, value), `The ${known.name()} to write`));
    });
  }

  /** Writes the bytes with no length before them. */
  writeRawData(data: ArrayBufferView | ArrayBuffer | ByteClass): this {
    this[WRITER].raw(data instanceof Uint8Array ? data : checkedBytes(data, "A QDataStream's data"));
    return this;
  }

  /** Qt's `>>`. With `t.variant` it gives what the QVariant holds, and with `QVariant` the variant itself. */
  read<Token extends TypeToken>(type: Token): ValueOf<Token> {
    const known = requireType<ValueOf<Token>>(type, 'QDataStream.read()');
    const fallback = (): unknown => toNative(known, storedDefault(known));
    return this.reading((reader) => codecFor(known).read(reader), fallback) as ValueOf<Token>;
  }

  /** Reads a bare value into a QVariant, which keeps what a native value loses: null strings, offsets, inner types. */
  readAsVariant(type: TypeToken): QVariant {
    const known = requireType(type, 'QDataStream.readAsVariant()');
    const read = (reader: StreamReader): QVariant => {
      const data = withExactness(reader, true, () => codecFor(known).read(reader));
      return new QVariant(formOf(known) === 'variant' ? data : new TypedValue(known, data));
    };
    return this.reading(read, () => new QVariant());
  }

  /** Exactly that many bytes. */
  readRawData(size: number): Uint8Array;
  /** Fills `target` and returns it, which saves allocating a new array. */
  readRawData<Target extends Uint8Array>(target: Target): Target;
  readRawData(wanted: number | Uint8Array): Uint8Array {
    if (wanted instanceof Uint8Array) {
      return this.reading(
        (reader) => reader.fill(wanted),
        () => wanted,
      );
    }
    const count = checked(t.uint, wanted, 'A number of bytes');
    return this.reading(
      (reader) => reader.raw(count),
      () => new Uint8Array(),
    );
  }

  skipRawData(size: number): void {
    const count = checked(t.uint, size, 'A number of bytes');
    this.reading(
      (reader) => reader.take(count),
      () => 0,
    );
  }

  /** Until it is reset, a status other than `Ok` makes each read fail as the first one did. */
  status(): 0 | 1 | 2 {
    if (this.failure === undefined) return QDataStream.Ok;
    return this.failure.code === 'READ_PAST_END' ? QDataStream.ReadPastEnd : QDataStream.ReadCorruptData;
  }

  /** For a `load` operator that meets a value that makes no sense. As in Qt, the first failure stays. */
  setStatus(status: 0 | 1 | 2): void {
    checked(t.oneOf(0, 1, 2), status, "A QDataStream's status");
    if (status === QDataStream.ReadPastEnd) this.failure ??= new QMetaError('READ_PAST_END', 'The data is cut short.');
    if (status === QDataStream.ReadCorruptData) this.failure ??= corruptData('its reader has said so');
  }

  resetStatus(): void {
    this.failure = undefined;
  }

  /**
   * Until the transaction ends, a read that runs out of data gives a default value in place of throwing.
   * Transactions nest, and the outermost one decides.
   */
  startTransaction(): void {
    if (this.transactions++ > 0) return;
    this.transactionStart = this.position;
    this.resetStatus();
  }

  /** @returns Whether all was read. If the data ran out, the stream is back at the start of the transaction. */
  commitTransaction(): boolean {
    this.endTransaction('commitTransaction');
    return this.failure === undefined;
  }

  /** Goes back to the start of the transaction, to wait for more data. */
  rollbackTransaction(): void {
    if (this.transactions > 0) this.setStatus(QDataStream.ReadPastEnd);
    this.endTransaction('rollbackTransaction');
  }

  /** Marks the data as corrupt. What was read stays read. */
  abortTransaction(): void {
    if (this.transactions > 0) this.failure = corruptData('its reader has aborted a transaction');
    this.endTransaction('abortTransaction');
  }

  isDeviceTransactionStarted(): boolean {
    return this.transactions > 0;
  }

  /** @internal */
  [INSPECT](_: number, options: object, inspect: (value: unknown, options: object) => string): string {
    return `QDataStream ${inspect(this.data(), options)}`;
  }

  private endTransaction(caller: string): void {
    if (this.transactions === 0)
      throw new QMetaError('INVALID_ARGUMENT', `${caller}() needs startTransaction() first.`);
    if (--this.transactions === 0 && this.status() === QDataStream.ReadPastEnd) this.position = this.transactionStart;
  }

  private writing(write: (writer: StreamWriter) => void): this {
    const writer = this[WRITER];
    const { length } = writer;
    writer.format = this.format;
    try {
      write(writer);
    } catch (error) {
      if (this.outer === undefined) writer.rewind(length);
      throw error;
    }
    return this;
  }

  private reading<T>(read: (reader: StreamReader) => T, fallback: () => T): T {
    if (this.outer instanceof StreamReader) return read(Object.assign(this.outer, { format: this.format }));
    try {
      if (this.failure !== undefined) throw this.failure;
      const { start, length } = this[WRITER];
      const reader = new StreamReader(this[WRITER], start + this.position, start + length, this.format);
      const value = read(reader);
      this.position = reader.position - start;
      return value;
    } catch (error) {
      if (error instanceof UnknownIdError) throw error;
      this.failure ??=
        error instanceof QMetaError ? error : corruptData(`a load operator threw ${describeValue(error)}`);
      if (this.transactions > 0 && this.status() === QDataStream.ReadPastEnd) return fallback();
      throw error;
    }
  }
}

/** What `write` takes for a `T`. */
type Writable<T> = T | QVariant | OtherForms<T>;

type OtherForms<T> = T extends string | Uint8Array
  ? null | (T extends string ? StringClass : ByteClass)
  : T extends Date | QDateTime
    ? Date | QDateTime
    : T extends bigint
      ? number
      : T extends (infer Item)[] | Set<infer Item>
        ? readonly Writable<Item>[] | ReadonlySet<Writable<Item>> | (ArrayBufferView & Iterable<Item>)
        : T extends Map<infer Key, infer Mapped>
          ? | ReadonlyMap<Writable<Key>, Writable<Mapped>>
            | (Key extends string ? Readonly<Record<Key, Writable<Mapped>>> : never)
          : never;
