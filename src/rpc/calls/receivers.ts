import type { QMetaMethod } from '../../object/meta/meta-method.js';
import { bestOverload, noMatchError } from '../../object/meta/overloads.js';
import { checkedStateOf, type ObjectState } from '../../object/object-state.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { suggest } from '../../support/suggest.js';
import { describeValue } from '../../support/values.js';
import type { QMetaType } from '../../types/meta-type.js';
import type { RecordType } from '../../types/record-type.js';
import { readVariant, withExactness } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { formOf } from '../../types/variant/held.js';
import { QVariant } from '../../types/variant/variant.js';
import { isPublicSlot, resultPlace, warnOfUntypedSlots } from '../exposure.js';
import type { Answer, IncomingCall, Job } from './incoming-call.js';
import { discard } from './producers.js';

const MAX_SLOT_NAME = 1024;

/** The objects whose public slots a peer can call by name. */
export class Receivers {
  private readonly states = new Set<ObjectState>();

  add(receiver: object): void {
    const state = checkedStateOf(receiver, 'addReceiver()');
    state.assertAlive('add a receiver');
    warnOfUntypedSlots(state.record.metaObject);
    this.states.add(state);
  }

  remove(receiver: object): boolean {
    return this.states.delete(checkedStateOf(receiver, 'removeReceiver()'));
  }

  clear(): void {
    this.states.clear();
  }

  /** Reads a Call. Its job runs the best overload of every receiver that has one, and answers with the first's outcome. */
  read(reader: StreamReader): Job {
    const name = reader.string().slice(0, MAX_SLOT_NAME);
    const candidates = [...this.states].flatMap((state) => slotsNamed(state, name));
    const given: unknown[] = [];
    const sentAs: string[] = [];
    for (let left = reader.count(); left > 0; left--) {
      const isExact = candidates.some(({ data }) => needsExactValue(data.parameters[given.length]));
      const held = withExactness(reader, isExact, () => readVariant(reader));
      given.push(isExact ? new QVariant(held) : held.data);
      sentAs.push(held.type.name());
    }
    return (call) => this.answer(call, name, given, sentAs);
  }

  private answer(call: IncomingCall, name: string, given: unknown[], sentAs: string[]): Answer {
    for (const state of this.states) if (state.isDestroyed) this.states.delete(state);
    const [first, ...others] = [...this.states].flatMap((state) => {
      const match = bestOverload(slotsNamed(state, name), given, sentAs);
      return match === undefined ? [] : [{ state, ...match }];
    });
    if (first === undefined) throw this.explain(name, given);
    call.settleObjects(true);
    try {
      return {
        result: first.method.call(first.state.object, first.args),
        write: (writer, result) => resultPlace(first.method).writeAsVariant(writer, result),
      };
    } finally {
      for (const { state, method, args } of others) if (!state.isDestroyed) void callUnanswered(state, method, args);
    }
  }

  private explain(name: string, given: readonly unknown[]): QMetaError {
    const states = [...this.states];
    const candidates = states.flatMap((state) => slotsNamed(state, name));
    if (candidates.length > 0) return noMatchError(candidates, given);
    const slots = states.flatMap(({ record }) => record.metaObject.effectiveMethods().filter(isPublicSlot));
    const hint =
      states.length === 0
        ? ' The peer has no receiver: it must call addReceiver().'
        : `${suggest(
            name,
            slots.map((slot) => slot.name()),
          )} Only a public @slot can be called.`;
    return new QMetaError('NO_SUCH_SLOT', `There is no slot ${describeValue(name)}.${hint}`);
  }
}

function slotsNamed({ record }: ObjectState, name: string): QMetaMethod[] {
  return record.metaObject.findMethods(name).filter(isPublicSlot);
}

/** Whether a type has a QVariant or QDateTime in it, whose type id or time zone a native value would lose. */
function needsExactValue(given: QMetaType | undefined, seen?: Set<QMetaType>): boolean {
  const type = given?.resolved();
  if (type === undefined || seen?.has(type) === true) return false;
  if (type.kind === 'value') return formOf(type) === 'variant' || formOf(type) === 'dateTime';
  if (type.kind !== 'record') return type.parts().some((part) => needsExactValue(part, seen));
  const visited = (seen ?? new Set()).add(type);
  return (type as RecordType).fields.some(({ constraint }) => needsExactValue(constraint.type, visited));
}

/** A failure is only logged: as an uncaught error, it would let a peer stop the process. */
async function callUnanswered(state: ObjectState, method: QMetaMethod, args: unknown[]): Promise<void> {
  try {
    discard(await method.call(state.object, args));
  } catch (error) {
    warn(`${method.subject} failed in a call that an earlier receiver answered. ${messageOf(error)}`);
  }
}
