import { brand } from '../../support/shared.js';
import type { QMetaType } from '../system/q-meta-type.js';
import { checked } from '../values/value.js';
import { notAContainer, QMetaContainer, requireAccess, supported, type QMetaIterator } from './meta-container.js';
import { associationAccess, type Association } from './native-access.js';

type Operations = { [Name in keyof Association]: OmitThisParameter<Association[Name]> };
type Entry = readonly [key: unknown, mapped: unknown];

/** Works on an associative container without knowing its class. Keys and values are checked against their types. */
export class QMetaAssociation extends QMetaContainer {
  static {
    brand(this, 'QMetaAssociation');
  }

  /** @internal */
  constructor(private readonly access: Operations) {
    requireAccess(access, 'QMetaAssociation');
    super({ check: access.check, size: access.size, clear: access.clear, items: access.entries });
  }

  /** @param source - `t.map(k, v)`, `t.hash(k, v)`, a registered class, or a container itself, a plain object too. */
  static fromContainer(source: object): QMetaAssociation {
    const access = associationAccess(source);
    if (access === undefined) throw notAContainer(source, 'association');
    return new QMetaAssociation(access);
  }

  keyMetaType(): QMetaType {
    return this.access.keyType;
  }

  mappedMetaType(): QMetaType {
    return this.access.mappedType;
  }

  canContainsKey(): boolean {
    return this.hasIterator();
  }

  containsKey(container: object, key: unknown): boolean {
    return this.access.has?.(container, this.checkKey(key)) ?? this.find(container, key) !== undefined;
  }

  canGetMappedAtKey(): boolean {
    return this.hasIterator();
  }

  /** `undefined` for a key that is not there. */
  mappedAtKey(container: object, key: unknown): unknown {
    return this.access.get === undefined
      ? this.find(container, key)?.[1]
      : this.access.get(container, this.checkKey(key));
  }

  canSetMappedAtKey(): boolean {
    return this.access.set !== undefined;
  }

  setMappedAtKey(container: object, key: unknown, mapped: unknown): void {
    const value = checked(this.access.mappedType, mapped, "A container's value");
    supported(this.access.set, 'be added to')(container, this.checkKey(key), value);
  }

  canInsertKey(): boolean {
    return this.canSetMappedAtKey() && this.mappedMetaType().isDefaultConstructible();
  }

  /** Gives the key the default value, unless it has one. */
  insertKey(container: object, key: unknown): void {
    if (!this.containsKey(container, key)) this.setMappedAtKey(container, key, this.mappedMetaType().create());
  }

  canRemoveKey(): boolean {
    return this.access.delete !== undefined;
  }

  removeKey(container: object, key: unknown): void {
    supported(this.access.delete, 'be removed from')(container, this.checkKey(key));
  }

  canCreateIteratorAtKey(): boolean {
    return this.hasIterator();
  }

  /** The end, for a key that is not there. */
  createIteratorAtKey(container: object, key: unknown): QMetaIterator {
    return this.iteratorAt(container, false, (iterator) => this.indexOfKey(key, iterator));
  }

  canCreateConstIteratorAtKey(): boolean {
    return this.hasConstIterator();
  }

  createConstIteratorAtKey(container: object, key: unknown): QMetaIterator {
    return this.iteratorAt(container, true, (iterator) => this.indexOfKey(key, iterator));
  }

  canGetKeyAtIterator(): boolean {
    return this.hasIterator();
  }

  keyAtIterator(iterator: QMetaIterator): unknown {
    return (this.itemAt(iterator) as Entry)[0];
  }

  canGetKeyAtConstIterator(): boolean {
    return this.hasConstIterator();
  }

  keyAtConstIterator(iterator: QMetaIterator): unknown {
    return this.keyAtIterator(iterator);
  }

  canGetMappedAtIterator(): boolean {
    return this.hasIterator();
  }

  mappedAtIterator(iterator: QMetaIterator): unknown {
    return (this.itemAt(iterator) as Entry)[1];
  }

  canGetMappedAtConstIterator(): boolean {
    return this.hasConstIterator();
  }

  mappedAtConstIterator(iterator: QMetaIterator): unknown {
    return this.mappedAtIterator(iterator);
  }

  canSetMappedAtIterator(): boolean {
    return this.canSetMappedAtKey();
  }

  setMappedAtIterator(iterator: QMetaIterator, mapped: unknown): void {
    const key = this.keyAtIterator(this.writable(iterator));
    this.setMappedAtKey(iterator.container, key, mapped);
    (iterator.items as Entry[])[iterator.index] = [key, this.mappedAtKey(iterator.container, key)];
  }

  /** @internal */
  entries(container: object): Iterable<Entry> {
    return this.access.entries(container);
  }

  private indexOfKey(key: unknown, { items }: QMetaIterator): number {
    const index = (items as Entry[]).findIndex(this.matches(key));
    return index < 0 ? items!.length : index;
  }

  private find(container: object, key: unknown): Entry | undefined {
    return [...this.entries(container)].find(this.matches(key));
  }

  private matches(key: unknown): (entry: Entry) => boolean {
    const wanted = this.checkKey(key);
    return ([own]) => this.access.keyType.equals(own, wanted);
  }

  private checkKey(key: unknown): unknown {
    return checked(this.access.keyType, key, "A container's key");
  }
}
