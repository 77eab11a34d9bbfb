// The `qmeta` entry point. docs/architecture.md maps the folders.
export { metatype } from '../decorators/metatype.js';
export { property } from '../decorators/property.js';
export { QObject } from '../decorators/qobject.js';
export { signal } from '../decorators/signal.js';
export { slot } from '../decorators/slot.js';

export { declareInterface, qobject_cast, type QInterface } from './object/cast.js';
export { metaObjectOf } from './object/class-record.js';
export { connect, disconnect } from './object/connect.js';
export type { MetatypeOptions, QObjectOptions, SignalOptions, SlotOptions } from './object/declare/declarations.js';
export {
  defineMetatype,
  defineQObject,
  type MetatypeDefinition,
  type QObjectDefinition,
} from './object/declare/define.js';
export {
  blockSignals,
  childrenOf,
  destroy,
  isDestroyed,
  parentOf,
  setParent,
  signalsBlocked,
} from './object/lifetime.js';
export type { PropertyChange, PropertyName, PropertyValue, SignalName } from './object/member-names.js';
export { QMetaMethod } from './object/meta/meta-method.js';
export { QMetaObject, type QMetaClassInfo } from './object/meta/meta-object.js';
export { QMetaProperty, type PropertyOptions } from './object/meta/meta-property.js';
export { notify } from './object/notify.js';
export { observe } from './object/observe.js';
export { ConnectionType } from './object/signals/connection-type.js';
export type { Connection } from './object/signals/connection.js';
export { Signal, type ReadonlySignal } from './object/signals/signal.js';
export { batch } from './reactive/scheduler.js';

export type { StandardSchema } from './types/constraint.js';
export { QMetaEnum, type EnumNames } from './types/meta-enum.js';
export type { TypeToken, ValueOf } from './types/meta-type.js';
export { t } from './types/t.js';

export type { AssociationAccess, SequenceAccess } from './types/iterable/access.js';
export { QAssociativeIterable, QSequentialIterable } from './types/iterable/iterables.js';
export { QMetaAssociation } from './types/iterable/meta-association.js';
export { QMetaContainer, type QMetaIterator } from './types/iterable/meta-container.js';
export { QMetaSequence } from './types/iterable/meta-sequence.js';
export type { Ordering } from './types/order.js';
export { QDataStream } from './types/stream/data-stream.js';
export { QDebug } from './types/system/debug.js';
export { QMetaType } from './types/system/q-meta-type.js';
export { qRegisterMetaType, type TypeOptions } from './types/system/register.js';
export * from './types/values/index.js';
export { QVariant, qvariant_cast } from './types/variant/variant.js';

export { QMetaError, type QMetaErrorCode } from './support/error.js';
export { setErrorHandler, type ErrorHandler } from './support/report.js';
