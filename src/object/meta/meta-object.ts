import { argumentError, QMetaError } from '../../support/error.js';
import { brand } from '../../support/shared.js';
import { suggest } from '../../support/suggest.js';
import { describeValue, isObject } from '../../support/values.js';
import { invalidEnum, type QMetaEnum } from '../../types/meta-enum.js';
import type { Class } from '../../types/meta-type.js';
import { scalars } from '../../types/scalars.js';
import { normalizedSignature, normalizedType, parseSignature } from '../../types/type-name.js';
import { findRecord, metaObjectOf } from '../class-record.js';
import { isConnectionType, type ConnectionType } from '../signals/connection-type.js';
import { invalidMethod, methodData, QMetaMethod, type MethodData } from './meta-method.js';
import { invalidProperty, QMetaProperty, type PropertyData } from './meta-property.js';
import { pickOverload } from './overloads.js';

/** @internal */
declare module '../../types/meta-type.js' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merged declarations must have the same parameters
  interface UpperTypes<T> {
    metaObject: QMetaObject;
  }
}

/** One entry of `@QObject({ classInfo })`. */
export interface QMetaClassInfo {
  name(): string;
  value(): string;
}

export interface ClassData {
  readonly name: string;
  readonly isGadget: boolean;
  readonly signals: readonly MethodData[];
  readonly slots: readonly MethodData[];
  readonly properties: readonly PropertyData[];
  readonly enumerators: readonly QMetaEnum[];
  readonly classInfo: readonly (readonly [name: string, value: string])[];
  readonly interfaces: readonly string[];
}

function lastIndexWhere<T>(items: readonly T[], matches: (item: T) => boolean): number {
  let index = items.length - 1;
  while (index >= 0 && !matches(items[index]!)) index--;
  return index;
}

/** Whether a method has these parameters. Its enums may be named with or without their scope. */
function hasParameters(method: QMetaMethod, wanted: readonly string[]): boolean {
  const own = method.parameterTypes();
  return own.length === wanted.length && own.every((name, i) => name === wanted[i] || name.endsWith(`::${wanted[i]}`));
}

/**
 * A class's members at run time. Get one from `metaObjectOf`. As in Qt, indices count inherited members first,
 * a lookup that fails gives -1, and an index out of range gives an object whose `isValid()` is false.
 */
export class QMetaObject {
  static {
    brand(this, 'QMetaObject');
  }

  private readonly methods: QMetaMethod[];
  private readonly properties: QMetaProperty[];
  /** @internal */
  readonly enumerators: readonly QMetaEnum[];
  private readonly classInfos: QMetaClassInfo[];
  /** The most derived property of each name, in the order of their slots. */
  private readonly propertiesByName: Map<string, QMetaProperty>;
  /** The methods that each name or key reaches, most derived first. */
  private readonly methodsByName = new Map<string, QMetaMethod[]>();

  /** @internal */
  constructor(
    /** @internal */ readonly data: ClassData,
    private readonly parent: QMetaObject | undefined,
    /** @internal */ readonly Class: (new (...args: unknown[]) => object) | undefined,
  ) {
    this.methods = [...(parent?.methods ?? [])];
    this.properties = [...(parent?.properties ?? [])];
    this.propertiesByName = new Map(parent?.propertiesByName);
    this.enumerators = [...(parent?.enumerators ?? []), ...data.enumerators];
    for (const enumerator of data.enumerators) enumerator.metaType().owner = this;
    const ownInfo = data.classInfo.map(([name, value]) => ({ name: () => name, value: () => value }));
    this.classInfos = [...(parent?.classInfos ?? []), ...ownInfo];

    for (const signal of data.signals) this.addMethod(signal);
    for (const property of data.properties) this.addProperty(property);
    for (const slot of data.slots) this.addMethod(slot);
    this.indexMethods();
  }

  /** Qt's canonical spelling: `f( const QString & )` becomes `f(QString)`. */
  static normalizedSignature(signature: string): string {
    return normalizedSignature(signature);
  }

  static normalizedType(name: string): string {
    return normalizedType(name);
  }

  /** Qt's test of two normalised signatures: the method's parameters must be the signal's first ones. */
  static checkConnectArgs(signal: string | QMetaMethod, method: string | QMetaMethod): boolean {
    const [sent, taken] = [signal, method].map((one) => {
      const signature = typeof one === 'string' ? one : one.methodSignature();
      return signature.slice(signature.indexOf('(') + 1, -1);
    });
    return taken === '' || sent === taken || sent!.startsWith(`${taken},`);
  }

