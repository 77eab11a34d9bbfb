import { bestOverload, noMatchError, type Match } from '../../object/meta/overloads.js';
import { checkedStateOf, type ObjectState } from '../../object/object-state.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { suggest } from '../../support/suggest.js';
import { describeValue } from '../../support/values.js';
import type { QMetaType } from '../../types/meta-type.js';
import { readVariant, withExactness } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { QVariant } from '../../types/variant/variant.js';
import { isPublicSlot, warnOfUntypedSlots } from '../exposure.js';
import type { Answer, IncomingCall, Job } from './dispatcher.js';
import { discard } from './producers.js';
import { Route } from './route.js';

const MAX_SLOT_NAME = 1024;
const MAX_ROUTES = 256;

/** The objects whose public slots a peer can call by name. */
export class Receivers {
  private readonly states = new Set<ObjectState>();
  private readonly routes = new Map<string, Route>();

  add(receiver: object): void {
    const state = checkedStateOf(receiver, 'addReceiver()');
    state.assertAlive('add a receiver');
    warnOfUntypedSlots(state.record.metaObject);
    this.states.add(state);
    this.routes.clear();
  }

  remove(receiver: object): boolean {
    return this.forget(checkedStateOf(receiver, 'removeReceiver()'));
  }

  clear(): void {
    this.states.clear();
    this.routes.clear();
  }

  /** Reads a Call. Its job runs the best overload of every receiver that has one, and answers with the first's outcome. */
  read(reader: StreamReader): Job {
    const name = reader.string().slice(0, MAX_SLOT_NAME);
    const { needsExact } = this.routeOf(name);
    const given: unknown[] = [];
    const sentAs: QMetaType[] = [];
    for (let left = reader.count(); left > 0; left--) {
      const isExact = needsExact[given.length] === true;
      const held = isExact ? withExactness(reader, true, () => readVariant(reader)) : readVariant(reader);
      given.push(isExact ? new QVariant(held) : held.data);
      sentAs.push(held.type);
    }
    return (call) => this.answer(call, name, given, sentAs);
  }

  private routeOf(name: string): Route {
    let route = this.routes.get(name);
    if (route !== undefined) return route;
    route = new Route(this.states, name);
    // A peer can make up any number of names, and of spellings for a signature.
    if (route.stops.length > 0 && this.routes.size < MAX_ROUTES) this.routes.set(name, route);
    return route;
  }

  private answer(call: IncomingCall, name: string, given: unknown[], sentAs: QMetaType[]): Answer {
    for (const state of this.states) if (state.isDestroyed) this.forget(state);
    const route = this.routeOf(name);
    const matches: { state: ObjectState; match: Match }[] = [];
    for (const { state, slots } of route.stops) {
      const match = bestOverload(slots, given, sentAs);
      if (match !== undefined) matches.push({ state, match });
    }
    if (matches.length === 0) throw this.explain(name, given);
    call.settleObjects(true);
    try {
      const { state, match } = matches[0]!;
      return { result: match.method.call(state.object, match.args), write: route.resultWriter(match.method) };
    } finally {
      for (let i = 1; i < matches.length; i++) void callUnanswered(matches[i]!.state, matches[i]!.match);
    }
  }

  private forget(state: ObjectState): boolean {
    this.routes.clear();
    return this.states.delete(state);
  }

  private explain(name: string, given: readonly unknown[]): QMetaError {
    const states = [...this.states];
    const candidates = this.routeOf(name).stops.flatMap(({ slots }) => slots);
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

/** A failure is only logged: as an uncaught error, it would let a peer stop the process. */
async function callUnanswered(state: ObjectState, { method, args }: Match): Promise<void> {
  if (state.isDestroyed) return;
  try {
    discard(await method.call(state.object, args));
  } catch (error) {
    warn(`${method.subject} failed in a call that an earlier receiver answered. ${messageOf(error)}`);
  }
}
