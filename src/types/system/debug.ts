// Values as Qt's `qDebug()` prints them.
import { member } from '../../support/values.js';
import { formatGeneral } from '../../text/number-text.js';
import { typeOfInstance } from '../class-type.js';
import type { MapType } from '../containers.js';
import type { EnumType } from '../enum-type.js';
import type { QMetaType, TypeToken } from '../meta-type.js';
import { fromHalf } from '../qt-math.js';
import type { RecordType } from '../record-type.js';
import { acceptedOrThrow } from '../refusal.js';
import { t } from '../t.js';
import type { Components } from '../values/components.js';
import type { Document } from '../values/documents/document.js';
import { formatJson } from '../values/documents/json-text.js';
import { entriesOf, isList, isSimple, isTagged, type Node } from '../values/documents/node.js';
import {
  QColor,
  type QChar,
  type QDateTime,
  QRegularExpression,
  type QDate,
  type QJsonValue,
  type QPolygon,
  type QVariantPair,
} from '../values/index.js';
import { formatOffset } from '../values/time-zones.js';
import type { Value } from '../values/value.js';
import { fromTag } from '../variant/document-conversions.js';
import { store } from '../variant/store.js';
import { toNative } from '../variant/to-native.js';
import { formOf, inKeyOrder, partsOf, typedValueIn, type TypedValue } from '../variant/typed-value.js';
import { requireType } from '../wrappers.js';
import { inferType } from './lookup.js';

const ESCAPES: Record<string, string> = { '"': '"', '\\': '\\', '\b': 'b', '\f': 'f', '\n': 'n', '\r': 'r', '\t': 't' };

const hex = (code: number, digits: number): string => code.toString(16).padStart(digits, '0');
const real = (value: number): string => formatGeneral(value + 0, 6);

function quote(text: string | null): string {
  const escaped = (text ?? '').replace(/["\\\p{C}]/gu, (char) => {
    const code = char.codePointAt(0)!;
    return `\\${ESCAPES[char] ?? (code > 0xffff ? 'U' : 'u') + hex(code, code > 0xffff ? 8 : 4).toUpperCase()}`;
  });
  return `"${escaped}"`;
}