  /**
   * Calls the slot, or emits the signal, of that name or signature that fits the arguments best. Throws if none does.
   * @returns The slot's result, or `undefined` for a queued call.
   */
  static invokeMethod(object: object, member: string, type: ConnectionType, ...args: unknown[]): unknown;
  static invokeMethod(object: object, member: string, ...args: unknown[]): unknown;
  static invokeMethod(object: object, member: string, ...args: unknown[]): unknown {
    const candidates = metaObjectOf(object).requireMethods(member, 'any', object);
    const given = isConnectionType(args[0]) ? args.slice(1) : args;
    const match = pickOverload(candidates, given);
    return match.method.invoke(object, ...args.slice(0, args.length - given.length), ...match.args);
  }

  className(): string {
    return this.data.name;
  }

  /** The chain of a `@QObject` ends with `QObject`, which holds `objectName` and `destroyed`. */
  superClass(): QMetaObject | undefined {
    return this.parent;
  }

  /** Whether this class is, or extends, `other`. A string is a class name or an interface's id. */
  inherits(other: QMetaObject | Class | string): boolean {
    if (typeof other === 'function') return this.inherits(metaObjectOf(other));
    if (other === this || other === this.data.name || this.data.interfaces.includes(other as string)) return true;
    return this.parent?.inherits(other) ?? false;
  }

  /** The ids of the interfaces that this class and its base classes list. */
  interfaces(): string[] {
    return [...new Set([...(this.parent?.interfaces() ?? []), ...this.data.interfaces])];
  }

  /** Calls the constructor with these arguments. */
  newInstance(...args: unknown[]): object {
    if (this.Class !== undefined) return new this.Class(...args);
    throw new QMetaError('INVALID_ARGUMENT', `This process has no class ${this.className()} to construct.`);
  }

  methodOffset(): number {
    return this.parent?.methodCount() ?? 0;
  }

  methodCount(): number {
    return this.methods.length;
  }

  /** Each class has its declared signals first, then its properties' `Changed` signals, then its slots. */
  method(index: number): QMetaMethod {
    return this.methods[index] ?? invalidMethod;
  }

  /** @param signature - Such as `drain(int)`. It need not be normalised. */
  indexOfMethod(signature: string): number {
    const wanted = parseSignature(signature);
    if (wanted === undefined) return -1;
    return lastIndexWhere(
      this.methods,
      (method) => method.name() === wanted.name && hasParameters(method, wanted.parameters),
    );
  }

  indexOfSignal(signature: string): number {
    const method = this.method(this.indexOfMethod(signature));
    return method.isSignal() ? method.methodIndex() : -1;
  }

  indexOfSlot(signature: string): number {
    const method = this.method(this.indexOfMethod(signature));
    return method.isSignal() ? -1 : method.methodIndex();
  }

  propertyOffset(): number {
    return this.parent?.propertyCount() ?? 0;
  }

  propertyCount(): number {
    return this.properties.length;
  }

  property(index: number): QMetaProperty {
    return this.properties[index] ?? invalidProperty;
  }

  indexOfProperty(name: string): number {
    return this.findProperty(name)?.propertyIndex() ?? -1;
  }

  enumeratorOffset(): number {
    return this.parent?.enumeratorCount() ?? 0;
  }

  enumeratorCount(): number {
    return this.enumerators.length;
  }

  enumerator(index: number): QMetaEnum {
    return this.enumerators[index] ?? invalidEnum;
  }

  indexOfEnumerator(name: string): number {
    const index = lastIndexWhere(this.enumerators, (enumerator) => enumerator.name() === name);
    return index >= 0 ? index : lastIndexWhere(this.enumerators, (enumerator) => enumerator.enumName() === name);
  }

  classInfoOffset(): number {
    return this.parent?.classInfoCount() ?? 0;
  }

  classInfoCount(): number {
    return this.classInfos.length;
  }

  /** For an index out of range, the name and value are empty. */
  classInfo(index: number): QMetaClassInfo {
    return this.classInfos[index] ?? { name: () => '', value: () => '' };
  }

  indexOfClassInfo(name: string): number {
    return lastIndexWhere(this.classInfos, (info) => info.name() === name);
  }

  /** @internal */
  findProperty(name: string): QMetaProperty | undefined {
    return this.propertiesByName.get(name);
  }

  /** @internal */
  requireProperty(name: string): QMetaProperty {
    const property = this.findProperty(name);
    if (property !== undefined) return property;
    const message = `${this.className()} has no property ${describeValue(name)}.`;
    throw new QMetaError('NO_SUCH_PROPERTY', message + suggest(String(name), this.propertyNames()));
  }

