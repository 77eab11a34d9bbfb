// Qt's conversions to and from JSON and CBOR.
import { toUtf8 } from '../../text/utf8.js';
import { builtinTypes, simpleTypeEnum } from '../system/builtin-types.js';
import { wrap, type Document } from '../values/documents/document.js';
import { keyText, toJsonNode } from '../values/documents/json-text.js';
import {
  entriesOf,
  integerNode,
  isList,
  isSimple,
  isTagged,
  objectNode,
  SIMPLE_VALUES,
  simpleNode,
  type Node,
} from '../values/documents/node.js';
import { QDateTime, QRegularExpression, QUrl, QUuid, type QDate } from '../values/index.js';
import type { ValueType } from '../values/value.js';
import { inKeyOrder, INVALID_VALUE, TypedValue } from './typed-value.js';
import { castInteger, castReal, INTEGERS, NUMBERS, REALS, textOf, type Rule } from './number-conversions.js';
import { startOfDay } from './value-conversions.js';

/** What a variant converts to as another built-in type, or `undefined`. */
type Convert = (value: TypedValue, to: string) => unknown;

const [DATE_TIME_TAG, URL_TAG, PATTERN_TAG, UUID_TAG] = [0n, 32n, 35n, 37n];

const builtinValue = (name: string, data: unknown): TypedValue =>
  new TypedValue(builtinTypes.get(name)!, data, data === null);

const MAPS = ['QVariantMap', 'QVariantHash'];
const LISTS = ['QVariantList', 'QStringList'];
const ARRAYS = ['QJsonArray', 'QCborArray'];
const OBJECTS = ['QJsonObject', 'QCborMap'];
const VALUES = ['QJsonValue', 'QCborValue'];

/** The value of a CBOR tag that Qt has a class for, or `undefined`. */
export function fromTag({ tag, value }: { tag: bigint; value: Node }): TypedValue | undefined {
  if (tag === UUID_TAG && value instanceof Uint8Array && value.length === 16)
    return builtinValue('QUuid', QUuid.fromRfc4122(value));
  if (tag === 1n && (typeof value === 'bigint' || typeof value === 'number')) {
    return builtinValue('QDateTime', QDateTime.fromMSecsSinceEpoch(Math.round(Number(value) * 1000), QDateTime.UTC));
  }
  if (typeof value !== 'string') return undefined;
  if (tag === DATE_TIME_TAG) return builtinValue('QDateTime', QDateTime.fromString(value));
  if (tag === URL_TAG) return builtinValue('QUrl', new QUrl(value));
  return tag === PATTERN_TAG ? builtinValue('QRegularExpression', new QRegularExpression(value)) : undefined;
}

function nodeToTypedValue(node: Node): TypedValue {
  if (node == null) return node === null ? builtinValue('std::nullptr_t', null) : INVALID_VALUE;
  if (isTagged(node)) return fromTag(node) ?? nodeToTypedValue(node.value);
  if (isSimple(node)) return new TypedValue(simpleTypeEnum, node.simple);
  if (isList(node)) return builtinValue('QVariantList', node.map(nodeToTypedValue));
  const entries = entriesOf(node)?.map(([key, item]) => [keyText(key), nodeToTypedValue(item)] as const);
  if (entries !== undefined) return builtinValue('QVariantMap', new Map(entries));
  const names: Record<string, string> = { boolean: 'bool', bigint: 'qlonglong', number: 'double', string: 'QString' };
  return builtinValue(names[typeof node] ?? 'QByteArray', node);
}

const TAGGED: Record<string, (data: never) => Node> = {
  QDateTime: (value: QDateTime) => ({ tag: DATE_TIME_TAG, value: value.toString() }),
  QUrl: (url: QUrl) => ({ tag: URL_TAG, value: url.toString() }),
  QRegularExpression: (expression: QRegularExpression) => ({ tag: PATTERN_TAG, value: expression.pattern() }),
  QUuid: (uuid: QUuid) => ({ tag: UUID_TAG, value: uuid.toRfc4122() }),
};

/** The types that stay numbers inside a list or map. As in Qt, the others become text. */
const NUMBERS_INSIDE = ['short', 'ushort', 'int', 'uint', 'qlonglong', 'qulonglong'];

/** A variant as a tree, which for JSON has yet to go through `toJsonNode`. */
function typedValueToNode(source: TypedValue, isJson: boolean, convert: Convert): Node {
  const { type, data } = source;
  const name = type.name();
  const child = (item: unknown): Node => {
    const typed = item instanceof Object && 'type' in item ? (item as TypedValue) : builtinValue('QString', item);
    return typedValueToNode(typed, isJson, convert);
  };
  if (name === 'bool' || name === 'std::nullptr_t' || REALS.includes(name)) return data as Node;
  if (NUMBERS_INSIDE.includes(name)) return integerNode(BigInt(data as number));
  if (LISTS.includes(name)) return (data as unknown[]).map(child);
  if (MAPS.includes(name)) {
    return {
      entries: inKeyOrder(type, [...(data as Map<string, TypedValue>)]).map(([key, item]) => [key ?? '', child(item)]),
    };
  }
  if (/^Q(Json|Cbor)/.test(name)) return type.kind === 'number' ? simpleNode(data as number) : (data as Document).node;
  if (name === 'QByteArray')
    return isJson ? textOf(data as Uint8Array) || null : ((data as Uint8Array | null) ?? toUtf8(''));
  if (name === 'QUrl' && isJson) return (data as QUrl).toEncoded();
  if (name === 'QRegularExpression' && isJson) return null;
  if (Object.hasOwn(TAGGED, name)) return TAGGED[name]!(data as never);
  return name === 'QString' ? textOf(data as string) : ((convert(source, 'QString') as string | null) ?? undefined);
}

