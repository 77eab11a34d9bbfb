import { Observable, type Subscriber } from 'rxjs';
import { QMetaError } from '../support/error.js';
import { suggest } from '../support/suggest.js';
import { describeValue, member } from '../support/values.js';
import type {
  AnySignal,
  Members,
  NotAFunction,
  PropertyChange,
  PropertyName,
  PropertyValue,
  SignalArguments,
  SignalName,
  SignalValue,
  ValueOfSignal,
} from './member-names.js';
import type { QMetaMethod } from './meta/meta-method.js';
import { checkedStateOf, type ObjectState } from './object-state.js';
import type { Cell } from './properties/cell.js';
import type { AnySlot } from './signals/connection.js';
import type { Signal } from './signals/signal.js';

/** Connects `call` to a signal until the subscriber unsubscribes or the sender is destroyed. */
function forward<Args extends unknown[]>(subscriber: Subscriber<unknown>, signal: Signal<Args>, call: AnySlot): void {
  if (signal.status === 'destroyed') subscriber.complete();
  else subscriber.add(signal.listen(call, () => subscriber.complete()));
}

function observeProperty(state: ObjectState, cell: Cell): Observable<unknown> {
  return new Observable((subscriber) => {
    cell.watch();
    subscriber.add(() => cell.unwatch());
    cell.sendCurrentValue(subscriber, () =>
      forward(subscriber, state.changedSignal(cell), (value) => subscriber.next(value)),
    );
  });
}

function observeSignal(state: ObjectState, method: QMetaMethod): Observable<unknown> {
  const signal = state.signal(method);
  const count = method.parameterCount();
  return new Observable((subscriber) => {
    if (count === 1) forward(subscriber, signal, (value) => subscriber.next(value));
    else forward(subscriber, signal, (...args) => subscriber.next(count > 1 || args.length > 1 ? args : args[0]));
  });
}

function observeAll(state: ObjectState): Observable<unknown> {
  return new Observable((subscriber) => {
    forward(subscriber, state.changesSignal(), (cell, isNew, value, previous) => {
      // If the property has a subscriber of its own, the cell has already reported the getter's error.
      const { binding, failure, changed } = cell as Cell;
      if (failure !== undefined && changed?.first === undefined) throw failure.error;
      if (isNew === false || state.signalStatus !== 'open') return;
      subscriber.next({ name: binding.name, value, previous });
    });
  });
}

/** Every later change of any property. Completes when the object is destroyed. */
export function observe<T>(object: Members<T> | object): Observable<PropertyChange<T>>;
// The next two overloads inspect only the named member. Inspecting all members, as the others must, would make the type
// of a field such as `level$ = observe(this, 'level')` depend on itself.
/** A signal's argument, or an array if it has several. Completes when the object is destroyed. */
export function observe<Name extends string, T extends Record<Name, AnySignal>>(
  object: T,
  name: Name,
): Observable<ValueOfSignal<T[Name]>>;
/** A property's current value at once, and then its changes. Completes when the object is destroyed. */
export function observe<Name extends string & keyof T, T extends { [K in Name]?: NotAFunction }>(
  object: T,
  name: Name,
): Observable<T[Name]>;
/** A property's current value and changes, for use inside a generic function. */
export function observe<T extends object, Name extends PropertyName<T>>(
  object: T,
  name: Name,
): Observable<PropertyValue<T, Name>>;
/** Observes a member that qmeta provides, or a member of unknown type. */
export function observe<Self extends object, T, Name extends PropertyName<T> | SignalName<T>>(
  object: Self | Members<T>,
  name: Name,
): Observable<Name extends PropertyName<T> ? PropertyValue<T, Name> : SignalValue<SignalArguments<T, Name, Self>>>;
export function observe(object: object, ...names: [string?]): Observable<unknown> {
  const state = checkedStateOf(object, 'observe()');
  if (names.length === 0) return observeAll(state);
  const name = String(names[0]);
  const { metaObject } = state.record;
  const property = metaObject.findProperty(name);
  if (property !== undefined) return observeProperty(state, state.cellOf(property));
  const signal = metaObject.findMethods(name).find((method) => method.isSignal());
  if (signal !== undefined) return observeSignal(state, signal);

  const isUndeclared = name in object && typeof member(object, name) !== 'function';
  const fix = isUndeclared
    ? ' Add @property or @signal to it.'
    : suggest(name, [...metaObject.propertyNames(), ...metaObject.methodNames((method) => method.isSignal())]);
  const message = `${metaObject.className()} has no property or signal ${describeValue(name)}.${fix}`;
  throw new QMetaError('NO_SUCH_PROPERTY', message);
}
