import { messageOf, QMetaError } from '../support/error.js';
import { suggest } from '../support/suggest.js';
import { describeValue, isPlainObject, MAX_NESTING, member, setEntry } from '../support/values.js';
import { typeOfInstance } from './class-type.js';
import type { Constraint } from './constraint.js';
import { listsEqual } from './containers.js';
import { MetaType } from './meta-type.js';
import { isRefusal, Refusal, tooDeep } from './refusal.js';
import { registry } from './registry.js';
import { structTraits, traits, TypeFlag, type Traits } from './traits.js';

export interface RecordField {
  readonly name: string;
  readonly constraint: Constraint;
  /** In a peer's structure: what it starts as, and so what it is where our class of that name lacks it. */
  readonly initial?: unknown;
}

/** A value with named fields: a `@metatype` class, or a plain object where only a peer has the class. */
export class RecordType extends MetaType<object> {
  readonly kind = 'record';
  /** In stream order. Filled in after construction, since a field may refer to this very type. */
  fields: readonly RecordField[] = [];
  /** Computed properties: a plain object may carry them, but they are not stored. */
  derivedNames: readonly string[] = [];
  private isBeingMeasured = false;
  private isKnownToConstruct = false;
  private local: RecordType | undefined = undefined;
  private isLocalAlike = false;

  constructor(
    private readonly typeName: string,
    readonly Class?: new () => object,
  ) {
    super();
  }

  name(): string {
    return this.typeName;
  }

  accept(given: unknown, convert: boolean, depth: number): object | Refusal {
    if (depth >= MAX_NESTING) return tooDeep();
    const isInstance =
      this.Class === undefined ? typeOfInstance(given)?.kind === 'record' : given instanceof this.Class;
    if (!isInstance && !isPlainObject(given)) {
      const namesake = typeOfInstance(given) as RecordType | undefined;
      // Of a class that was declared again under this name, as when a plugin is reloaded.
      if (namesake?.kind === 'record' && namesake.typeName === this.typeName) {
        const fields = namesake.fields.map(({ name }) => [name, member(given as object, name)]);
        return this.accept(Object.fromEntries(fields), convert, depth);
      }
      return this.acceptContent(`a ${this.typeName} or an object with its fields`, given, convert, depth);
    }
    const source = given as object;
    const actual = this.actualTypeOf(source);
    if (actual !== this) return actual.accept(source, convert, depth);

    const stray = isInstance ? undefined : this.strayKeyIn(source);
    if (stray !== undefined) return stray;
    // Those of an instance that fits are never needed.
    let values: unknown[] | undefined = isInstance ? undefined : [];
    for (let i = 0; i < this.fields.length; i++) {
      const { name, constraint, initial } = this.fields[i]!;
      const field = isInstance || Object.hasOwn(source, name) ? member(source, name) : undefined;
      const isLacking =
        field === undefined && this.Class === undefined && this.isOursByName(source) && !(name in source);
      const value = constraint.accept(isLacking ? (initial ?? constraint.defaultValue()) : field, convert, depth + 1);
      if (isRefusal(value)) return value.within(`.${name}`);
      if (!Object.is(value, field)) values ??= this.fields.slice(0, i).map((earlier) => member(source, earlier.name));
      values?.push(value);
    }
    return values === undefined ? source : this.build(values);
  }

  /** A new value with these field values, in the order of `fields`. */
  build(values: readonly unknown[]): object {
    if (this.Class !== undefined) return this.filled(values);
    const local = this.localClass();
    if (local !== undefined && this.isLocalAlike) return local.fromPeersValues(values) ?? this.filled(values);
    const record = this.filled(values);
    return local?.fromPeers(record) ?? record;
  }

  /** For a peer's structure: our class of that name, if it has the same fields in the same order. */
  alikeClass(): RecordType | undefined {
    const local = this.localClass();
    return this.isLocalAlike ? local : undefined;
  }

  /** It can come and go, as plugins do. */
  private localClass(): RecordType | undefined {
    const claimed = registry.claimed.get(this.typeName);
    if (claimed === this.local) return this.local;
    if (claimed?.kind !== 'record') return undefined;
    const { fields } = (this.local = claimed as RecordType);
    this.isLocalAlike = listsEqual(fields, this.fields, (ours, theirs) => ours.name === theirs.name);
    return this.local;
  }