function document(node: Node, to: string): Document {
  const { Class } = builtinTypes.get(to) as ValueType<Document>;
  // Only a value on its own can be a number that JSON has no text for.
  const isKept = to.startsWith('QCbor') || (typeof node === 'number' && !Number.isFinite(node));
  return wrap(Class, isKept ? node : toJsonNode(node));
}

function onlyIf(fits: (node: Node) => unknown, result: (node: never, to: string, from: string) => unknown): Rule[2] {
  return ({ node }: Document, from, to) => {
    const content = from === 'QJsonDocument' ? (node ?? objectNode([])) : node;
    return fits(content) ? result(content as never, to, from) : undefined;
  };
}

const isNumber = (node: Node): boolean => typeof node === 'bigint' || typeof node === 'number';

/** Beyond 64 bits, JSON gives 0, and CBOR what a cast gives on x86-64. */
function wholePart(node: number | bigint, from: string): bigint {
  if (typeof node === 'bigint') return node;
  if (node >= -(2 ** 63) && node < 2 ** 63) return BigInt(Math.trunc(node));
  return from === 'QJsonValue' ? 0n : -(2n ** 63n);
}

export function documentRules(convert: Convert): Rule[] {
  const fromVariant: Rule[2] = (data, from, to) =>
    document(typedValueToNode(builtinValue(from, data), to.startsWith('QJson'), convert), to);
  const unwrap = (node: Node): unknown => nodeToTypedValue(node).data;
  const always = (): boolean => true;
  return [
    [['std::nullptr_t', 'bool', 'QString', ...REALS, ...LISTS, ...MAPS], VALUES, fromVariant],
    [['QByteArray', ...Object.keys(TAGGED)], ['QCborValue'], fromVariant],
    [LISTS, ARRAYS, fromVariant],
    [MAPS, OBJECTS, fromVariant],
    [['QDate'], ['QCborValue'], (date: QDate, _, to) => fromVariant(startOfDay(date) as never, 'QDateTime', to)],
    [INTEGERS, ['QJsonValue'], (value: number | bigint, _, to) => document(Number(value), to)],
    [INTEGERS, ['QCborValue'], (value: number | bigint, _, to) => document(integerNode(BigInt(value)), to)],
    [['QCborSimpleType'], ['QCborValue'], (simple: number, _, to) => document(simpleNode(simple), to)],

    [
      [...VALUES, ...ARRAYS, ...OBJECTS, 'QJsonDocument'],
      VALUES,
      onlyIf(always, (node: Node, to) => document(node !== node ? null : node, to)),
    ],
    [[...VALUES, ...ARRAYS, 'QJsonDocument'], ARRAYS, onlyIf(isList, document)],
    [[...VALUES, ...OBJECTS, 'QJsonDocument'], OBJECTS, onlyIf(entriesOf, document)],
    [[...VALUES, ...ARRAYS], ['QVariantList'], onlyIf(isList, unwrap)],
    [[...VALUES, ...OBJECTS], MAPS, onlyIf(entriesOf, unwrap)],
    [VALUES, ['std::nullptr_t'], onlyIf((node) => node === null, unwrap)],
    [
      VALUES,
      NUMBERS,
      onlyIf(isNumber, (node: number, to, from) =>
        REALS.includes(to) ? castReal(node, to) : castInteger(wholePart(node, from), to),
      ),
    ],
    [VALUES, ['bool'], onlyIf((node) => typeof node === 'boolean', unwrap)],
    [['QJsonValue'], ['QString'], onlyIf((node) => node === null || typeof node === 'string', unwrap)],
    [
      ['QCborValue'],
      ['QString'],
      onlyIf(
        (node) => !isList(node) && entriesOf(node) === undefined && !isTagged(node),
        (node: Node) => convert(nodeToTypedValue(node), 'QString') ?? null,
      ),
    ],
    [['QCborValue'], ['QByteArray'], onlyIf((node) => node instanceof Uint8Array, unwrap)],
    [
      ['QCborValue'],
      Object.keys(TAGGED),
      onlyIf(isTagged, (node: Node, to) => (nodeToTypedValue(node).type.name() === to ? unwrap(node) : undefined)),
    ],
    [
      ['QCborValue'],
      ['QCborSimpleType'],
      ({ node }: Document) => {
        if (isNumber(node)) return castInteger(wholePart(node as number, 'QCborValue'), 'uchar');
        return isSimple(node) ? node.simple : [20, 21, 22, 23][SIMPLE_VALUES.indexOf(node as boolean)];
      },
    ],
  ];
}
