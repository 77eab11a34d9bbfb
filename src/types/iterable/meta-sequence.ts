import { brand } from '../../support/shared.js';
import type { QMetaType } from '../system/q-meta-type.js';
import { checked } from '../values/value.js';
import {
  checkIndex,
  notAContainer,
  QMetaContainer,
  requireAccess,
  supported,
  type QMetaIterator,
} from './meta-container.js';
import { sequenceAccess, type Sequence } from './native-access.js';

type Operations = { [Name in keyof Sequence]: OmitThisParameter<Sequence[Name]> };

/** Adds the operations that can be derived from `insert` and `erase`. */
function completed(access: Operations): Operations {
  const { insert, erase } = access;
  const count = (container: object): number => access.size?.(container) ?? [...access.values(container)].length;
  return {
    addAtBegin: insert && ((container, value) => insert(container, 0, value)),
    addAtEnd: insert && ((container, value) => insert(container, count(container), value)),
    removeAtBegin: erase && ((container) => erase(container, 0, 1)),
    removeAtEnd: erase && ((container) => erase(container, count(container) - 1, 1)),
    clear: erase && ((container) => erase(container, 0, count(container))),
    ...access,
  };
}

/** Works on a sequential container without knowing its class. Values are checked against `valueMetaType()`. */
export class QMetaSequence extends QMetaContainer {
  static {
    brand(this, 'QMetaSequence');
  }

  private readonly access: Operations;

  /** @internal */
  constructor(given: Sequence) {
    const access = completed(requireAccess(given, 'QMetaSequence'));
    super({ ...access, items: access.values });
    this.access = access;
  }

  /** @param source - `t.list(x)`, `t.set(x)`, a typed array's class, a registered class, or a container itself. */
  static fromContainer(source: object): QMetaSequence {
    const access = sequenceAccess(source);
    if (access === undefined) throw notAContainer(source, 'sequence');
    return new QMetaSequence(access);
  }

  valueMetaType(): QMetaType {
    return this.access.valueType;
  }

  /** Whether the caller, and not the container, decides the order of the values. */
  isSortable(): boolean {
    return (
      (this.canAddValueAtBegin() || this.canAddValueAtEnd()) &&
      (this.canRemoveValueAtBegin() || this.canRemoveValueAtEnd())
    );
  }

  canGetValueAtIndex(): boolean {
    return this.access.at !== undefined;
  }

  valueAtIndex(container: object, index: number): unknown {
    return supported(this.access.at, 'be read by index')(container, checkIndex(index, this.count(container)));
  }

  canSetValueAtIndex(): boolean {
    return this.access.set !== undefined;
  }

  setValueAtIndex(container: object, index: number, value: unknown): void {
    supported(this.access.set, 'have a value replaced')(
      container,
      checkIndex(index, this.count(container)),
      this.check(value),
    );
  }

  canAddValue(): boolean {
    return this.adder() !== undefined;
  }

  /** At the end if it can be, else at the beginning, else where the container puts it. */
  addValue(container: object, value: unknown): void {
    supported(this.adder(), 'be added to')(container, this.check(value));
  }

  canAddValueAtBegin(): boolean {
    return this.access.addAtBegin !== undefined;
  }

  addValueAtBegin(container: object, value: unknown): void {
    supported(this.access.addAtBegin, 'be added to at the beginning')(container, this.check(value));
  }

  canAddValueAtEnd(): boolean {
    return this.access.addAtEnd !== undefined;
  }

  addValueAtEnd(container: object, value: unknown): void {
    supported(this.access.addAtEnd, 'be added to at the end')(container, this.check(value));
  }

  canRemoveValue(): boolean {
    return this.canRemoveValueAtEnd() || this.canRemoveValueAtBegin() || this.access.remove !== undefined;
  }

  /** The last one if it can be, else the first. */
  removeValue(container: object): void {
    if (this.canRemoveValueAtEnd()) return this.removeValueAtEnd(container);
    if (this.canRemoveValueAtBegin()) return this.removeValueAtBegin(container);
    const [first] = this.access.values(this.nonEmpty(container));
    supported(this.access.remove, 'be removed from')(container, first);
  }

  canRemoveValueAtBegin(): boolean {
    return this.access.removeAtBegin !== undefined;
  }

  removeValueAtBegin(container: object): void {
    supported(this.access.removeAtBegin, 'be removed from at the beginning')(this.nonEmpty(container));
  }

  canRemoveValueAtEnd(): boolean {
    return this.access.removeAtEnd !== undefined;
  }

  removeValueAtEnd(container: object): void {
    supported(this.access.removeAtEnd, 'be removed from at the end')(this.nonEmpty(container));
  }

  canGetValueAtIterator(): boolean {
    return this.hasIterator();
  }

  valueAtIterator(iterator: QMetaIterator): unknown {
    return this.itemAt(iterator);
  }

  canGetValueAtConstIterator(): boolean {
    return this.hasConstIterator();
  }

  valueAtConstIterator(iterator: QMetaIterator): unknown {
    return this.itemAt(iterator);
  }

  canSetValueAtIterator(): boolean {
    return this.canSetValueAtIndex();
  }

  setValueAtIterator(iterator: QMetaIterator, value: unknown): void {
    const { container, index, items } = this.writable(iterator);
    this.setValueAtIndex(container, index, value);
    if (items !== undefined) (items as unknown[])[index] = this.check(value);
  }

  canInsertValueAtIterator(): boolean {
    return (this.access.insert ?? this.access.add) !== undefined;
  }

  /** Before the iterator; in a set, where the set puts it. */
  insertValueAtIterator(container: object, iterator: QMetaIterator, value: unknown): void {
    const index = this.indexIn(container, this.writable(iterator));
    if (this.access.insert !== undefined) this.access.insert(container, index, this.check(value));
    else supported(this.access.add, 'be inserted into')(container, this.check(value));
  }

  canEraseValueAtIterator(): boolean {
    return (this.access.erase ?? this.access.remove) !== undefined;
  }

  eraseValueAtIterator(container: object, iterator: QMetaIterator): void {
    this.erase(container, checkIndex(this.indexIn(container, this.writable(iterator)), this.count(container)), 1);
  }

  canEraseRangeAtIterator(): boolean {
    return this.canEraseValueAtIterator();
  }

  /** From `first` up to, but without, `last`. */
  eraseRangeAtIterator(container: object, first: QMetaIterator, last: QMetaIterator): void {
    const start = this.indexIn(container, this.writable(first));
    this.erase(container, start, checkIndex(this.diffIterator(last, first), this.count(container) - start + 1));
  }

  /** @internal */
  values(container: object): Iterable<unknown> {
    return this.access.values(container);
  }

  /** The value at a position, with or without random access. @internal */
  nth(container: object, index: number): unknown {
    checkIndex(index, this.count(container));
    const find = this.access.at ?? this.access.nth;
    return find === undefined ? [...this.values(container)][index] : find(container, index);
  }

  private erase(container: object, start: number, count: number): void {
    if (this.access.erase !== undefined) return this.access.erase(container, start, count);
    const remove = supported(this.access.remove, 'be erased from');
    for (const value of [...this.values(container)].slice(start, start + count)) remove(container, value);
  }

  private adder(): Operations['add'] {
    return this.access.addAtEnd ?? this.access.addAtBegin ?? this.access.add;
  }

  private nonEmpty(container: object): object {
    checkIndex(0, this.count(container));
    return container;
  }

  private check(value: unknown): unknown {
    return checked(this.access.valueType, value, "A container's value");
  }
}
