// Finds the keys of a Map or Set by value or by position, without going through all of them each time.
import { isObject, member, prototypeOf } from '../../support/values.js';
import { contentOf } from '../content.js';
import type { QMetaType } from '../meta-type.js';
import type { RecordType } from '../record-type.js';
import { isSameType } from '../registry.js';
import { inferType } from '../system/lookup.js';
import { t } from '../t.js';
import { formOf } from '../variant/typed-value.js';
import { unwrapped } from '../wrappers.js';

type Keyed = Set<unknown> | Map<unknown, unknown>;

const MIN_INDEXED_SIZE = 16;
const MAX_HASHED_DEPTH = 4;

/** Equal values have equal hashes. State that only a class's own `equals` knows about is left out. */
function hashOf(declared: QMetaType, given: unknown, depth = 0): string {
  const known = unwrapped(declared);
  const value = contentOf(given, known.kind === 'dateTime' ? known : t.variant, false);
  if (!isObject(value)) return String(value);
  if (value instanceof Date) return String(value.getTime());
  if (value instanceof Uint8Array) return value.join();
  const type = formOf(known) === 'variant' ? inferType(value) : known;
  if (type === undefined || depth > MAX_HASHED_DEPTH) return '';
  if (Array.isArray(value)) return value.map((item) => hashOf(type.parts()[0] ?? t.variant, item, depth + 1)).join();
  if (type.kind !== 'record') return formOf(type) !== 'pair' && type.kind === 'value' ? JSON.stringify(value) : '';
  const { fields } = type as RecordType;
  return fields.map(({ name, constraint }) => hashOf(constraint.type, member(value, name), depth + 1)).join();
}

/**
 * The program may change the container at any time. An unfinished iterator also yields keys that are added later,
 * so the index keeps one open. `catchUp` adds a temporary marker key, to stop the iterator before it ends.
 */
class KeyIndex {
  /** Every key that the container has had since the index was made, in order. */
  readonly keys: unknown[] = [];
  private readonly additions: Iterator<unknown>;
  private hashed: { type: QMetaType; count: number; buckets: Map<string, unknown[]> } | undefined;

  constructor(private readonly container: Keyed) {
    this.additions = container.keys();
  }

  /** Throws for a proxy, whose handlers must not see the marker. */
  catchUp(): this {
    const { container, additions } = this;
    const marker = {};
    const isMap = container instanceof Map;
    if (isMap) Map.prototype.set.call(container, marker, undefined);
    else Set.prototype.add.call(container, marker);
    for (let key = additions.next(); !key.done && key.value !== marker; key = additions.next())
      this.keys.push(key.value);
    (isMap ? Map : Set).prototype.delete.call(container, marker);
    return this;
  }

  candidates(type: QMetaType, key: unknown): unknown[] {
    if (this.hashed === undefined || !isSameType(this.hashed.type, type))
      this.hashed = { type, count: 0, buckets: new Map() };
    const { buckets } = this.hashed;
    for (; this.hashed.count < this.keys.length; this.hashed.count++) {
      const own = this.keys[this.hashed.count];
      const hash = hashOf(type, own);
      if (!buckets.has(hash)) buckets.set(hash, []);
      buckets.get(hash)!.push(own);
    }
    return (buckets.get(hashOf(type, key)) ?? []).filter((own) => this.container.has(own));
  }
}

const indices = new WeakMap<Keyed, KeyIndex>();

/** @param slack - How many removed keys the index may still list. */
function indexOf(container: Keyed, slack: number): KeyIndex | undefined {
  const isNative = prototypeOf(container) === Map.prototype || prototypeOf(container) === Set.prototype;
  if (!isNative || container.size < MIN_INDEXED_SIZE) return void indices.delete(container);
  try {
    const known = indices.get(container)?.catchUp();
    const index = known && known.keys.length <= container.size + slack ? known : new KeyIndex(container).catchUp();
    indices.set(container, index);
    return index;
  } catch {
    return undefined; // a proxy
  }
}

/** The key in the container that equals `key`, or else `key`. A Map compares keys by identity, and Qt by value. */
export function existingKey(container: Keyed, type: QMetaType, key: unknown): unknown {
  if (container.has(key) || (!isObject(key) && type.kind !== 'variant')) return key;
  // In a view of a variant, keys are QVariants and QDateTimes.
  const wanted = contentOf(key, type, false);
  const candidates = indexOf(container, container.size)?.candidates(type, key) ?? [...container.keys()];
  const found = candidates.findIndex(
    (own) => (isObject(own) || type.kind === 'variant') && type.equals(contentOf(own, type, false), wanted),
  );
  return found < 0 ? key : candidates[found];
}

export function keyAt(container: Keyed, position: number): unknown {
  return (indexOf(container, 0)?.keys ?? [...container.keys()])[position];
}
