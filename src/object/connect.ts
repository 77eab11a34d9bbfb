import { QMetaError } from '../support/error.js';
import { reportError } from '../support/report.js';
import { describeValue, isThenable } from '../support/values.js';
import { acceptedOrThrow } from '../types/refusal.js';
import type { Members, SignalArguments, SignalName, Signature, SlotName } from './member-names.js';
import { QMetaMethod } from './meta/meta-method.js';
import { slotsFitting } from './meta/overloads.js';
import { checkedStateOf, type ObjectState } from './object-state.js';
import { connectionFlags } from './signals/connection-type.js';
import type { AnySlot, Connection, Target } from './signals/connection.js';
import { Signal } from './signals/signal.js';

/** A function, or a signal to emit in turn. */
export type SlotFor<Args extends unknown[]> = ((...args: Args) => unknown) | { emit: (...args: Args) => void };

function findSignal(sender: ObjectState, name: string): QMetaMethod {
  return sender.record.metaObject.requireMethods(name, 'signal', sender.object)[0]!;
}

function methodTarget(signal: QMetaMethod, receiver: ObjectState, candidates: QMetaMethod[]): Target {
  const slot = slotsFitting(signal, candidates)[0];
  if (slot === undefined) {
    throw new QMetaError(
      'NO_MATCHING_OVERLOAD',
      `${signal.subject} cannot be connected: its arguments (${signal.parameterTypes().join()}) do not fit ` +
        `${candidates.map((method) => method.methodSignature()).join(' or ')} of ${candidates[0]!.className()}.`,
    );
  }
  const count = slot.isUntyped ? Infinity : slot.parameterCount();
  const onRejection = (error: unknown): void => {
    // Ending a replica rejects its pending calls, and nobody awaits a call that a signal made.
    if (!receiver.isDestroyed || (error as QMetaError | undefined)?.code !== 'CONNECTION_CLOSED') reportError(error);
  };
  const call: AnySlot = (...args) => {
    const accepted = acceptedOrThrow(slot.acceptArguments(args.slice(0, count)), slot.subject);
    const result = slot.call(receiver.object, accepted);
    if (isThenable(result)) result.then(undefined, onRejection);
  };
  return { call, slot: slot.isSignal() ? receiver.signal(slot) : slot, receiver };
}

function directTarget(signal: QMetaMethod, slot: unknown, receiver?: ObjectState): Target {
  if (typeof slot === 'function') {
    return { call: (receiver === undefined ? slot : slot.bind(receiver.object)) as AnySlot, slot, receiver };
  }
  if (!(slot instanceof Signal)) {
    const message = `${signal.subject} can be connected to a function, a Signal, or a receiver and a slot's name`;
    throw new QMetaError('INVALID_ARGUMENT', `${message}, not to ${describeValue(slot)}.`);
  }
  if (slot.owner === undefined) return { call: (slot as Signal<unknown[]>).emit.bind(slot), slot, receiver };
  return methodTarget(signal, checkedStateOf(slot.owner, 'connect()'), [QMetaMethod.fromSignal(slot)]);
}

/**
 * Connects a signal to a function or to another signal, until it is disconnected or the sender is destroyed.
 * @param type - `ConnectionType` constants, combined with `|`.
 */
export function connect<Sender extends object, S, Name extends SignalName<S>>(
  sender: Sender | Members<S>,
  signal: Name,
  slot: SlotFor<SignalArguments<S, Name, Sender>>,
  type?: number,
): Connection;
/**
 * Connects a signal to a slot or signal of `receiver`, or to a function that has `receiver` as its `this`.
 * Destroying either object ends the connection. A slot may take fewer arguments than the signal has.
 */
export function connect<Sender extends object, S, Name extends SignalName<S>, Receiver extends object, R>(
  sender: Sender | Members<S>,
  signal: Name,
  receiver: Receiver | Members<R>,
  slot:
    | SlotName<R, SignalArguments<S, Name, Sender>>
    | Signature
    | ((this: Receiver, ...args: SignalArguments<S, Name, Sender>) => unknown),
  type?: number,
): Connection;
export function connect(sender: object, name: string, third: unknown, fourth?: unknown, fifth?: unknown): Connection {
  const state = checkedStateOf(sender, 'connect()');
  const method = findSignal(state, name);
  const signal = state.signal(method);
  if (typeof fourth !== 'string' && typeof fourth !== 'function') {
    return signal.attach(directTarget(method, third), connectionFlags(fourth));
  }
  const receiver = checkedStateOf(third, 'connect()');
  const target =
    typeof fourth === 'string'
      ? methodTarget(method, receiver, receiver.record.metaObject.requireMethods(fourth, 'any', receiver.object))
      : directTarget(method, fourth, receiver);
  return signal.attach(target, connectionFlags(fifth));
}

/**
 * Ends the connections that match; an argument that is left out or `undefined` matches any.
 * Streams from `observe` are not affected.
 * @param receiver - The receiver, function or signal that was given to `connect`.
 * @returns Whether there was a match.
 */
export function disconnect<S, R>(
  sender: Members<S> | object,
  signal?: SignalName<S>,
  receiver?: Members<R> | object,
  slot?: (keyof R & string) | Signature | ((...args: never[]) => unknown),
): boolean {
  const state = checkedStateOf(sender, 'disconnect()');
  const signals =
    signal == null ? [...state.blockableSignals(), state.destroyed] : [state.signal(findSignal(state, signal))];
  const isDirect = receiver == null || typeof receiver === 'function' || receiver instanceof Signal;
  const owner = isDirect ? undefined : checkedStateOf(receiver, 'disconnect()');
  let slots: unknown[] = [(isDirect ? (receiver ?? slot) : slot) ?? undefined];
  if (owner !== undefined && typeof slot === 'string') {
    const methods = owner.record.metaObject.requireMethods(slot, 'any', owner.object);
    slots = methods.map((method) => (method.isSignal() ? owner.signal(method) : method));
  }
  return signals.flatMap((one) => slots.map((each) => one?.disconnectFrom(each, owner))).includes(true);
}
