// The C++ types in a signature, as far as JSON can tell them apart.
import { typeOfInstance } from '../../types/class-type.js';
import { isCollection } from '../../types/containers.js';
import { MetaType, type QMetaType } from '../../types/meta-type.js';
import { mismatch } from '../../types/refusal.js';
import { t } from '../../types/t.js';
import { registeredName } from '../../types/type-name.js';

export type JsonShape = 'number' | 'text' | 'list' | 'map' | 'object' | 'any';

const EXACT_TYPES = new Map<string, QMetaType>(
  [t.bool, t.int, t.uint, t.short, t.ushort, t.double, t.string, t.list(t.string)].map((type) => [
    type.spelling(),
    type,
  ]),
);

const SHAPES: [JsonShape, RegExp][] = [
  ['number', /^(u?long|qu?longlong|float|double|u?char|signed char|u?short|u?int)$/],
  ['text', /^Q(ByteArray|Url|Uuid|Date|Time|DateTime)$/],
  ['list', /^(Q(Variant|ByteArray)List|QJsonArray|(QList|QVector|QSet|std::vector)<.*>)$/],
  ['map', /^(QVariant(Map|Hash)|QJsonObject|(QMap|QHash|std::map)<.*>)$/],
  ['object', /\*$/],
];

function shapeOf(value: unknown): JsonShape {
  if (typeof value === 'number' || typeof value === 'bigint') return 'number';
  if (typeof value === 'string' || value instanceof Date || value instanceof Uint8Array) return 'text';
  if (Array.isArray(value) || isCollection(value)) return 'list';
  const kind = typeOfInstance(value)?.kind;
  if (value === null || kind === 'object') return 'object';
  // Qt's value classes are left to the host.
  return kind === 'value' ? 'any' : 'map';
}

/** Keeps its C++ name, and checks what it can. The host converts the rest. */
export class ForeignType extends MetaType {
  readonly kind = 'variant';
  readonly shape: JsonShape;

  constructor(private readonly cppName: string) {
    super();
    this.shape = SHAPES.find(([, pattern]) => pattern.test(registeredName(cppName)))?.[0] ?? 'any';
  }

  /** An overload that takes anything is the last choice. */
  name(): string {
    return this.shape === 'any' ? 'QVariant' : this.cppName;
  }

  override spelling(): string {
    return this.cppName;
  }

  accept(value: unknown): unknown {
    const fits =
      this.shape === 'any' ||
      (value !== undefined && typeof value !== 'boolean' && [this.shape, 'any'].includes(shapeOf(value)));
    return fits ? value : mismatch(`a ${this.cppName}`, value);
  }
}

export function parameterType(cppName: string): QMetaType {
  return EXACT_TYPES.get(cppName) ?? new ForeignType(cppName);
}
