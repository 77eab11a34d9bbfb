import { QMetaError } from '../../../support/error.js';
import { decodeTextFile } from '../../../text/text-file.js';
import { toUtf8 } from '../../../text/utf8.js';
import { scalars } from '../../scalars.js';
import { traits } from '../../traits.js';
import { checked, checkedBytes, itemAt } from '../value.js';
import { declareDocument, Document, valueAtKey, wrap } from './document.js';
import { formatJson, parseJson } from './json-text.js';
import { entriesOf, isList, toPlain, type Node } from './node.js';

/** JSON as plain data. */
export type Json = null | boolean | number | bigint | string | Json[] | { [key: string]: Json };

/** A JSON value, or undefined. By default null. */
export class QJsonValue extends Document {
  /** Values of `type()`. */
  static readonly Null = 0;
  static readonly Bool = 1;
  static readonly Double = 2;
  static readonly String = 3;
  static readonly Array = 4;
  static readonly Object = 5;
  static readonly Undefined = 0x80;

  static {
    declareDocument(this, 'QJsonValue', traits(24));
  }

  constructor(value?: unknown);
  constructor(...given: unknown[]) {
    super('JSON', given.length === 0 ? null : given[0]);
  }

  type(): number {
    if (this.node == null) return this.node === null ? QJsonValue.Null : QJsonValue.Undefined;
    if (typeof this.node === 'object') return isList(this.node) ? QJsonValue.Array : QJsonValue.Object;
    return typeof this.node === 'boolean'
      ? QJsonValue.Bool
      : typeof this.node === 'string'
        ? QJsonValue.String
        : QJsonValue.Double;
  }

  isNull(): boolean {
    return this.node === null;
  }

  isUndefined(): boolean {
    return this.node === undefined;
  }

  toVariant(): Json | undefined {
    return toPlain(this.node, String) as Json | undefined;
  }
}

export class QJsonArray extends Document {
  static {
    declareDocument(this, 'QJsonArray', traits(8));
  }

  constructor(items: readonly unknown[] = []) {
    super('JSON', items, isList);
  }

  size(): number {
    return (this.node as Node[]).length;
  }

  /** Undefined past the end. */
  at(index: number): QJsonValue {
    return wrap(QJsonValue, itemAt(this.node as Node[], index));
  }

  toVariant(): Json[] {
    return toPlain(this.node, String) as Json[];
  }
}

export class QJsonObject extends Document {
  static {
    declareDocument(this, 'QJsonObject', traits(8));
  }

  constructor(members: object = {}) {
    super('JSON', members, entriesOf);
  }

  size(): number {
    return entriesOf(this.node)!.length;
  }

  /** Sorted. */
  keys(): string[] {
    return entriesOf(this.node)!.map(([key]) => key as string);
  }

  /** Undefined for a key that is not there. */
  value(key: string): QJsonValue {
    return wrap(QJsonValue, valueAtKey(this.node, checked(scalars.string, key, 'A JSON key')));
  }

  toVariant(): Record<string, Json> {
    return toPlain(this.node, String) as Record<string, Json>;
  }
}

function decodeFile(bytes: Uint8Array): string {
  const text = decodeTextFile(bytes);
  if (text !== undefined) return text;
  throw new QMetaError('CORRUPT_DATA', 'The JSON is not in UTF-8. Save it as that.');
}

/** A JSON object or array, or by default the null document. */
export class QJsonDocument extends Document {
  /** Formats of `toJson`. */
  static readonly Indented = 0;
  static readonly Compact = 1;

  static {
    declareDocument(this, 'QJsonDocument', traits(8));
  }

  constructor(content: object | null = null) {
    super('JSON', content, (node) => typeof node === 'object');
  }

  /** Throws an error that names the line if the text is not a JSON object or array. */
  static fromJson(json: ArrayBufferView | ArrayBuffer | string): QJsonDocument {
    return wrap(
      QJsonDocument,
      parseJson(typeof json === 'string' ? json : decodeFile(checkedBytes(json, 'JSON that is not a string'))),
    );
  }

  isNull(): boolean {
    return this.node === null;
  }

  isArray(): boolean {
    return isList(this.node);
  }

  isObject(): boolean {
    return entriesOf(this.node) !== undefined;
  }

  /** Empty unless it is an array. */
  array(): QJsonArray {
    return this.isArray() ? wrap(QJsonArray, this.node) : new QJsonArray();
  }

  /** Empty unless it is an object. */
  object(): QJsonObject {
    return this.isObject() ? wrap(QJsonObject, this.node) : new QJsonObject();
  }

  /** The bytes that Qt writes. */
  toJson(format: 0 | 1 = QJsonDocument.Indented): Uint8Array {
    if (this.isNull()) return new Uint8Array();
    return toUtf8(format === QJsonDocument.Compact ? formatJson(this.node) : `${formatJson(this.node, '')}\n`);
  }

  toVariant(): Json {
    return toPlain(this.node, String) as Json;
  }
}
