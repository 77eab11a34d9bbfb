import { QMetaError } from '../support/error.js';
import { generate } from '../support/generate.js';
import { isObject, member } from '../support/values.js';
import { findRecord, metaObjectOf, notAQObjectError, type ClassRecord } from './class-record.js';
import type { QMetaMethod } from './meta/meta-method.js';
import type { QMetaProperty } from './meta/meta-property.js';
import { Cell, ChangedSignal } from './properties/cell.js';
import type { Connection, ConnectionNode, Receiver } from './signals/connection.js';
import { Signal, type SignalStatus } from './signals/signal.js';

const STATE = Symbol.for('qmeta.v2.state');

/**
 * A property of one object has a new version; `isNew` is false if the value is the last one again, or the getter threw.
 * Replicas rely on this signal, so `blockSignals` does not silence it.
 */
export type ChangesSignal = Signal<[cell: Cell, isNew: boolean, value: unknown, previous: unknown]>;

/** The data that an object needs only once it is observed, connected, owned or has plain fields. Created lazily. */
export class ObjectState implements Receiver {
  /** The cells of the observed properties, by slot. Sparse. */
  cells: (Cell | undefined)[] | undefined = undefined;
  /** The values of plain fields, by slot. */
  fields: unknown[] | undefined = undefined;
  /** The `Signal` that each field of `record.signals` held when it was last adopted. */
  declaredSignals: (Signal | undefined)[] | undefined = undefined;
  changes: ChangesSignal | undefined = undefined;
  /** Names each cell that may have a new value, before `changes` does. Its listeners must not run users' code. */
  stale: Signal<[Cell]> | undefined = undefined;
  destroyed: Signal<[object]> | undefined = undefined;
  /** The connections that lead to this object. */
  inbound: Set<ConnectionNode> | undefined = undefined;
  parent: ObjectState | undefined = undefined;
  children: Set<ObjectState> | undefined = undefined;
  /** The status of the object's signals, including any that are created later. */
  signalStatus: SignalStatus = 'open';
  /** True from the start of `destroy()`. */
  isDestroyed = false;
  /** Whether constants can still be assigned. Recorded only for classes that have some. */
  constants: 'open' | 'sealed' | undefined = undefined;

  constructor(
    readonly object: object,
    readonly record: ClassRecord,
  ) {}

  /** An array with room for each property. An array grown from empty would have room for at least 17. */
  newSlots<T>(): (T | undefined)[] {
    return new Array<T | undefined>(this.record.bindings.length);
  }

  cell(slot: number): Cell {
    return ((this.cells ??= this.newSlots())[slot] ??= new Cell(this, this.record.bindings[slot]!));
  }

  cellOf(property: QMetaProperty): Cell {
    return this.cell(property.slot);
  }

  changedSignal(cell: Cell): Signal<[unknown]> {
    return (cell.changed ??= new ChangedSignal<[unknown]>([cell]).bindTo(
      this.object,
      cell.binding.property.notifySignal(),
      this.signalStatus,
    ));
  }

  changesSignal(): ChangesSignal {
    if (this.changes !== undefined) return this.changes;
    this.changes = new ChangedSignal(this.record.bindings.map(({ slot }) => this.cell(slot)));
    if (this.signalStatus === 'destroyed') this.changes.destroy();
    return this.changes;
  }

  destroyedSignal(): Signal<[object]> {
    const status = this.signalStatus === 'blocked' ? 'open' : this.signalStatus;
    return (this.destroyed ??= new Signal<[object]>().bindTo(this.object, this.record.metaObject.method(0), status));
  }

  /** Makes an internal connection to `destroyed`, which `disconnect` cannot end. */
  onDestroyed(callback: () => unknown): Connection {
    return this.destroyedSignal().listen(callback);
  }

  /** The `Signal` behind a signal of the meta-object. */
  signal(method: QMetaMethod): Signal<unknown[]> {
    const { key } = method;
    if (key === 'destroyed') return this.destroyedSignal();
    const property = key.endsWith('Changed')
      ? this.record.metaObject.findProperty(key.slice(0, -'Changed'.length))
      : undefined;
    if (property !== undefined) return this.changedSignal(this.cellOf(property));
    const signal = member(this.object, key);
    if (signal instanceof Signal && signal.owner === this.object) return signal as Signal<unknown[]>;
    throw method.missingSignalError();
  }

  /** The declared and `Changed` signals that exist so far. */
  blockableSignals(): Signal<never>[] {
    const declared = this.record.signals.map(({ key }) => member(this.object, key));
    const changed = (this.cells ?? []).map((cell) => cell?.changed);
    return [...declared, ...changed].filter(
      (signal) => signal instanceof Signal && signal.owner === this.object,
    ) as Signal<never>[];
  }

  /** Allows assigning constants until a microtask: without the class's proxy, nothing else follows the constructor. */
  openConstants(): void {
    this.constants = 'open';
    queueMicrotask(() => (this.constants = 'sealed'));
  }

  assertAlive(action: string): void {
    if (!this.isDestroyed) return;
    const className = this.record.metaObject.className();
    throw new QMetaError('OBJECT_DESTROYED', `Cannot ${action}: this ${className} has been destroyed.`);
  }
}

export function existingStateOf(object: object): ObjectState | undefined {
  return (object as { [STATE]?: ObjectState })[STATE];
}

export type StateFinder = typeof existingStateOf;

/** A copy of `existingStateOf` for the objects of one class, which V8 can compile for their shape alone. */
export function newStateFinder(): StateFinder {
  return generate<StateFinder>('return (object) => object[STATE];', { STATE }) ?? existingStateOf;
}

export function assertExtensible(object: object): void {
  if (Object.isExtensible(object)) return;
  const message = `This ${metaObjectOf(object).className()} is frozen or sealed, so it cannot be observed.`;
  throw new QMetaError('INVALID_ARGUMENT', `${message} Leave QObjects extensible.`);
}

/** Gives an extensible object its state, and leaves adopting its fields to the caller. */
export function attachState(object: object, record: ClassRecord): ObjectState {
  const state = new ObjectState(object, record);
  Object.defineProperty(object, STATE, { value: state });
  return state;
}

function createState(object: unknown, caller: string): ObjectState {
  const record = findRecord(object);
  if (!isObject(object) || record === undefined || record.isGadget) throw notAQObjectError(caller, object);
  assertExtensible(object);
  const state = attachState(object, record);
  record.adopt(object);
  return state;
}

/** Finds or creates the state of an object that has been checked already, or is inside one of its own accessors. */
export function objectStateOf(object: object, caller = 'A property'): ObjectState {
  return existingStateOf(object) ?? createState(object, caller);
}

/** `objectStateOf` for an unchecked argument of the public API. Also adopts fields defined since the last call. */
export function checkedStateOf(object: unknown, caller: string): ObjectState {
  const state = isObject(object) ? existingStateOf(object) : undefined;
  if (state === undefined) return createState(object, caller);
  state.record.adopt(state.object);
  return state;
}
