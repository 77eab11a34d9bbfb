// The C++ types in a signature, as far as JSON can tell them apart.
import { fromValidUtf8 } from '../../../text/utf8.js';
import { typeOfInstance } from '../../../types/class-type.js';
import { isCollection } from '../../../types/containers.js';
import type { QMetaEnum } from '../../../types/meta-enum.js';
import { MetaType, type QMetaType } from '../../../types/meta-type.js';
import { mismatch } from '../../../types/refusal.js';
import { t } from '../../../types/t.js';
import { registeredName } from '../../../types/type-name.js';

export type JsonShape = 'number' | 'enum' | 'text' | 'date' | 'bytes' | 'list' | 'map' | 'object' | 'any';

const EXACT_TYPES = new Map<string, QMetaType>(
  [t.bool, t.int, t.uint, t.short, t.ushort, t.double, t.string, t.list(t.string)].map((type) => [
    type.spelling(),
    type,
  ]),
);

const SHAPES: [JsonShape, RegExp][] = [
  ['number', /^(u?long|qu?longlong|float|double|u?char|signed char|u?short|u?int)$/],
  ['text', /^Q(Url|Uuid|Time)$/],
  ['date', /^QDate(Time)?$/],
  ['bytes', /^QByteArray$/],
  ['list', /^(Q(Variant|ByteArray)List|QJsonArray|(QList|QVector|QSet|std::vector)<.*>)$/],
  ['map', /^(QVariant(Map|Hash)|QJsonObject|(QMap|QHash|std::map)<.*>)$/],
  ['object', /\*$/],
];

function shapeOf(value: unknown): JsonShape {
  if (typeof value === 'number' || typeof value === 'bigint') return 'number';
  if (typeof value === 'string') return 'text';
  if (value instanceof Date) return 'date';
  if (value instanceof Uint8Array) return 'bytes';
  if (Array.isArray(value) || isCollection(value)) return 'list';
  const kind = typeOfInstance(value)?.kind;
  if (value === null || kind === 'object') return 'object';
  // Qt's value classes are left to the host.
  return kind === 'value' ? 'any' : 'map';
}

/** The number for keys such as `Boost` or `left|top`, in any case, if the keys are unambiguous. */
export function valueOfKeys(enumerators: readonly QMetaEnum[], text: string): number | undefined {
  const values = enumerators.flatMap(({ entries }) => {
    const valueOf = (word: string): unknown =>
      (entries.find(([key]) => key === word) ?? entries.find(([key]) => key.toLowerCase() === word.toLowerCase()))?.[1];
    const parts = text.split('|').map((word) => valueOf(word.trim()));
    return parts.every((part) => typeof part === 'number') ? [parts.reduce((all, part) => all | part)] : [];
  });
  return new Set(values).size === 1 ? values[0] : undefined;
}

/** A C++ type that qmeta lacks. Only a value's JSON shape is checked, and the host converts the value. */
export class ForeignType extends MetaType {
  readonly kind = 'variant';
  readonly shape: JsonShape;

  constructor(
    private readonly cppName: string,
    private readonly enumerator?: QMetaEnum,
  ) {
    super();
    this.shape = enumerator
      ? 'enum'
      : (SHAPES.find(([, pattern]) => pattern.test(registeredName(cppName)))?.[0] ?? 'any');
  }

  /** An overload that takes anything is the last choice. */
  name(): string {
    return this.shape === 'any' ? 'QVariant' : this.cppName;
  }

  override spelling(): string {
    return this.cppName;
  }

  accept(value: unknown): unknown {
    if (this.enumerator !== undefined) return acceptEnum(this.enumerator, value);
    if (this.shape === 'any') return value;
    const shapes = [this.shape, 'any', ...(this.shape === 'date' || this.shape === 'bytes' ? ['text'] : [])];
    if (value === undefined || typeof value === 'boolean' || !shapes.includes(shapeOf(value)))
      return mismatch(`a ${this.cppName}`, value);
    if (typeof value === 'bigint' && !Number.isSafeInteger(Number(value)))
      return mismatch('below 2^53, as WebChannel carries only doubles', value);
    if (value instanceof Uint8Array && fromValidUtf8(value) === undefined)
      return mismatch('valid UTF-8, as WebChannel carries bytes as text', value);
    return value;
  }
}

/** Qt would turn an unknown key into 0. */
function acceptEnum(enumerator: QMetaEnum, given: unknown): unknown {
  const value = typeof given === 'string' ? valueOfKeys([enumerator], given) : given;
  return Number.isInteger(value)
    ? value
    : mismatch(`one of ${enumerator.entries.map(([key]) => key).join(', ')}`, given);
}

/** @param enumerators - The enums of the method's class. */
export function parameterType(cppName: string, enumerators: readonly QMetaEnum[]): QMetaType {
  const name = cppName.split('::').at(-1);
  const enumerator = enumerators.find((one) => one.name() === name && one.representation === 'number');
  return EXACT_TYPES.get(cppName) ?? new ForeignType(cppName, enumerator);
}
