import type { PropertyOptions } from '../../../object/meta/meta-property.js';
import type { QMetaType } from '../../../types/meta-type.js';
import type { RecordType } from '../../../types/record-type.js';

/** A place that holds a value: a property, an argument, or a part of either. */
export interface Field {
  readonly label: string;
  readonly type: QMetaType;
  readonly options: Pick<PropertyOptions, 'min' | 'max' | 'step' | 'unit'>;
  /** The objects that contain the field, for detecting cycles. */
  readonly ancestors: readonly object[];
  /** The latest value, which may be newer than the one on screen. It may throw. */
  readonly read: () => unknown;
  /** Throws or rejects to refuse. `undefined` if the field is read-only. */
  readonly write: ((value: unknown) => void | Promise<void>) | undefined;
}

/** What a control is drawn from. */
export interface Editing {
  readonly field: Field;
  /** The field's type, without `t.nullable` and `t.optional`. */
  readonly type: QMetaType;
  readonly value: unknown;
  /** The element id of the error message, while a value is refused. */
  readonly refusalId: string | undefined;
  /** Writes the result of `make`, and shows the error if `make` or the write fails. */
  readonly commit: (make: () => unknown) => void;
}

/** What a new value starts as. A structure's fields start as they do in the owner's class. */
export function initialValue(declared: QMetaType): unknown {
  const type = declared.resolved();
  if (type.kind !== 'record') return type.defaultValue();
  const record = type as RecordType;
  return record.build(record.fields.map(({ initial, constraint }) => initial ?? constraint.defaultValue()));
}

export function mayBeAbsent({ type }: Field): boolean {
  return ['nullable', 'optional'].includes(type.resolved().kind);
}
