// What the JSON and CBOR classes share.
import { QMetaError } from '../../../support/error.js';
import { jsonValue } from '../../../support/json.js';
import { describeValue, isObject } from '../../../support/values.js';
import { toHex } from '../../../text/hex.js';
import { typeOfInstance } from '../../class-type.js';
import { CONTENT } from '../../content.js';
import type { QMetaType } from '../../meta-type.js';
import { lexicalOrder, naturalOrder, type Ordering } from '../../order.js';
import type { Traits } from '../../traits.js';
import { declareValue, Value } from '../value.js';
import { encodeCbor } from './cbor-bytes.js';
import { toJsonNode } from './json-text.js';
import { entriesOf, NODE, toNode, toPlain, type Entry, type Node } from './node.js';

export type Format = 'JSON' | 'CBOR';

/** A value that holds a tree and never changes. */
export abstract class Document extends Value {
  /** @internal */
  node: Node;

  /** @param fits - Whether this class can hold that tree. */
  protected constructor(
    private readonly format: Format,
    value: unknown,
    fits: (node: Node) => unknown = () => true,
  ) {
    super();
    this.node = toNode(value, format);
    if (fits(this.node)) return;
    throw new QMetaError('TYPE_MISMATCH', `A ${typeOfInstance(this)!.name()} cannot hold ${describeValue(value)}.`);
  }

  /** A copy as plain data. An integer that a number cannot hold exactly is a bigint. */
  abstract toVariant(): unknown;

  toJSON(): unknown {
    return jsonValue(toPlain(toJsonNode(this.node), String));
  }

  /** @internal */
  override isEqualTo(other: this): boolean {
    return documentOrder(this, other) === 0;
  }

  /** @internal */
  [NODE](format: Format): [Node] {
    return [format === 'JSON' && this.format === 'CBOR' ? toJsonNode(this.node) : this.node];
  }

  /** @internal */
  override [CONTENT](wanted: QMetaType, convert: boolean): unknown {
    return convert && wanted.kind !== 'variant' ? this.toVariant() : this;
  }
}

/** CBOR's canonical order. */
function documentOrder(a: Document, b: Document): Ordering {
  return lexicalOrder(encodeCbor(a.node), encodeCbor(b.node), naturalOrder);
}

/** Trees never change, so a map is indexed once, on the first lookup. */
const indices = new WeakMap<readonly Entry[], Map<string, Node>>();

function indexKey(key: Node): string {
  return typeof key === 'string' ? `"${key}` : toHex(encodeCbor(key));
}

/** The value at a map's key. If keys are duplicated, the first wins. */
export function valueAtKey(map: Node, key: Node): Node {
  const entries = entriesOf(map)!;
  if (!indices.has(entries)) {
    indices.set(entries, new Map(entries.map(([own, value]) => [indexKey(own), value] as const).reverse()));
  }
  return indices.get(entries)!.get(indexKey(key));
}

/** Creates an instance of the class for a tree that is known to fit, without checking the tree. */
export function wrap<T extends Document>(Class: new () => T, node: Node): T {
  return Object.assign(new Class(), { node });
}

export function declareDocument<T extends Document>(
  Class: new (value?: never) => T,
  name: string,
  traits: Traits,
): void {
  declareValue(Class, name, {
    traits,
    // Wrappers such as QVariant are left to `acceptContent`, which unwraps them without loss.
    from: (value, convert) =>
      convert && !(isObject(value) && CONTENT in value) ? new Class(value as never) : undefined,
    equals: (a, b) => a.equals(b),
    order: name.startsWith('QCbor') ? documentOrder : undefined,
  });
}
