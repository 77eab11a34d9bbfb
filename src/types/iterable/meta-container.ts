import { QMetaError } from '../../support/error.js';
import { brand } from '../../support/shared.js';
import { describeValue, isObject } from '../../support/values.js';
import { mismatch } from '../refusal.js';
import { scalars } from '../scalars.js';
import { checked } from '../values/value.js';

/** A position in a container. As in Qt, adding or removing a value invalidates the container's iterators. */
export class QMetaIterator {
  static {
    brand(this, 'QMetaIterator');
  }

  /** @internal */
  constructor(
    /** @internal */ public container: object,
    /** What a container without random access held when the iterator was made. @internal */
    public items: readonly unknown[] | undefined,
    /** @internal */ public index: number,
    /** @internal */ readonly isConst: boolean,
  ) {}
}

export interface ContainerAccess {
  check(container: unknown): void;
  items(container: object): Iterable<unknown>;
  at?: ((container: object, index: number) => unknown) | undefined;
  size?: ((container: object) => number) | undefined;
  clear?: ((container: object) => void) | undefined;
}

/** What sequences and associations have in common. An operation that a container lacks throws. */
export abstract class QMetaContainer {
  /** @internal */
  constructor(private readonly common: ContainerAccess) {}

  hasSize(): boolean {
    return this.common.size !== undefined;
  }

  /** -1 unless `hasSize()`. */
  size(container: object): number {
    this.common.check(container);
    return this.common.size?.(container) ?? -1;
  }

  canClear(): boolean {
    return this.common.clear !== undefined;
  }

  clear(container: object): void {
    supported(this.common.clear, 'be cleared')(container);
  }

  /** True for every container, as are the next four. */
  hasIterator(): boolean {
    return true;
  }

  hasConstIterator(): boolean {
    return this.hasIterator();
  }

  hasInputIterator(): boolean {
    return this.hasIterator();
  }

  hasForwardIterator(): boolean {
    return this.hasIterator();
  }

  hasBidirectionalIterator(): boolean {
    return this.hasIterator();
  }

  hasRandomAccessIterator(): boolean {
    return this.common.at !== undefined;
  }

  begin(container: object): QMetaIterator {
    return this.iteratorAt(container, false, () => 0);
  }

  end(container: object): QMetaIterator {
    return this.iteratorAt(container, false, (iterator) => this.lengthAt(iterator));
  }

  constBegin(container: object): QMetaIterator {
    return this.iteratorAt(container, true, () => 0);
  }

  constEnd(container: object): QMetaIterator {
    return this.iteratorAt(container, true, (iterator) => this.lengthAt(iterator));
  }

  /** Throws if that would leave the container. */
  advanceIterator(iterator: QMetaIterator, step: number): void {
    const index = this.checkIterator(iterator).index + checked(scalars.int, step, "An iterator's step");
    iterator.index = checkIndex(index, this.lengthAt(iterator) + 1);
  }

  advanceConstIterator(iterator: QMetaIterator, step: number): void {
    this.advanceIterator(iterator, step);
  }

  compareIterator(i: QMetaIterator, j: QMetaIterator): boolean {
    return this.checkIterator(i).container === this.checkIterator(j).container && i.index === j.index;
  }

  compareConstIterator(i: QMetaIterator, j: QMetaIterator): boolean {
    return this.compareIterator(i, j);
  }

  copyIterator(target: QMetaIterator, source: QMetaIterator): void {
    const { container, items, index } = this.checkIterator(source);
    Object.assign(this.checkIterator(target), { container, items, index });
  }

  copyConstIterator(target: QMetaIterator, source: QMetaIterator): void {
    this.copyIterator(target, source);
  }

  /** `i - j`. */
  diffIterator(i: QMetaIterator, j: QMetaIterator): number {
    return this.indexIn(this.checkIterator(j).container, i) - j.index;
  }

  diffConstIterator(i: QMetaIterator, j: QMetaIterator): number {
    return this.diffIterator(i, j);
  }

  /** How many values it holds, even if they have to be counted. @internal */
  count(container: object): number {
    return this.common.size?.(container) ?? [...this.common.items(container)].length;
  }

  /** @internal */
  iteratorAt(container: object, isConst: boolean, indexOf: (iterator: QMetaIterator) => number): QMetaIterator {
    this.common.check(container);
    const items = this.hasRandomAccessIterator() ? undefined : [...this.common.items(container)];
    const iterator = new QMetaIterator(container, items, 0, isConst);
    iterator.index = indexOf(iterator);
    return iterator;
  }

  /** @internal */
  itemAt(iterator: QMetaIterator): unknown {
    const index = checkIndex(this.checkIterator(iterator).index, this.lengthAt(iterator));
    return iterator.items === undefined ? this.common.at!(iterator.container, index) : iterator.items[index];
  }

  /** @internal */
  indexIn(container: object, iterator: QMetaIterator): number {
    if (this.checkIterator(iterator).container === container) return iterator.index;
    throw new QMetaError('INVALID_ARGUMENT', 'This iterator belongs to another container.');
  }

  /** @internal */
  writable(iterator: QMetaIterator): QMetaIterator {
    if (!this.checkIterator(iterator).isConst) return iterator;
    throw new QMetaError('READ_ONLY', 'Nothing can be changed through a const iterator. Use begin() or end().');
  }

  private checkIterator(iterator: unknown): QMetaIterator {
    if (!(iterator instanceof QMetaIterator))
      throw mismatch('one from begin() or end()', iterator).toError('An iterator');
    this.common.check(iterator.container);
    return iterator;
  }

  private lengthAt(iterator: QMetaIterator): number {
    return iterator.items?.length ?? this.count(iterator.container);
  }
}

/** Refuses `new QMetaSequence()` and `new QMetaAssociation()`, which Qt allows. */
export function requireAccess<Access>(access: Access, className: string): Access {
  if (isObject(access) && 'check' in access) return access;
  throw new QMetaError('INVALID_ARGUMENT', `A ${className} has no constructor. Use ${className}.fromContainer().`);
}

export function supported<F>(operation: F | undefined, what: string): F {
  if (operation !== undefined) return operation;
  throw new QMetaError('NOT_SUPPORTED', `This container cannot ${what}.`);
}

export function checkIndex(index: number, count: number): number {
  if (Number.isInteger(index) && index >= 0 && index < count) return index;
  throw new QMetaError('OUT_OF_RANGE', `The container has no place ${describeValue(index)}.`);
}

export function notAContainer(source: unknown, kind: string): QMetaError {
  const fix = `Pass one, or its type, or register its class with qRegisterMetaType(Class, { ${kind} }).`;
  const name = (source as { name?: unknown } | undefined)?.name;
  const shown = typeof name === 'function' ? (name.call(source) as string) : describeValue(source);
  return new QMetaError('INVALID_ARGUMENT', `${shown} is no ${kind}. ${fix}`);
}
