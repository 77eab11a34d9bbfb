import { QMetaType } from './meta-type.js';
import { BigIntegerType, DoubleType, FloatType, IntegerType } from './numbers.js';
import { mismatch, type Refusal } from './refusal.js';

class VoidType extends QMetaType<void> {
  readonly kind = 'void';

  name(): string {
    return 'void';
  }

  accept(value: unknown): undefined | Refusal {
    return value === undefined ? value : mismatch('undefined (void)', value);
  }
}

class BoolType extends QMetaType<boolean> {
  readonly kind = 'bool';

  name(): string {
    return 'bool';
  }

  accept(value: unknown, convert: boolean): boolean | Refusal {
    if (typeof value === 'boolean') return value;
    if (convert && (value === 1 || value === 'true')) return true;
    if (convert && (value === 0 || value === 'false')) return false;
    return mismatch('a boolean (bool)', value);
  }

  override defaultValue(): boolean {
    return false;
  }
}

function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

class StringType extends QMetaType<string> {
  readonly kind = 'string';

  name(): string {
    return 'QString';
  }

  accept(value: unknown, convert: boolean): string | Refusal {
    if (typeof value === 'string') return value;
    if (convert && (typeof value === 'bigint' || typeof value === 'boolean' || Number.isFinite(value))) {
      return String(value);
    }
    const text = convert && value instanceof Uint8Array ? decodeUtf8(value) : undefined;
    return text ?? mismatch('a string (QString)', value);
  }

  override defaultValue(): string {
    return '';
  }
}

class BytesType extends QMetaType<Uint8Array> {
  readonly kind = 'bytes';

  name(): string {
    return 'QByteArray';
  }

  accept(value: unknown, convert: boolean): Uint8Array | Refusal {
    if (value instanceof Uint8Array) return value;
    // A lone surrogate has no UTF-8 form.
    if (convert && typeof value === 'string' && !/\p{Surrogate}/u.test(value)) return new TextEncoder().encode(value);
    return mismatch('a Uint8Array (QByteArray)', value);
  }

  override equals(a: Uint8Array, b: Uint8Array): boolean {
    return a.length === b.length && a.every((byte, i) => byte === b[i]);
  }

  override copy(value: Uint8Array): Uint8Array {
    return new Uint8Array(value);
  }

  override defaultValue(): Uint8Array {
    return new Uint8Array();
  }
}

class DateTimeType extends QMetaType<Date> {
  readonly kind = 'dateTime';

  name(): string {
    return 'QDateTime';
  }

  accept(value: unknown, convert: boolean): Date | Refusal {
    const date = convert && typeof value === 'string' ? new Date(value) : value;
    // Only the form that JSON.stringify writes converts: Date guesses at any other text.
    const fits = date instanceof Date && !Number.isNaN(date.getTime()) && (date === value || date.toJSON() === value);
    return fits ? date : mismatch('a valid Date (QDateTime)', value);
  }

  override equals(a: Date, b: Date): boolean {
    return Object.is(a.getTime(), b.getTime());
  }

  override copy(value: Date): Date {
    return new Date(value);
  }

  override defaultValue(): Date {
    return new Date(0);
  }
}

/** The built-in types that contain no other type, under their names in `t`. */
export const scalars = {
  void: new VoidType() as QMetaType<void>,
  bool: new BoolType() as QMetaType<boolean>,
  /** Signed, 8 bits. */
  char: new IntegerType('char', -128, 127) as QMetaType<number>,
  uchar: new IntegerType('uchar', 0, 255) as QMetaType<number>,
  short: new IntegerType('short', -32768, 32767) as QMetaType<number>,
  ushort: new IntegerType('ushort', 0, 65535) as QMetaType<number>,
  int: new IntegerType('int', -(2 ** 31), 2 ** 31 - 1) as QMetaType<number>,
  uint: new IntegerType('uint', 0, 2 ** 32 - 1) as QMetaType<number>,
  int64: new BigIntegerType('qlonglong', -(2n ** 63n), 2n ** 63n - 1n) as QMetaType<bigint>,
  uint64: new BigIntegerType('qulonglong', 0n, 2n ** 64n - 1n) as QMetaType<bigint>,
  /** Rounds to the nearest 32-bit float. */
  float: new FloatType('float') as QMetaType<number>,
  double: new DoubleType('double') as QMetaType<number>,
  string: new StringType() as QMetaType<string>,
  bytes: new BytesType() as QMetaType<Uint8Array>,
  dateTime: new DateTimeType() as QMetaType<Date>,
};
