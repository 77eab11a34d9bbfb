// JSON as Qt reads and writes it. `JSON.parse` would round 64-bit integers and has no limit on nesting.
import { QMetaError } from '../../../support/error.js';
import { describeValue } from '../../../support/values.js';
import { encodeBase64 } from '../../../text/base64.js';
import { toHex } from '../../../text/hex.js';
import { fromLatin1 } from '../../../text/latin1.js';
import { formatGeneral } from '../../../text/number-text.js';
import {
  checkDepth,
  entriesOf,
  integerNode,
  isList,
  isSimple,
  isTagged,
  numberNode,
  objectNode,
  type Node,
} from './node.js';

const SPACE = /[ \t\r\n]*/y;
const WORD = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
const QUOTE_OR_ESCAPE = /["\\]/g;

class Parser {
  private at = 0;

  constructor(private readonly text: string) {}

  document(): Node {
    this.match(SPACE);
    if (!/[[{]/.test(this.text[this.at] ?? '')) this.fail('an object or an array');
    const node = this.value(0);
    if (this.skip('') && this.at < this.text.length) this.fail('the end');
    return node;
  }

  private value(depth: number): Node {
    if (this.skip('[')) return this.items(']', depth, () => this.value(depth + 1));
    if (this.skip('{')) return objectNode(this.items('}', depth, () => this.entry(depth + 1)));
    if (this.text[this.at] === '"') return this.string();
    const word = this.match(WORD) ?? this.fail('a value');
    if (/^[tfn]/.test(word)) return JSON.parse(word) as Node;
    if (/^-?\d{1,19}$/.test(word)) return integerNode(BigInt(word));
    const number = Number(word);
    if (!Number.isFinite(number)) this.fail('a smaller number');
    return Number.isInteger(number) ? integerNode(BigInt(number)) : number;
  }

  private entry(depth: number): [string, Node] {
    this.match(SPACE);
    const key = this.text[this.at] === '"' ? this.string() : this.fail('a key in double quotes');
    return this.skip(':') ? [key, this.value(depth)] : this.fail("':'");
  }

  private items<T>(close: string, depth: number, item: () => T): T[] {
    checkDepth(depth, 'The JSON');
    const items: T[] = [];
    if (this.skip(close)) return items;
    do items.push(item());
    while (this.skip(','));
    return this.skip(close) ? items : this.fail(`',' or '${close}'`);
  }

  private string(): string {
    QUOTE_OR_ESCAPE.lastIndex = this.at + 1;
    let found: string | undefined;
    while ((found = QUOTE_OR_ESCAPE.exec(this.text)?.[0]) === '\\') QUOTE_OR_ESCAPE.lastIndex++;
    if (found === undefined) this.fail('a closed string');
    const inside = this.text.slice(this.at + 1, QUOTE_OR_ESCAPE.lastIndex - 1);
    this.at = QUOTE_OR_ESCAPE.lastIndex;
    // Qt lets raw control characters and unknown escapes through.
    return inside.replace(/\\(u[\da-fA-F]{4}|.)/gs, (escape, name: string) => {
      if (name === 'u') this.fail('four hex digits after \\u');
      return /^[ubfnrt]/.test(name) ? (JSON.parse(`"${escape}"`) as string) : name;
    });
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private skip(token: string): boolean {
    this.match(SPACE);
    const isThere = this.text.startsWith(token, this.at);
    if (isThere) this.at += token.length;
    return isThere;
  }

  private fail(expected: string): never {
    const line = this.text.slice(0, this.at).split('\n').length;
    const found = this.at < this.text.length ? describeValue(this.text.slice(this.at, this.at + 12)) : 'the end';
    throw new QMetaError('CORRUPT_DATA', `The JSON is damaged in line ${line}: expected ${expected}, found ${found}.`);
  }
}

export function parseJson(text: string): Node {
  return new Parser(text.replace(/^\ufeff/, '')).document();
}

/** @param indent - The indentation of the enclosing line. Without it, the text is compact. */
export function formatJson(node: Node, indent?: string): string {
  if (typeof node === 'number') return Number.isFinite(node) ? formatGeneral(node) : 'null';
  if (typeof node === 'string') return JSON.stringify(node);
  const inner = indent === undefined ? undefined : `${indent}    `;
  const colon = indent === undefined ? ':' : ': ';
  const items = isList(node)
    ? node.map((item) => formatJson(item, inner))
    : entriesOf(node)?.map(([key, item]) => formatJson(key) + colon + formatJson(item, inner));
  if (items === undefined) return String((node as boolean | bigint | undefined) ?? null);
  const body = inner === undefined ? items.join() : `${items.map((item) => `\n${inner}${item}`).join()}\n${indent}`;
  return isList(node) ? `[${body}]` : `{${body}}`;
}

function toBase64(bytes: Uint8Array): string {
  return fromLatin1(encodeBase64(bytes));
}

/** The text that stands for tagged bytes, where the tag says how to write them. */
function taggedText(tag: bigint, bytes: Uint8Array): string | undefined {
  if (tag === 37n && bytes.length === 16) return toHex(bytes).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return tag === 22n ? toBase64(bytes) : tag === 23n ? toHex(bytes) : undefined;
}

/** A key of a CBOR map as text. */
export function keyText(key: Node): string {
  const json = toJsonNode(key);
  if (key === undefined) return 'undefined';
  return typeof json === 'string' ? json : typeof key === 'number' ? formatGeneral(key) : formatJson(json);
}

/** Converts a CBOR tree to a JSON tree, which may lose information. */
export function toJsonNode(node: Node): Node {
  if (typeof node === 'number') return Number.isFinite(node) ? numberNode(node) : null;
  if (node instanceof Uint8Array) return toBase64(node).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  if (isList(node)) return node.map(toJsonNode);
  if (isSimple(node)) return `simple(${node.simple})`;
  if (isTagged(node)) {
    return (node.value instanceof Uint8Array ? taggedText(node.tag, node.value) : undefined) ?? toJsonNode(node.value);
  }
  const entries = entriesOf(node);
  return entries === undefined
    ? (node ?? null)
    : objectNode(entries.map(([key, item]) => [keyText(key), toJsonNode(item)]));
}
