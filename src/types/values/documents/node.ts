// The tree inside the JSON and CBOR classes. As in Qt, JSON is the part of CBOR that has text keys and no tags.
import { QMetaError } from '../../../support/error.js';
import { describeValue, isObject, isPlainObject, MAX_NESTING, setEntry } from '../../../support/values.js';
import { contentOf } from '../../content.js';
import { variantType } from '../../variant-type.js';

export type Entry = readonly [key: Node, value: Node];

/** An integer is a bigint, and a number is always a double. */
export type Node =
  | undefined
  | null
  | boolean
  | bigint
  | number
  | string
  | Uint8Array
  | readonly Node[]
  | { readonly entries: readonly Entry[] }
  | { readonly tag: bigint; readonly value: Node }
  | { readonly simple: number };

export const NODE: unique symbol = Symbol.for('qmeta.v2.node');

export function isList(node: Node): node is readonly Node[] {
  return Array.isArray(node);
}

export function entriesOf(node: Node): readonly Entry[] | undefined {
  return isObject(node) && Object.hasOwn(node, 'entries') ? (node as { entries: Entry[] }).entries : undefined;
}

export function isTagged(node: Node): node is { tag: bigint; value: Node } {
  return isObject(node) && 'tag' in node;
}

export function isSimple(node: Node): node is { simple: number } {
  return isObject(node) && 'simple' in node;
}

/** The simple values that JavaScript has, from number 20 on. */
export const SIMPLE_VALUES = [false, true, null, undefined];

export function simpleNode(simple: number): Node {
  return simple >= 20 && simple < 24 ? SIMPLE_VALUES[simple - 20] : { simple };
}

/** Qt keeps an integer that needs more than 64 signed bits as a double. */
export function integerNode(value: bigint): Node {
  return BigInt.asIntN(64, value) === value ? value : Number(value);
}

/** A whole number that a double holds exactly is an integer. */
export function numberNode(value: number): Node {
  return Number.isInteger(value) && Math.abs(value) <= 2 ** 53 ? BigInt(value) : value;
}

/** A JSON object: sorted by key, where the last of equal keys wins. */
export function objectNode(entries: Iterable<readonly [string, Node]>): Node {
  return { entries: [...new Map(entries)].sort(([a], [b]) => (a < b ? -1 : 1)) };
}

export function checkDepth(depth: number, subject: string): void {
  if (depth < MAX_NESTING) return;
  throw new QMetaError('LIMIT_EXCEEDED', `${subject} nests more than ${MAX_NESTING} deep.`);
}

/** Builds a tree from plain data, which may contain instances of the JSON and CBOR classes. */
export function toNode(given: unknown, format: 'JSON' | 'CBOR', depth = 0): Node {
  const isJson = format === 'JSON';
  const value = contentOf(given, variantType, false);
  const child = (item: unknown): Node => {
    const node = toNode(item, format, depth + 1);
    return isJson ? (node ?? null) : node;
  };
  if (value == null || typeof value === 'boolean' || typeof value === 'string') return value;
  if (typeof value === 'number') return !isJson && Object.is(value, -0) ? value : numberNode(value);
  if (typeof value === 'bigint') return integerNode(value);
  if (value instanceof Uint8Array && !isJson) return new Uint8Array(value);
  const own = (value as { [NODE]?: (format: string) => [Node] | undefined })[NODE]?.(format);
  if (own !== undefined) return own[0];
  checkDepth(depth, 'The value is cyclic or');
  if (Array.isArray(value)) return Array.from(value, child);
  const entries =
    value instanceof Map ? [...(value as Map<unknown, unknown>)] : isPlainObject(value) && Object.entries(value);
  if (entries !== false && !isJson) return { entries: entries.map(([key, item]) => [child(key), child(item)]) };
  if (entries !== false && entries.every(([key]) => typeof key === 'string')) {
    return objectNode(
      entries.filter(([, item]) => item !== undefined).map(([key, item]) => [key as string, child(item)]),
    );
  }
  throw new QMetaError('TYPE_MISMATCH', `${format} cannot hold ${describeValue(value)}.`);
}

/** Plain data. Integers are numbers where that is exact, and a map is a `Map` if it has a key that is not text. */
export function toPlain(node: Node, other: (node: Node) => unknown): unknown {
  const plain = (item: Node): unknown => toPlain(item, other);
  if (typeof node === 'bigint') return Number.isSafeInteger(Number(node)) ? Number(node) : node;
  if (node instanceof Uint8Array) return node.slice();
  if (isList(node)) return node.map(plain);
  const entries = entriesOf(node);
  if (entries === undefined) return isObject(node) ? other(node) : node;
  if (entries.some(([key]) => typeof key !== 'string'))
    return new Map(entries.map(([key, item]) => [plain(key), plain(item)]));
  const object = {};
  for (const [key, item] of entries) setEntry(object, key as string, plain(item));
  return object;
}
