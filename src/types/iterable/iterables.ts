// Views of any container as a container of QVariants. Each class is also the type to ask a variant for.
import { QMetaError } from '../../support/error.js';
import { brand } from '../../support/shared.js';
import { setClassType } from '../class-type.js';
import { NamedType } from '../meta-type.js';
import { mismatch, type Refusal } from '../refusal.js';
import type { QMetaType } from '../system/q-meta-type.js';
import { t } from '../t.js';
import { checked, checkedInstance } from '../values/value.js';
import type { ViewType } from '../variant/convert.js';
import { QVariant } from '../variant/variant.js';
import { QMetaAssociation } from './meta-association.js';
import { QMetaSequence } from './meta-sequence.js';
import { associationAccess, sequenceAccess } from './native-access.js';

class IterableType extends NamedType implements ViewType {
  readonly kind = 'custom';

  constructor(
    name: string,
    readonly viewerOf: ViewType['viewerOf'],
  ) {
    super(name);
  }

  accept(value: unknown): Refusal {
    return mismatch(`the container itself, as a ${this.typeName} is only a view`, value);
  }
}

function declareIterable(Class: { prototype: object }, name: string, viewerOf: ViewType['viewerOf']): void {
  brand(Class, name);
  setClassType(Class.prototype, new IterableType(name, viewerOf));
}

/** As in Qt, what goes into a container is converted to its type. */
function convertedTo(type: QMetaType, value: unknown): unknown {
  if (type.name() === 'QVariant') return value;
  const result = QVariant.fromValue(value).value(t.optional(type));
  if (result !== undefined) return result;
  throw new QMetaError('TYPE_MISMATCH', mismatch(`a value that converts to ${type.name()}`, value).describe('An item'));
}

function checkedPosition(position: unknown): 0 | 1 | 2 {
  return checked(t.oneOf(0, 1, 2), position, 'A position');
}

export class QSequentialIterable {
  /** Where `addValue` and `removeValue` work. */
  static readonly Unspecified = 0;
  static readonly AtBegin = 1;
  static readonly AtEnd = 2;

  static {
    declareIterable(this, 'QSequentialIterable', (type) => {
      const access = sequenceAccess(type);
      return access && ((container) => new QSequentialIterable(container, new QMetaSequence(access)));
    });
  }

  constructor(
    private readonly container: object,
    private readonly meta = QMetaSequence.fromContainer(container),
  ) {
    checkedInstance(QMetaSequence, meta, 'A meta-container');
  }

  metaContainer(): QMetaSequence {
    return this.meta;
  }

  valueMetaType(): QMetaType {
    return this.meta.valueMetaType();
  }

  size(): number {
    return this.meta.count(this.container);
  }

  at(index: number): QVariant {
    return QVariant.fromValue(this.meta.nth(this.container, index), this.valueMetaType());
  }

  set(index: number, value: unknown): void {
    this.meta.setValueAtIndex(this.container, index, convertedTo(this.valueMetaType(), value));
  }

  addValue(value: unknown, position: 0 | 1 | 2 = QSequentialIterable.Unspecified): void {
    const method = (['addValue', 'addValueAtBegin', 'addValueAtEnd'] as const)[checkedPosition(position)];
    this.meta[method](this.container, convertedTo(this.valueMetaType(), value));
  }

  removeValue(position: 0 | 1 | 2 = QSequentialIterable.Unspecified): void {
    this.meta[(['removeValue', 'removeValueAtBegin', 'removeValueAtEnd'] as const)[checkedPosition(position)]](
      this.container,
    );
  }

  clear(): void {
    this.meta.clear(this.container);
  }

  *[Symbol.iterator](): Iterator<QVariant> {
    for (const value of this.meta.values(this.container)) yield QVariant.fromValue(value, this.valueMetaType());
  }
}

export class QAssociativeIterable {
  static {
    declareIterable(this, 'QAssociativeIterable', (type) => {
      const access = associationAccess(type);
      return access && ((container) => new QAssociativeIterable(container, new QMetaAssociation(access)));
    });
  }

  constructor(
    private readonly container: object,
    private readonly meta = QMetaAssociation.fromContainer(container),
  ) {
    checkedInstance(QMetaAssociation, meta, 'A meta-container');
  }

  metaContainer(): QMetaAssociation {
    return this.meta;
  }

  size(): number {
    return this.meta.count(this.container);
  }

  containsKey(key: unknown): boolean {
    return this.meta.containsKey(this.container, this.keyOf(key));
  }

  /** Invalid for a key that is not there. */
  value(key: unknown): QVariant {
    return QVariant.fromValue(this.meta.mappedAtKey(this.container, this.keyOf(key)), this.meta.mappedMetaType());
  }

  setValue(key: unknown, value: unknown): void {
    this.meta.setMappedAtKey(this.container, this.keyOf(key), convertedTo(this.meta.mappedMetaType(), value));
  }

  insertKey(key: unknown): void {
    this.meta.insertKey(this.container, this.keyOf(key));
  }

  removeKey(key: unknown): void {
    this.meta.removeKey(this.container, this.keyOf(key));
  }

  clear(): void {
    this.meta.clear(this.container);
  }

  *[Symbol.iterator](): Iterator<[key: QVariant, value: QVariant]> {
    for (const [key, value] of this.meta.entries(this.container)) {
      yield [QVariant.fromValue(key, this.meta.keyMetaType()), QVariant.fromValue(value, this.meta.mappedMetaType())];
    }
  }

  private keyOf(key: unknown): unknown {
    return convertedTo(this.meta.keyMetaType(), key);
  }
}
