import { declarationError, QMetaError } from '../../support/error.js';
import { brand } from '../../support/shared.js';
import { member } from '../../support/values.js';
import { invalidType } from '../../types/meta-type.js';
import { acceptedOrThrow, isRefusal, Refusal } from '../../types/refusal.js';
import type { QMetaType } from '../../types/system/q-meta-type.js';
import { objectStateOf } from '../object-state.js';
import { connectionFlags, isConnectionType, QUEUED, type ConnectionType } from '../signals/connection-type.js';
import type { AnySlot } from '../signals/connection.js';
import { callLater, Signal, type ReadonlySignal } from '../signals/signal.js';
import type { QMetaObject } from './meta-object.js';

export interface MethodData {
  readonly name: string;
  /** The name of the field or method that implements the signal or slot. Overloads share a name but not a key. */
  readonly key: string;
  readonly methodType: number;
  readonly access: number;
  readonly parameters: readonly QMetaType[];
  readonly parameterNames: readonly string[];
  /** How many arguments a call must have. */
  readonly required: number;
  readonly returns: QMetaType;
  readonly tag: string;
  readonly revision: number;
  /** Declared without types, and the compiler emitted none. */
  readonly isUntyped: boolean;
  /** Known to return a stream. A method without this flag may still return one. */
  readonly isStream?: boolean | undefined;
}

/** A signal or slot of a meta-object. */
export class QMetaMethod {
  static {
    brand(this, 'QMetaMethod');
  }

  /** Values of `access()`. */
  static readonly Private = 0;
  static readonly Protected = 1;
  static readonly Public = 2;

  /** Values of `methodType()`. qmeta's own meta-objects hold only signals and slots. */
  static readonly Method = 0;
  static readonly Signal = 1;
  static readonly Slot = 2;
  static readonly Constructor = 3;

  /** @internal */
  readonly key: string;
  /** @internal */
  readonly isUntyped: boolean;
  /** The name that error messages use, `Class.method`. @internal */
  readonly subject: string;

  /** @internal */
  constructor(
    /** @internal */ readonly data: MethodData,
    private readonly enclosing: QMetaObject | undefined,
    private readonly index: number,
  ) {
    this.key = data.key;
    this.isUntyped = data.isUntyped;
    this.subject = `${this.className()}.${data.name}`;
  }

  /** The meta-method of an object's signal, such as `battery.failed`. Invalid if it has no `@signal`. */
  static fromSignal<Args extends unknown[]>(signal: ReadonlySignal<Args>): QMetaMethod {
    return signal instanceof Signal && signal.method instanceof QMetaMethod ? signal.method : invalidMethod;
  }

  isValid(): boolean {
    return this.enclosing !== undefined;
  }

  /** The meta-object of the class that declares this method. */
  enclosingMetaObject(): QMetaObject | undefined {
    return this.enclosing;
  }

  methodIndex(): number {
    return this.index;
  }

  name(): string {
    return this.data.name;
  }

  /** The name and parameter types in Qt's normal form, such as `drain(int)`. */
  methodSignature(): string {
    return this.isValid() ? `${this.name()}(${this.parameterTypes().join()})` : '';
  }

  methodType(): number {
    return this.data.methodType;
  }

  access(): number {
    return this.data.access;
  }

  parameterCount(): number {
    return this.data.parameters.length;
  }

  /** As given in the `names` option; an unnamed parameter is an empty string. */
  parameterNames(): string[] {
    return this.data.parameters.map((_, i) => this.data.parameterNames[i] ?? '');
  }

  parameterTypes(): string[] {
    return this.data.parameters.map((type) => type.spelling());
  }

  /** The id of the parameter's type. */
  parameterType(index: number): number {
    return this.parameterMetaType(index).id();
  }

  parameterMetaType(index: number): QMetaType {
    return this.data.parameters[index]?.resolved() ?? invalidType;
  }

  /** The id of the return type. */
  returnType(): number {
    return this.returnMetaType().id();
  }

  returnMetaType(): QMetaType {
    return this.data.returns.resolved();
  }

