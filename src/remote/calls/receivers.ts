import type { QMetaMethod } from '../../object/meta/meta-method.js';
import { bestOverload, noMatchError, type Match } from '../../object/meta/overloads.js';
import { checkedStateOf, type ObjectState } from '../../object/object-state.js';
import { QMetaError } from '../../support/error.js';
import { suggest } from '../../support/suggest.js';
import { describeValue } from '../../support/values.js';
import type { QMetaType } from '../../types/meta-type.js';
import type { RecordType } from '../../types/record-type.js';
import { formOf } from '../../types/variant/typed-value.js';
import { isPublicSlot, warnOfUntypedSlots } from '../members.js';

const MAX_CACHED_NAMES = 256;

/** A slot of one object, with arguments that the slot has accepted. */
export interface SlotCall extends Match {
  readonly kind: 'call';
  readonly state: ObjectState;
}

/** The public slots that one name can reach. */
interface Candidates {
  readonly receivers: readonly { state: ObjectState; slots: readonly QMetaMethod[] }[];
  /** By position: whether some slot needs that argument as the exact QVariant that was sent. */
  readonly needsExact: readonly boolean[];
}

/** Whether a type contains a QVariant or QDateTime, whose type id or time zone a native value would lose. */
function needsExactValue(given: QMetaType, seen = new Set<QMetaType>()): boolean {
  const type = given.resolved();
  if (seen.has(type)) return false;
  if (type.kind === 'value') return formOf(type) === 'variant' || formOf(type) === 'dateTime';
  if (type.kind !== 'record') return type.parts().some((part) => needsExactValue(part, seen));
  seen.add(type);
  return (type as RecordType).fields.some(({ constraint }) => needsExactValue(constraint.type, seen));
}

/** The objects whose public slots a peer can call by name. */
export class Receivers {
  private readonly states = new Set<ObjectState>();
  private readonly cache = new Map<string, Candidates>();

  add(receiver: object): void {
    const state = checkedStateOf(receiver, 'addReceiver()');
    state.assertAlive('add a receiver');
    warnOfUntypedSlots(state.record.metaObject);
    this.states.add(state);
    this.cache.clear();
  }

  remove(receiver: object): boolean {
    return this.delete(checkedStateOf(receiver, 'removeReceiver()'));
  }

  clear(): void {
    this.states.clear();
    this.cache.clear();
  }

  candidatesFor(name: string): Candidates {
    const cached = this.cache.get(name);
    if (cached !== undefined) return cached;
    const receivers = [...this.states]
      .map((state) => ({ state, slots: state.record.metaObject.findMethods(name).filter(isPublicSlot) }))
      .filter(({ slots }) => slots.length > 0);
    const needsExact: boolean[] = [];
    for (const { data } of receivers.flatMap(({ slots }) => slots))
      data.parameters.forEach((type, i) => (needsExact[i] ||= needsExactValue(type)));
    // The cache is bounded, as a peer can make up any number of names, and of spellings for a signature.
    if (receivers.length > 0 && this.cache.size < MAX_CACHED_NAMES) this.cache.set(name, { receivers, needsExact });
    return { receivers, needsExact };
  }

  /** The best overload of each receiver that has one. Throws if no receiver does. */
  match(name: string, args: readonly unknown[], sentAs: readonly QMetaType[]): SlotCall[] {
    for (const state of this.states) if (state.isDestroyed) this.delete(state);
    const calls: SlotCall[] = [];
    for (const { state, slots } of this.candidatesFor(name).receivers) {
      const match = bestOverload(slots, args, sentAs);
      if (match !== undefined) calls.push({ kind: 'call', state, method: match.method, args: match.args });
    }
    if (calls.length === 0) throw this.noSlotError(name, args);
    return calls;
  }

  private delete(state: ObjectState): boolean {
    this.cache.clear();
    return this.states.delete(state);
  }

  private noSlotError(name: string, args: readonly unknown[]): QMetaError {
    const candidates = this.candidatesFor(name).receivers.flatMap(({ slots }) => slots);
    if (candidates.length > 0) return noMatchError(candidates, args);
    const slots = [...this.states].flatMap(({ record }) => record.metaObject.effectiveMethods().filter(isPublicSlot));
    const names = slots.map((slot) => slot.name());
    const hint =
      this.states.size === 0
        ? ' The peer has no receiver: it must call addReceiver().'
        : `${suggest(name, names)} Only a public @slot can be called.`;
    return new QMetaError('NO_SUCH_SLOT', `There is no slot ${describeValue(name)}.${hint}`);
  }
}
