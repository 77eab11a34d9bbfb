// The form of a conversion rule, and Qt's rules among numbers, booleans and text.
import { formatGeneral, parseDouble, parseInteger } from '../../text/number-text.js';
import { fromUtf8, toUtf8 } from '../../text/utf8.js';
import type { IntegerType } from '../numbers.js';
import { fromHalf, qRound, toHalf } from '../qt-math.js';
import { builtinTypes } from '../system/builtin-types.js';
import { QChar } from '../values/char.js';

/** From stored data to stored data. `undefined` means that this value does not convert. */
export type Conversion = (data: never, from: string, to: string) => unknown;

/** A conversion from each of some built-in types to each of others, by name. A later rule overrides an earlier one. */
export type Rule = readonly [from: readonly string[], to: readonly string[], conversion: Conversion];

/** A failure that still leaves a value behind, as `"1e999"` leaves infinity. */
export class Overflow {
  constructor(readonly data: unknown) {}
}

const BYTE_SIZED = ['char', 'signed char', 'uchar'];
export const INTEGERS = [...BYTE_SIZED, 'short', 'ushort', 'int', 'uint', 'long', 'ulong', 'qlonglong', 'qulonglong'];
export const REALS = ['float', 'double', 'qfloat16'];
export const NUMBERS = ['bool', ...INTEGERS, ...REALS];
export const TEXTS = ['QString', 'QByteArray'];

export type Text = string | Uint8Array | null;
type Numeric = number | bigint | boolean;

export function textOf(text: Text): string {
  return text instanceof Uint8Array ? fromUtf8(text) : (text ?? '');
}

/** The text as a QString or a QByteArray. */
export function asText(text: string | null, to: string): Text {
  return to === 'QByteArray' && text !== null ? toUtf8(text) : text;
}

function isSigned(name: string): boolean {
  return (builtinTypes.get(name) as IntegerType).min < 0;
}

/** The low bits, as a cast in C++ keeps them. */
export function castInteger(value: bigint, to: string): number | bigint {
  const bits = builtinTypes.get(to)!.sizeOf() * 8;
  const cast = isSigned(to) ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
  return bits === 64 ? cast : Number(cast);
}

/** Converting through a double would round a long integer twice, so the dropped bits are folded into a sticky bit. */
function integerToFloat(value: bigint): number {
  const size = value < 0n ? -value : value;
  const marked = size < 2n ** 53n || (size & 0x7ffn) === 0n ? size : (size & ~0x7ffn) | 0x800n;
  return Math.fround(Number(value < 0n ? -marked : marked));
}

export function castReal(value: Numeric, to: string): number {
  if (to === 'float') return typeof value === 'bigint' ? integerToFloat(value) : Math.fround(Number(value));
  return to === 'qfloat16' ? fromHalf(toHalf(Number(value))) : Number(value);
}

function rounded(value: number, from: string): bigint {
  return BigInt(qRound(value, 64, from === 'double' ? undefined : Math.fround));
}

function textToReal(text: Text, _: string, to: string): unknown {
  // Only a QString is read by way of the locale, which knows Unicode's spaces and its minus sign.
  const plain =
    typeof text === 'string'
      ? text
          .replace(/^\p{White_Space}+/u, '')
          .trimEnd()
          .replaceAll('\u2212', '-')
      : textOf(text);
  const { value, ok } = parseDouble(plain);
  return ok ? castReal(value, to) : new Overflow(value);
}

export const numberRules: Rule[] = [
  [['bool', ...INTEGERS], ['bool'], (value: Numeric) => Boolean(value)],
  [['bool', ...INTEGERS], INTEGERS, (value: Numeric, _, to) => castInteger(BigInt(value), to)],
  [REALS, ['bool'], (value: number, from) => rounded(value, from) !== 0n],
  [REALS, INTEGERS, (value: number, from, to) => castInteger(rounded(value, from), to)],
  [NUMBERS, REALS, (value: Numeric, _, to) => castReal(value, to)],

  [['QChar'], ['bool'], (char: QChar) => !char.isNull()],
  [['QChar'], INTEGERS, (char: QChar, _, to) => castInteger(BigInt(char.unicode()), to)],
  [['QChar'], ['QString'], (char: QChar) => char.toString()],
  [INTEGERS, ['QChar'], (value: Numeric) => new QChar(castInteger(BigInt(value), 'ushort') as number)],
  [['float'], ['QChar'], (value: number) => new QChar(value & 0xffff)],

  [TEXTS, ['bool'], (text: Text) => !/^(|0|false)$/i.test(textOf(text))],
  [TEXTS, REALS, textToReal],
  [
    TEXTS,
    INTEGERS,
    (text: Text, _, to) => {
      const value = parseInteger(textOf(text), isSigned(to));
      return value === undefined ? undefined : castInteger(value, to);
    },
  ],
  [['bool', ...INTEGERS], TEXTS, (value: Numeric, _, to) => asText(String(value), to)],
  [REALS, TEXTS, (value: number, _, to) => asText(formatGeneral(value), to)],
  // Byte-sized integers convert to text as characters.
  [BYTE_SIZED, ['QByteArray'], (value: number) => Uint8Array.of(value)],
  [BYTE_SIZED, ['QString'], (value: number) => String.fromCharCode(value & 0xff)],
];
