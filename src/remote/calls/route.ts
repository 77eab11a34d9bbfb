import type { QMetaMethod } from '../../object/meta/meta-method.js';
import type { ObjectState } from '../../object/object-state.js';
import type { QMetaType } from '../../types/meta-type.js';
import type { RecordType } from '../../types/record-type.js';
import { formOf } from '../../types/variant/typed-value.js';
import { isPublicSlot, resultPlace } from '../exposure.js';
import type { Answer } from './dispatcher.js';

/** Where the calls of one name go: the receivers that have public slots of that name. */
export class Route {
  readonly stops: readonly { state: ObjectState; slots: readonly QMetaMethod[] }[];
  /** By position: whether some slot wants that argument as the QVariant that was sent. */
  readonly needsExact: boolean[] = [];
  private readonly resultWriters = new Map<QMetaMethod, Answer['write']>();

  constructor(receivers: Iterable<ObjectState>, name: string) {
    this.stops = [...receivers]
      .map((state) => ({ state, slots: state.record.metaObject.findMethods(name).filter(isPublicSlot) }))
      .filter(({ slots }) => slots.length > 0);
    for (const { data } of this.stops.flatMap(({ slots }) => slots))
      data.parameters.forEach((type, i) => (this.needsExact[i] ||= needsExactValue(type)));
  }

  resultWriter(method: QMetaMethod): Answer['write'] {
    let write = this.resultWriters.get(method);
    if (write === undefined) {
      const place = resultPlace(method);
      this.resultWriters.set(method, (write = (writer, result) => place.writeAsVariant(writer, result)));
    }
    return write;
  }
}

/** Whether a type has a QVariant or QDateTime in it, whose type id or time zone a native value would lose. */
function needsExactValue(given: QMetaType, seen = new Set<QMetaType>()): boolean {
  const type = given.resolved();
  if (seen.has(type)) return false;
  if (type.kind === 'value') return formOf(type) === 'variant' || formOf(type) === 'dateTime';
  if (type.kind !== 'record') return type.parts().some((part) => needsExactValue(part, seen));
  seen.add(type);
  return (type as RecordType).fields.some(({ constraint }) => needsExactValue(constraint.type, seen));
}