  /** The properties by slot, without any that a subclass redeclares. @internal */
  effectiveProperties(): QMetaProperty[] {
    return [...this.propertiesByName.values()];
  }

  /** `effectiveProperties()`, without QObject's `objectName`. @internal */
  declaredProperties(): QMetaProperty[] {
    return this.effectiveProperties().filter((property) => property.name() !== 'objectName');
  }

  /** The methods, without any that a subclass redeclares. @internal */
  effectiveMethods(): QMetaMethod[] {
    return this.methods.filter((method) => this.findMethods(method.key).includes(method));
  }

  /** The signals that are fields of an instance, as opposed to `destroyed` and the `Changed` signals. @internal */
  declaredSignals(): QMetaMethod[] {
    const isDeclared = (method: QMetaMethod): boolean =>
      method.enclosingMetaObject()!.data.signals.includes(method.data);
    return this.effectiveMethods().filter((method) => isDeclared(method) && method.key !== 'destroyed');
  }

  /** @internal */
  propertyNames(): string[] {
    return [...this.propertiesByName.keys()];
  }

  /** The overloads that a name reaches, or the one method of a signature. @internal */
  findMethods(nameOrSignature: string): readonly QMetaMethod[] {
    const named = this.methodsByName.get(nameOrSignature);
    if (named !== undefined) return named;
    const method = this.method(this.indexOfMethod(nameOrSignature));
    return this.methodsByName.get(method.key)?.filter((one) => one === method) ?? [];
  }

  /** @internal */
  requireMethods(given: string, kind: 'signal' | 'any', object: object): QMetaMethod[] {
    const name = String(given);
    const isWanted = (method: QMetaMethod): boolean => kind === 'any' || method.isSignal();
    const methods = this.findMethods(name).filter(isWanted);
    if (methods.length > 0) return methods;
    const signatures = (): string[] => this.methods.filter(isWanted).map((method) => method.methodSignature());
    let fix = suggest(name, name.includes('(') ? signatures() : this.methodNames(isWanted));
    if (this.findProperty(name) !== undefined) fix = ` It is a property, whose signal is '${name}Changed'.`;
    else if (name in object && !this.methodsByName.has(name))
      fix = ` Add @${kind === 'any' ? 'slot' : 'signal'} to it.`;
    const message = `${this.className()} has no ${kind === 'any' ? 'slot or signal' : 'signal'} ${describeValue(name)}.`;
    throw new QMetaError(kind === 'any' ? 'NO_SUCH_SLOT' : 'NO_SUCH_SIGNAL', message + fix);
  }

  /** @internal */
  methodNames(isWanted: (method: QMetaMethod) => boolean): string[] {
    return this.methods.filter(isWanted).map((method) => method.name());
  }

  /** @internal */
  checkInstance(object: object, subject: string): object {
    const record = isObject(object) ? findRecord(object) : undefined;
    if (record?.metaObject.inherits(this) !== true)
      throw argumentError(`${subject} needs an instance of ${this.className()}`, object);
    record.adopt(object);
    return object;
  }

  private addMethod(data: MethodData): QMetaMethod {
    const method = new QMetaMethod(data, this, this.methods.length);
    this.methods.push(method);
    return method;
  }

  private addProperty(data: PropertyData): void {
    const { name, type } = data;
    const signal = {
      methodType: QMetaMethod.Signal,
      parameters: [type],
      parameterNames: [name],
      returns: scalars.void,
    };
    const changed = this.data.isGadget ? invalidMethod : this.addMethod(methodData(`${name}Changed`, signal));
    const slot = this.findProperty(name)?.slot ?? this.propertiesByName.size;
    const property = new QMetaProperty(data, this, this.properties.length, slot, changed);
    this.properties.push(property);
    this.propertiesByName.set(name, property);
  }

  /** Declaring a method or signal again replaces all of its declarations in base classes. */
  private indexMethods(): void {
    const own = this.methods.slice(this.methodOffset());
    const inherited = this.parent?.effectiveMethods().filter(({ key }) => !own.some((method) => method.key === key));
    const depth = (method: QMetaMethod): number => method.enclosingMetaObject()!.methodOffset();
    for (const method of [...own, ...(inherited ?? []).sort((a, b) => depth(b) - depth(a))]) {
      for (const name of new Set([method.name(), method.key])) {
        this.methodsByName.set(name, [...(this.methodsByName.get(name) ?? []), method]);
      }
    }
  }
}