function quoteBytes(bytes: Uint8Array | null): string {
  const text = Array.from(bytes ?? [], (byte) => String.fromCharCode(byte)).join('');
  // In C, a hex digit after an escape would count as part of it, so the literal is broken there.
  const escaped = text.replace(/(["\\]|[^ -~])(?=([\da-fA-F])?)/g, (char, _, digit?: string) => {
    return `\\${ESCAPES[char] ?? `x${hex(char.charCodeAt(0), 2).toUpperCase()}${digit === undefined ? '' : '""'}`}`;
  });
  return `"${escaped}"`;
}

function quoteChar(code: number): string {
  if (code < 0x20) return `'\\x${hex(code, 1)}'`;
  return code < 0x80
    ? `'${String.fromCharCode(code)}'`
    : code > 0xffff
      ? `'\\U${hex(code, 8)}'`
      : `'\\u${hex(code, 4)}'`;
}

function describeDateTime(value: QDateTime): string {
  if (!value.isValid()) return 'QDateTime(Invalid)';
  const offset = value.offsetFromUtc();
  const spec = ['LocalTime', 'UTC', `OffsetFromUTC ${offset} s `, `TimeZone ${value.timeZone()} `][value.timeSpec()];
  const zone = offset === 0 ? 'UTC' : `UTC${formatOffset(offset)}`;
  return `QDateTime(${value.date().toString()} ${value.time().toString()} ${zone} Qt::${spec})`;
}

function describeIfValid(value: QDate, name: string): string {
  return `${name}(${value.isValid() ? quote(value.toString()) : 'Invalid'})`;
}

function describeColor(color: QColor): string {
  const [spec, components] = [color.spec(), color.components()];
  const fractions = components.map((value) => (spec === QColor.ExtendedRgb ? fromHalf(value) : value / 0xffff));
  if (spec === QColor.Hsv || spec === QColor.Hsl) fractions[1] = components[1] === 0xffff ? -1 : components[1]! / 36000;
  const numbers = fractions
    .slice(0, spec === QColor.Cmyk ? 5 : 4)
    .map(real)
    .join(', ');
  return color.isValid()
    ? `QColor(${['ARGB', 'AHSV', 'ACMYK', 'AHSL', 'Ext. ARGB'][spec - 1]} ${numbers})`
    : 'QColor(Invalid)';
}

function describeExpression(expression: QRegularExpression): string {
  const isSet = ([, bit]: [string, unknown]): boolean => ((bit as number) & expression.patternOptions()) !== 0;
  const names = Object.entries(QRegularExpression)
    .filter(isSet)
    .map(([name]) => name);
  return `QRegularExpression(${quote(expression.pattern())}, QRegularExpression::PatternOptions("${names.join('|') || 'NoPatternOption'}"))`;
}

function describeJson(node: Node): string {
  const text = formatJson(node);
  return `QJson${isList(node) ? 'Array' : 'Object'}(${text.length > 2 ? text : ''})`;
}

function describeJsonValue({ node }: QJsonValue): string {
  if (node == null) return String(node);
  if (typeof node === 'object') return `${isList(node) ? 'array' : 'object'}, ${describeJson(node)}`;
  if (typeof node === 'string') return `string, ${quote(node)}`;
  return `${typeof node === 'boolean' ? 'bool' : 'double'}, ${typeof node === 'number' ? real(node) : node}`;
}

function describeCborContent(node: Node): string {
  const item = (one: Node): string => `QCborValue(${describeCborContent(one)})`;
  if (node == null) return node === null ? 'nullptr' : '';
  if (typeof node === 'number') return Number.isSafeInteger(node) ? `${node}.0` : real(node);
  if (typeof node !== 'object') return typeof node === 'string' ? quote(node) : String(node);
  if (node instanceof Uint8Array) return `QByteArray(${quoteBytes(node)})`;
  if (isList(node)) return `QCborArray{${node.map(item).join(', ')}}`;
  if (isSimple(node)) return `QCborSimpleType(${node.simple})`;
  if (!isTagged(node))
    return `QCborMap{${entriesOf(node)!
      .map((entry) => `{${entry.map(item).join(', ')}}`)
      .join(', ')}}`;
  const known = fromTag(node);
  return known === undefined ? `QCborTag(${node.tag}), ${item(node.value)}` : describeStored(known.type, known.data);
}

/** Each `#` is the next of a class's numbers. */
const PATTERNS: Record<string, string> = {
  QPoint: '#,#',
  QRect: '#,# #x#',
  QLine: 'QPoint(#,#),QPoint(#,#)',
  QQuaternion: 'scalar:#, vector:(#, #, #)',
};

function describeComponents(name: string, { values }: Components<string>): string {
  const numbers = values.map(/^Q(Point|Size|Rect|Line)$/.test(name) ? String : real);
  const pattern = PATTERNS[name] ?? PATTERNS[name.slice(0, -1)]?.replaceAll('QPoint', 'QPointF');
  return `${name}(${pattern?.replace(/#/g, () => numbers.shift()!) ?? numbers.join(', ')})`;
}

const BY_NAME: Record<string, (data: never, name: string) => string> = {
  'std::nullptr_t': () => '(nullptr)',
  char: (code: number) => String.fromCharCode(code & 0xff),
  char16_t: quoteChar,
  char32_t: quoteChar,
  float: real,
  double: real,
  QString: quote,
  QByteArray: quoteBytes,
  QChar: (char: QChar) => quoteChar(char.unicode()),
  QDate: describeIfValid,
  QTime: describeIfValid,
  QDateTime: describeDateTime,
  QUrl: (url: Value) => `QUrl(${quote(url.toString())})`,
  QUuid: (uuid: Value) => `QUuid("${uuid.toString()}")`,
  QColor: describeColor,
  QBitArray: (bits: Value) => `QBitArray(${bits.toString().replace(/.{4}(?=.)/g, '$& ')})`,
  QRegularExpression: describeExpression,
  QEasingCurve: (curve: Value) => curve.toString(),
  QVariantPair: (pair: QVariantPair) => `std::pair(${(pair.toArray() as TypedValue[]).map(describeVariant).join()})`,
  QJsonValue: (value: QJsonValue) => `QJsonValue(${describeJsonValue(value)})`,
  QJsonObject: ({ node }: Document) => describeJson(node),
  QJsonArray: ({ node }: Document) => describeJson(node),
  QJsonDocument: ({ node }: Document) => `QJsonDocument(${node === null ? '' : formatJson(node)})`,
  QCborValue: ({ node }: Document) => `QCborValue(${describeCborContent(node)})`,
  QCborArray: ({ node }: Document) => describeCborContent(node),
  QCborMap: ({ node }: Document) => describeCborContent(node),
  QCborSimpleType: (simple: number) =>
    `QCborSimpleType${['::False', '::True', '::Null', '::Undefined'][simple - 20] ?? `(${simple})`}`,
};

function describeValueClass(name: string, value: QPolygon | Components<string> | Value): string {
  if ('values' in value) return describeComponents(name, value);
  const point = (one: Components<string>): string => describeComponents(typeOfInstance(one)!.name(), one);
  return `${name}(${'points' in value ? value.points.map(point).join('') : value.toString()})`;
}

function describeEnum(type: EnumType<number>, value: number): string {
  const meta = type.enumerator();
  if (meta.isFlag()) return `${type.name()}(${meta.valueToKeys(value) ?? ''})`;
  const key = meta.valueToKey(value);
  const path = [meta.scope(), meta.isScoped() ? meta.enumName() : '', key].filter((part) => part !== '');
  return key === undefined ? `${type.name()}(${value})` : path.join('::');
}

function describeStored(given: QMetaType, data: unknown): string {
  const type = given.resolved();
  const name = type.name();
  const part = (index: 0 | 1, item: unknown): string => describeStored(partsOf(type)[index], item);
  if (type.operators?.debug !== undefined && data !== undefined) return type.operators.debug(toNative(type, data));
  switch (formOf(type)) {
    case 'variant':
      return describeVariant(data as TypedValue);
    case 'list':
    case 'set':
      return `${type.kind === 'set' ? 'QSet' : 'QList'}(${Array.from(data as unknown[], (item) => part(0, item)).join(', ')})`;
    case 'map': {
      const entries = inKeyOrder(type, [...(data as Map<unknown, unknown>)]);
      const template = (type as Partial<MapType<unknown, unknown>>).template ?? 'QMap';
      return `${template}(${entries.map(([key, item]) => `(${part(0, key)}, ${part(1, item)})`).join('')})`;
    }
    case 'record': {
      const { fields } = type as RecordType;
      return `${name}(${fields.map((field) => `${field.name}: ${describeStored(field.constraint.type, member(data as object, field.name))}`).join(', ')})`;
    }
    case 'enum':
      return describeEnum(type as EnumType<number>, data as number);
    case 'nullable':
    case 'optional':
      return data === type.defaultValue() ? 'nullopt' : `std::optional(${part(0, data)})`;
    case 'object':
      return data === null ? 'QObject(0x0)' : `${typeOfInstance(data)!.name().slice(0, -1)}()`;
    case 'custom':
      return '';
  }
  if (Object.hasOwn(BY_NAME, name)) return BY_NAME[name]!(data as never, name);
  return type.kind === 'value' ? describeValueClass(name, data as Value) : String(data);
}

export function describeVariant({ type, data }: TypedValue): string {
  return type.isValid() ? `QVariant(${type.name()}, ${describeStored(type, data)})` : 'QVariant(Invalid)';
}

/** Collects values as Qt's `qDebug()` prints them, with a space between them. */
export class QDebug {
  private readonly items: string[] = [];

  /** Qt's `<<`. Without `type`, the type is inferred from the value. */
  write(value: unknown, type?: TypeToken): this {
    const own = typedValueIn(value) === undefined ? inferType(value) : undefined;
    const known = requireType(type ?? own ?? t.variant, 'QDebug.write()');
    this.items.push(describeStored(known, acceptedOrThrow(store(known, value), 'The value to print')));
    return this;
  }

  toString(): string {
    return this.items.join(' ');
  }
}
