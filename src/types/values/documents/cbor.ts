import { QMetaError } from '../../../support/error.js';
import { scalars } from '../../scalars.js';
import { QT_GADGET, traits } from '../../traits.js';
import { checked, checkedBytes, itemAt } from '../value.js';
import { decodeCbor, encodeCbor } from './cbor-bytes.js';
import { declareDocument, Document, valueAtKey, wrap } from './document.js';
import { entriesOf, isList, isSimple, isTagged, SIMPLE_VALUES, simpleNode, toPlain, type Node } from './node.js';

/** Tags and simple values have no plain form, and stay QCborValues. */
function toVariant(node: Node): unknown {
  return toPlain(node, (other) => wrap(QCborValue, other));
}

/** A CBOR item. By default undefined. A whole number becomes an integer; `fromDouble` keeps it a double. */
export class QCborValue extends Document {
  /** Values of `type()`. That of a simple value is `SimpleType` plus its number. */
  static readonly Integer = 0;
  static readonly ByteArray = 0x40;
  static readonly String = 0x60;
  static readonly Array = 0x80;
  static readonly Map = 0xa0;
  static readonly Tag = 0xc0;
  static readonly SimpleType = 0x100;
  static readonly False = 0x114;
  static readonly True = 0x115;
  static readonly Null = 0x116;
  static readonly Undefined = 0x117;
  static readonly Double = 0x202;

  static {
    declareDocument(this, 'QCborValue', traits(24, { flags: QT_GADGET }));
  }

  constructor(value?: unknown) {
    super('CBOR', value);
  }

  static fromDouble(value: number): QCborValue {
    return wrap(QCborValue, checked(scalars.double, value, 'A CBOR double'));
  }

  static fromSimpleType(simple: number): QCborValue {
    const number = checked(scalars.uchar, simple, 'A CBOR simple value');
    if (number >= 24 && number < 32) throw new QMetaError('OUT_OF_RANGE', `CBOR reserves the simple value ${number}.`);
    return wrap(QCborValue, simpleNode(number));
  }

  static fromTag(tag: number | bigint, value: unknown): QCborValue {
    return wrap(QCborValue, { tag: checked(scalars.uint64, tag, 'A CBOR tag'), value: new QCborValue(value).node });
  }

  /** Throws if the bytes do not start with a well-formed item. */
  static fromCbor(bytes: ArrayBufferView | ArrayBuffer): QCborValue {
    return wrap(QCborValue, decodeCbor(checkedBytes(bytes, 'CBOR')));
  }

  type(): number {
    const { node } = this;
    if (typeof node === 'bigint') return QCborValue.Integer;
    if (typeof node === 'number') return QCborValue.Double;
    if (typeof node === 'string') return QCborValue.String;
    if (node instanceof Uint8Array) return QCborValue.ByteArray;
    if (isList(node)) return QCborValue.Array;
    if (isTagged(node)) return QCborValue.Tag;
    if (isSimple(node)) return QCborValue.SimpleType + node.simple;
    return entriesOf(node) === undefined ? QCborValue.False + SIMPLE_VALUES.indexOf(node as boolean) : QCborValue.Map;
  }

  tag(): bigint | undefined {
    return isTagged(this.node) ? this.node.tag : undefined;
  }

  taggedValue(): QCborValue {
    return wrap(QCborValue, isTagged(this.node) ? this.node.value : undefined);
  }

  /** Empty unless it is an array. */
  toArray(): QCborArray {
    return isList(this.node) ? wrap(QCborArray, this.node) : new QCborArray();
  }

  /** Empty unless it is a map. */
  toMap(): QCborMap {
    return entriesOf(this.node) === undefined ? new QCborMap() : wrap(QCborMap, this.node);
  }

  toCbor(): Uint8Array {
    return encodeCbor(this.node);
  }

  toVariant(): unknown {
    return isTagged(this.node) || isSimple(this.node) ? this : toVariant(this.node);
  }
}

export class QCborArray extends Document {
  static {
    declareDocument(this, 'QCborArray', traits(8));
  }

  constructor(items: readonly unknown[] = []) {
    super('CBOR', items, isList);
  }

  size(): number {
    return (this.node as Node[]).length;
  }

  /** Undefined past the end. */
  at(index: number): QCborValue {
    return wrap(QCborValue, itemAt(this.node as Node[], index));
  }

  toCborValue(): QCborValue {
    return new QCborValue(this);
  }

  toVariant(): unknown[] {
    return toVariant(this.node) as unknown[];
  }
}

/** Keeps its entries in the order given. Keys can be of any type. */
export class QCborMap extends Document {
  static {
    declareDocument(this, 'QCborMap', traits(8));
  }

  /** @param entries - A `Map` or a plain object. */
  constructor(entries: object = {}) {
    super('CBOR', entries, entriesOf);
  }

  size(): number {
    return entriesOf(this.node)!.length;
  }

  keys(): QCborValue[] {
    return entriesOf(this.node)!.map(([key]) => wrap(QCborValue, key));
  }

  /** Undefined for a key that is not there. */
  value(key: unknown): QCborValue {
    return wrap(QCborValue, valueAtKey(this.node, new QCborValue(key).node));
  }

  toCborValue(): QCborValue {
    return new QCborValue(this);
  }

  toVariant(): Record<string, unknown> | Map<unknown, unknown> {
    return toVariant(this.node) as Record<string, unknown>;
  }
}
