import { fromValidUtf8 } from '../text/utf8.js';
import { asToken, NamedType } from './meta-type.js';
import { BigIntegerType, DoubleType, FloatType, IntegerType } from './numbers.js';
import { lexicalOrder, naturalOrder, type Ordering } from './order.js';
import { mismatch, type Refusal } from './refusal.js';
import { PRIMITIVE, traits } from './traits.js';

class VoidType extends NamedType<void> {
  readonly kind = 'void';

  accept(value: unknown): undefined | Refusal {
    return value === undefined ? value : mismatch('undefined (void)', value);
  }
}

class BoolType extends NamedType<boolean> {
  readonly kind = 'bool';

  accept(value: unknown, convert: boolean): boolean | Refusal {
    if (typeof value === 'boolean') return value;
    if (convert && (value === 1 || value === 'true')) return true;
    if (convert && (value === 0 || value === 'false')) return false;
    return this.acceptContent('a boolean (bool)', value, convert);
  }

  override defaultValue(): boolean {
    return false;
  }
}

class StringType extends NamedType<string> {
  readonly kind = 'string';

  accept(value: unknown, convert: boolean): string | Refusal {
    if (typeof value === 'string') return value;
    if (convert && (typeof value === 'bigint' || typeof value === 'boolean' || Number.isFinite(value))) {
      return String(value);
    }
    const text = convert && value instanceof Uint8Array ? fromValidUtf8(value) : undefined;
    return text ?? this.acceptContent('a string (QString)', value, convert);
  }

  override defaultValue(): string {
    return '';
  }
}

class BytesType extends NamedType<Uint8Array> {
  readonly kind = 'bytes';

  accept(value: unknown, convert: boolean): Uint8Array | Refusal {
    if (value instanceof Uint8Array) return value;
    // A lone surrogate has no UTF-8 form.
    if (convert && typeof value === 'string' && !/\p{Surrogate}/u.test(value)) return new TextEncoder().encode(value);
    return this.acceptContent('a Uint8Array (QByteArray)', value, convert);
  }

  override order(a: Uint8Array, b: Uint8Array): Ordering {
    return lexicalOrder(a, b, naturalOrder);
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

class DateTimeType extends NamedType<Date> {
  readonly kind = 'dateTime';

  accept(value: unknown, convert: boolean): Date | Refusal {
    const date = convert && typeof value === 'string' ? new Date(value) : value;
    // Only the form that JSON.stringify writes converts: Date guesses at any other text.
    const fits = date instanceof Date && !Number.isNaN(date.getTime()) && (date === value || date.toJSON() === value);
    return fits ? date : this.acceptContent('a valid Date (QDateTime)', value, convert);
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
  void: asToken<void>(new VoidType('void')),
  bool: asToken<boolean>(new BoolType('bool', traits(1, { flags: PRIMITIVE, isOrdered: true }))),
  /** Signed, 8 bits. */
  char: asToken<number>(new IntegerType('char', 1, 'signed')),
  uchar: asToken<number>(new IntegerType('uchar', 1, 'unsigned')),
  short: asToken<number>(new IntegerType('short', 2, 'signed')),
  ushort: asToken<number>(new IntegerType('ushort', 2, 'unsigned')),
  int: asToken<number>(new IntegerType('int', 4, 'signed')),
  uint: asToken<number>(new IntegerType('uint', 4, 'unsigned')),
  int64: asToken<bigint>(new BigIntegerType('qlonglong', 'signed')),
  uint64: asToken<bigint>(new BigIntegerType('qulonglong', 'unsigned')),
  /** Rounds to the nearest 32-bit float. */
  float: asToken<number>(new FloatType('float', 4)),
  double: asToken<number>(new DoubleType('double', 8)),
  string: asToken<string>(new StringType('QString', traits(24, { isOrdered: true }))),
  bytes: asToken<Uint8Array>(new BytesType('QByteArray', traits(24, { isOrdered: true }))),
  dateTime: asToken<Date>(new DateTimeType('QDateTime', traits(8, { isOrdered: true }))),
};