  /** The name of the return type. */
  typeName(): string {
    return this.data.returns.spelling();
  }

  tag(): string {
    return this.data.tag;
  }

  revision(): number {
    return this.data.revision;
  }

  /**
   * Calls the slot or emits the signal, converting arguments where that loses nothing. Throws if they do not fit.
   * @returns The slot's result, or `undefined` for a queued call.
   */
  invoke(object: object, type: ConnectionType, ...args: unknown[]): unknown;
  invoke(object: object, ...args: unknown[]): unknown;
  invoke(object: object, ...args: unknown[]): unknown {
    const flags = isConnectionType(args[0]) ? connectionFlags(args.shift()) : 0;
    const state = objectStateOf(this.checkTarget(object), 'QMetaMethod.invoke()');
    state.assertAlive(`invoke ${this.name()}`);
    const accepted = acceptedOrThrow(this.acceptArguments(args), this.subject);
    if ((flags & QUEUED) === 0) return this.call(object, accepted);
    return callLater(
      (...copies) => this.call(object, copies),
      accepted,
      () => !state.isDestroyed,
    );
  }

  /** Calls a slot of a `@metatype` value, at once. */
  invokeOnGadget(gadget: object, ...args: unknown[]): unknown {
    return this.call(this.checkTarget(gadget), acceptedOrThrow(this.acceptArguments(args), this.subject));
  }

  /** @internal */
  isSignal(): boolean {
    return this.data.methodType === QMetaMethod.Signal;
  }

  /** @internal */
  className(): string {
    return this.enclosing?.className() ?? '';
  }

  /** The arguments, checked and converted to the parameters' types. @internal */
  acceptArguments(given: readonly unknown[]): unknown[] | Refusal {
    const { parameters, required, parameterNames } = this.data;
    const args = [...given];
    while (args.length > required && args.at(-1) === undefined) args.pop();
    if (args.length < required || (args.length > parameters.length && !this.isUntyped)) {
      const count = required === parameters.length ? required : `${required} to ${parameters.length}`;
      const signature = `(${this.parameterTypes().join()})`;
      return new Refusal('NO_MATCHING_OVERLOAD', `takes ${count} argument(s), not ${given.length}`).within(signature);
    }
    for (let i = 0; i < args.length && i < parameters.length; i++) {
      const value = parameters[i]!.accept(args[i], true, 0);
      if (isRefusal(value))
        return value.within(`(${this.parameterTypes().join()}): ${parameterNames[i] || `argument ${i + 1}`}`);
      args[i] = value;
    }
    return args;
  }

  /** Calls the object's own implementation, so overrides apply. Nothing is checked. @internal */
  call(object: object, args: readonly unknown[]): unknown {
    if (this.isSignal())
      return objectStateOf(object)
        .signal(this)
        .emit(...args);
    return (member(object, this.key) as AnySlot).apply(object, args as unknown[]);
  }

  /** @internal */
  missingSignalError(): QMetaError {
    const fix = `Write \`readonly ${this.key} = new Signal()\`, above any field that uses it.`;
    return declarationError(this.subject, `is a signal but holds no Signal of its own. ${fix}`);
  }

  private checkTarget(object: object): object {
    if (this.enclosing !== undefined) return this.enclosing.checkInstance(object, this.subject);
    throw new QMetaError('NO_SUCH_SLOT', 'This QMetaMethod is invalid. Check what indexOfMethod() returned.');
  }
}

/** Completes a method's data. The defaults describe a public slot without parameters. */
export function methodData(name: string, data: Partial<MethodData> & Pick<MethodData, 'returns'>): MethodData {
  return {
    name,
    key: name,
    methodType: QMetaMethod.Slot,
    access: QMetaMethod.Public,
    parameters: [],
    parameterNames: [],
    required: data.parameters?.length ?? 0,
    tag: '',
    revision: 0,
    isUntyped: false,
    ...data,
  };
}

export const invalidMethod = new QMetaMethod(
  methodData('', { returns: invalidType, methodType: QMetaMethod.Method, access: QMetaMethod.Private }),
  undefined,
  -1,
);