  private filled(values: readonly unknown[]): Record<string, unknown> {
    const record = this.construct();
    for (let i = 0; i < this.fields.length; i++) setEntry(record, this.fields[i]!.name, values[i]);
    return record;
  }

  /** `fromPeers`, where the peer has just our fields. */
  private fromPeersValues(values: readonly unknown[]): object | undefined {
    const accepted = this.fields.map(({ constraint }, i) => constraint.accept(values[i], false, 1));
    return accepted.some(isRefusal) ? undefined : this.filled(accepted);
  }

  /**
   * An instance for a peer's structure of this name, if the fields in common fit. Those that only the peer has stay on
   * it as plain fields, so that it can be sent back whole.
   */
  private fromPeers(record: Record<string, unknown>): object | undefined {
    const common = this.fields.filter(({ name }) => Object.hasOwn(record, name));
    if (common.length === 0 && this.fields.length > 0) return undefined;
    const instance = (common.length === this.fields.length ? this.construct() : this.defaultValue()) as typeof record;
    for (const { name, constraint } of common) {
      const value = constraint.accept(record[name], false, 1);
      if (isRefusal(value)) return undefined;
      setEntry(instance, name, value);
    }
    for (const name of Object.keys(record)) if (!(name in instance)) setEntry(instance, name, record[name]);
    return instance;
  }

  private isOursByName(value: object): boolean {
    return typeOfInstance(value)?.name() === this.typeName;
  }

  override traits(): Traits {
    // C++ would need a pointer where a structure holds itself.
    if (this.isBeingMeasured) return traits(8);
    this.isBeingMeasured = true;
    try {
      const struct = structTraits(this.fields.map(({ constraint }) => constraint.type.traits()));
      const { compare, codec } = this.operators ?? {};
      const isStreamable = struct.isStreamable || codec !== undefined;
      return { ...struct, flags: struct.flags | TypeFlag.IsGadget, isOrdered: compare !== undefined, isStreamable };
    } finally {
      this.isBeingMeasured = false;
    }
  }

  override origin(): unknown {
    return this;
  }

  override equals(a: object, b: object): boolean {
    const actual = this.actualTypeOf(a);
    if (actual !== this.actualTypeOf(b)) return false;
    return actual.fields.every(({ name, constraint }) => constraint.type.equals(member(a, name), member(b, name)));
  }

  override copy(value: object): object {
    const actual = this.actualTypeOf(value);
    return actual.build(actual.fields.map(({ name, constraint }) => constraint.type.copy(member(value, name))));
  }

  override defaultValue(): object {
    const record = this.construct();
    for (const { name, constraint } of this.fields) {
      if (member(record, name) === undefined) setEntry(record, name, constraint.defaultValue());
    }
    return record;
  }

  /** An instance of a subclass keeps its own fields. */
  private actualTypeOf(value: object): RecordType {
    return this.Class === undefined ? this : ((typeOfInstance(value) as RecordType | undefined) ?? this);
  }

  /** A key that the type lacks would be dropped, and is most often a typo. */
  strayKeyIn(source: object): Refusal | undefined {
    const keys = Object.keys(source);
    if (keys.every((key, i) => key === this.fields[i]?.name)) return undefined;
    const names = this.fields.map(({ name }) => name);
    const stray = keys.find((key) => !names.includes(key) && !this.derivedNames.includes(key));
    if (stray === undefined) return undefined;
    const hint = suggest(stray, names).slice(1, -1);
    return new Refusal('TYPE_MISMATCH', `has a field ${describeValue(stray)} that ${this.typeName} lacks. ${hint}`);
  }

  construct(): Record<string, unknown> {
    if (this.Class === undefined) return {};
    let record: object;
    try {
      record = new this.Class();
    } catch (cause) {
      throw this.constructorError(`threw: ${messageOf(cause)}. Give every parameter a default.`, { cause });
    }
    if (!this.isKnownToConstruct && Object.isFrozen(record) && Object.keys(record).length > 0)
      throw this.constructorError('freezes it. Remove Object.freeze().');
    this.isKnownToConstruct = true;
    return record as Record<string, unknown>;
  }

  private constructorError(fault: string, options?: { cause: unknown }): QMetaError {
    const rule = `The @metatype ${this.typeName} is copied with \`new ${this.typeName}()\` and assignment`;
    return new QMetaError('INVALID_DECLARATION', `${rule}, but its constructor ${fault}`, options);
  }
}
