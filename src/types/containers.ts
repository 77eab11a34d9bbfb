import { describeValue, isPlainObject } from '../support/values.js';
import { MetaType, type QMetaType } from './meta-type.js';
import { lexicalOrder, type Ordering } from './order.js';
import { isRefusal, mismatch, type Refusal } from './refusal.js';
import { containerTraits, type Traits } from './traits.js';
import { templateName } from './type-name.js';

/** Accepts each item. The result is `items` itself unless an item had to be converted. */
function acceptItems<T>(type: QMetaType<T>, items: unknown[], convert: boolean, depth: number): T[] | Refusal {
  let accepted = items;
  for (let i = 0; i < items.length; i++) {
    const item = type.accept(items[i], convert, depth);
    if (isRefusal(item)) return item.within(`[${i}]`);
    if (Object.is(item, items[i])) continue;
    if (accepted === items) accepted = items.slice();
    accepted[i] = item;
  }
  return accepted as T[];
}

/** A `Set` or a typed array. */
export function isCollection(value: unknown): value is Iterable<unknown> {
  return (
    value instanceof Set || (ArrayBuffer.isView(value) && Symbol.iterator in value && !(value instanceof Uint8Array))
  );
}

type Equality<T> = (a: T, b: T) => boolean;

export function listsEqual<T>(a: readonly T[], b: readonly T[], equals: Equality<T>): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!equals(a[i] as T, b[i] as T)) return false;
  return true;
}

/** Order does not count for members that are found by identity; the others are compared by value, in order. */
export function setsEqual<T>(a: ReadonlySet<T>, b: ReadonlySet<T>, equals: Equality<T>): boolean {
  const onlyIn = (set: ReadonlySet<T>, other: ReadonlySet<T>): T[] => [...set].filter((item) => !other.has(item));
  return a.size === b.size && listsEqual(onlyIn(a, b), onlyIn(b, a), equals);
}

/** Keys are matched as `setsEqual` matches members. */
export function mapsEqual<K, V>(a: Map<K, V>, b: Map<K, V>, keys: Equality<K>, values: Equality<V>): boolean {
  for (const [key, value] of a) if (b.has(key) && !values(value, b.get(key) as V)) return false;
  return setsEqual(new Set(a.keys()), new Set(b.keys()), (x, y) => keys(x, y) && values(a.get(x) as V, b.get(y) as V));
}

export class ListType<T> extends MetaType<T[]> {
  readonly kind = 'list';

  constructor(private readonly item: QMetaType<T>) {
    super();
  }

  name(): string {
    return templateName('QList', this.item.name());
  }

  accept(value: unknown, convert: boolean, depth: number): T[] | Refusal {
    const items: unknown = convert && isCollection(value) ? [...value] : value;
    if (!Array.isArray(items)) return this.acceptContent(`an array (${this.name()})`, value, convert, depth);
    return acceptItems(this.item, items, convert, depth);
  }

  override traits(): Traits {
    return containerTraits(24, [this.item.traits()], true);
  }

  override order(a: T[], b: T[]): Ordering {
    return lexicalOrder(a, b, (x, y) => this.item.compare(x, y));
  }

  override equals(a: T[], b: T[]): boolean {
    return listsEqual(a, b, (x, y) => this.item.equals(x, y));
  }

  override copy(value: T[]): T[] {
    return value.map((item) => this.item.copy(item));
  }

  override defaultValue(): T[] {
    return [];
  }

  override parts(): QMetaType[] {
    return [this.item];
  }
}

export class SetType<T> extends MetaType<Set<T>> {
  readonly kind = 'set';

  constructor(private readonly item: QMetaType<T>) {
    super();
  }

  name(): string {
    return templateName('QSet', this.item.name());
  }

  accept(value: unknown, convert: boolean, depth: number): Set<T> | Refusal {
    if (!(value instanceof Set) && !(convert && Array.isArray(value))) {
      return this.acceptContent(`a Set (${this.name()})`, value, convert, depth);
    }
    const items = [...(value as Iterable<unknown>)];
    const accepted = acceptItems(this.item, items, convert, depth);
    if (isRefusal(accepted)) return accepted;
    const set = accepted === items && value instanceof Set ? (value as Set<T>) : new Set(accepted);
    return set.size === items.length ? set : mismatch(`free of duplicates (${this.name()})`, value);
  }

  override traits(): Traits {
    return containerTraits(8, [this.item.traits()]);
  }

  override equals(a: Set<T>, b: Set<T>): boolean {
    return setsEqual(a, b, (x, y) => this.item.equals(x, y));
  }

  override copy(value: Set<T>): Set<T> {
    return new Set([...value].map((item) => this.item.copy(item)));
  }

  override defaultValue(): Set<T> {
    return new Set();
  }

  override parts(): QMetaType[] {
    return [this.item];
  }
}

export class MapType<K, V> extends MetaType<Map<K, V>> {
  readonly kind = 'map';

  constructor(
    private readonly key: QMetaType<K>,
    private readonly value: QMetaType<V>,
    /** A QMap is streamed in the order of its keys, and a QHash in insertion order. */
    readonly template: 'QMap' | 'QHash',
  ) {
    super();
  }

  name(): string {
    return templateName(this.template, this.key.name(), this.value.name());
  }

  accept(given: unknown, convert: boolean, depth: number): Map<K, V> | Refusal {
    const source: unknown = isPlainObject(given) ? new Map(Object.entries(given)) : given;
    if (!(source instanceof Map)) return this.acceptContent(`a Map (${this.name()})`, given, convert, depth);
    const accepted = new Map<K, V>();
    let changed = false;
    for (const [givenKey, givenValue] of source as Map<unknown, unknown>) {
      const key = this.key.accept(givenKey, convert, depth);
      if (isRefusal(key)) return key.within(' key');
      const value = this.value.accept(givenValue, convert, depth);
      if (isRefusal(value)) return value.within(`[${describeValue(key)}]`);
      changed ||= !Object.is(key, givenKey) || !Object.is(value, givenValue);
      accepted.set(key, value);
    }
    if (accepted.size !== source.size) return mismatch(`free of duplicate keys (${this.name()})`, given);
    return changed ? accepted : (source as Map<K, V>);
  }

  override traits(): Traits {
    return containerTraits(8, [this.key.traits(), this.value.traits()]);
  }

  override equals(a: Map<K, V>, b: Map<K, V>): boolean {
    return mapsEqual(
      a,
      b,
      (x, y) => this.key.equals(x, y),
      (x, y) => this.value.equals(x, y),
    );
  }

  override copy(map: Map<K, V>): Map<K, V> {
    return new Map([...map].map(([key, value]) => [this.key.copy(key), this.value.copy(value)]));
  }

  override defaultValue(): Map<K, V> {
    return new Map();
  }

  override parts(): QMetaType[] {
    return [this.key, this.value];
  }
}
