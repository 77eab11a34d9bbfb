import type { Constraint } from '../constraint.js';
import type { QMetaType, TypeKind } from '../meta-type.js';
import type { RecordType } from '../record-type.js';

const CERTAIN_KINDS: readonly TypeKind[] = ['bool', 'string', 'bytes', 'list', 'nullable', 'optional'];

export function hasNoLimits({ hasRange, limits }: Constraint): boolean {
  return !hasRange && limits.validate === undefined;
}

/** Whether whatever a stream gives for this type is a valid value of it, so that checking it again is for nothing. */
export function isValidAsRead(given: QMetaType, enclosing: Set<QMetaType> = new Set()): boolean {
  const type = given.resolved();
  // A float is a double in a stream, and may be too large.
  if (type.kind === 'number') return type.name() !== 'float';
  if (type.kind !== 'record')
    return CERTAIN_KINDS.includes(type.kind) && type.parts().every((part) => isValidAsRead(part, enclosing));
  if (enclosing.has(type)) return true;
  enclosing.add(type);
  const record = type as RecordType;
  return (
    record.keepsValues() &&
    record.fields.every(({ constraint }) => hasNoLimits(constraint) && isValidAsRead(constraint.type, enclosing))
  );
}
