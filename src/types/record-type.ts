import { messageOf, QMetaError } from '../support/error.js';
import { generate } from '../support/generate.js';
import { suggest } from '../support/suggest.js';
import { describeValue, isPlainObject, MAX_NESTING, member, setEntry } from '../support/values.js';
import { typeOfInstance } from './class-type.js';
import type { Constraint } from './constraint.js';
import { NamedType, type QMetaType, type TypeKind } from './meta-type.js';
import { isRefusal, Refusal, tooDeep } from './refusal.js';
import { structTraits, traits, TypeFlag, type Traits } from './traits.js';

export interface RecordField {
  readonly name: string;
  readonly constraint: Constraint;
  /** For a peer's structure: the field's initial value, used when the local class of that name lacks the field. */
  readonly initial?: unknown;
}

type Assign = (record: Record<string, unknown>, values: readonly unknown[]) => void;

/** A value with named fields: a `@metatype` class. Only the subclass for plain objects has no `Class`. */
export class RecordType extends NamedType<object> {
  readonly kind = 'record';
  /** In stream order. Filled in after construction, since a field may refer to this very type. */
  fields: readonly RecordField[] = [];
  /** Computed properties: a plain object may carry them, but they are not stored. */
  derivedNames: readonly string[] = [];
  private assign: Assign | undefined = undefined;
  private isBeingMeasured = false;
  private isKnownToConstruct = false;
  private hasOnlyDataFields: boolean | undefined = undefined;

  constructor(
    name: string,
    readonly Class?: new () => object,
  ) {
    super(name);
  }

  accept(given: unknown, convert: boolean, depth: number): object | Refusal {
    if (depth >= MAX_NESTING) return tooDeep();
    const isInstance = this.isInstance(given);
    if (!isInstance && !isPlainObject(given)) {
      const redeclared = typeOfInstance(given) as RecordType | undefined;
      // An instance of another class that was declared under this name, as when a plugin is reloaded.
      if (redeclared?.kind === 'record' && redeclared.typeName === this.typeName) {
        const fields = redeclared.fields.map(({ name }) => [name, member(given as object, name)]);
        return this.accept(Object.fromEntries(fields), convert, depth);
      }
      return this.acceptContent(`a ${this.typeName} or an object with its fields`, given, convert, depth);
    }
    const source = given as object;
    const actual = this.actualTypeOf(source);
    if (actual !== this) return actual.accept(source, convert, depth);

    const refusal = isInstance ? undefined : this.checkUnknownKeys(source);
    if (refusal !== undefined) return refusal;
    // For an instance, the values are collected only once a field needs converting.
    let values: unknown[] | undefined = isInstance ? undefined : [];
    for (let i = 0; i < this.fields.length; i++) {
      const { name, constraint } = this.fields[i]!;
      const field = isInstance || Object.hasOwn(source, name) ? member(source, name) : undefined;
      const filled = field === undefined ? this.fillMissingField?.(source, this.fields[i]!) : field;
      const value = constraint.accept(filled, convert, depth + 1);
      if (isRefusal(value)) return value.within(`.${name}`);
      if (!Object.is(value, field)) values ??= this.fields.slice(0, i).map((earlier) => member(source, earlier.name));
      values?.push(value);
    }
    return values === undefined ? source : this.build(values);
  }

  /** A new value with these field values, in the order of `fields`. */
  build(values: readonly unknown[]): object {
    const record = this.construct();
    (this.assign ??= this.newAssign())(record, values);
    return record;
  }

  private newAssign(): Assign {
    const own =
      this.Class &&
      unrolled<Assign>(
        this,
        [],
        {},
        (each) => `return (record, values) => { ${each((i) => `record[name${i}] = values[${i}];`)} };`,
      );
    return own ?? ((record, values) => this.fields.forEach(({ name }, i) => setEntry(record, name, values[i])));
  }

  /** The prototype of the instances that have exactly these fields. */
  exactPrototype(): object | undefined {
    return this.Class?.prototype as object | undefined;
  }

  /** Whether `build` stores each field's value unchanged. A setter might change it. */
  keepsValues(): boolean {
    return (this.hasOnlyDataFields ??= this.findsOnlyDataFields());
  }

  private findsOnlyDataFields(): boolean {
    let sample: object;
    try {
      sample = this.construct();
    } catch {
      return false; // reported where an instance is needed
    }
    return this.fields.every(
      ({ name }) =>
        !(name in this.Class!.prototype) &&
        (Object.getOwnPropertyDescriptor(sample, name)?.writable ?? !(name in sample)),
    );
  }

  protected isInstance(value: unknown): boolean {
    return value instanceof this.Class!;
  }

  /** The value to use for a field that is `undefined`. */
  protected fillMissingField?(source: object, field: RecordField): unknown;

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
  protected actualTypeOf(value: object): RecordType {
    return (typeOfInstance(value) as RecordType | undefined) ?? this;
  }

  /** Refuses a key that the type lacks: it would be dropped, and is most often a typo. */
  checkUnknownKeys(source: object): Refusal | undefined {
    const keys = Object.keys(source);
    if (keys.every((key, i) => key === this.fields[i]?.name)) return undefined;
    const names = this.fields.map(({ name }) => name);
    const unknownKey = keys.find((key) => !names.includes(key) && !this.derivedNames.includes(key));
    if (unknownKey === undefined) return undefined;
    const hint = suggest(unknownKey, names).slice(1, -1);
    return new Refusal(
      'TYPE_MISMATCH',
      `has a field ${describeValue(unknownKey)} that ${this.typeName} lacks. ${hint}`,
    );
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

/** A larger function would not be optimised, and a peer chooses how many fields its types have. */
const MAX_UNROLLED_FIELDS = 64;

/**
 * Generates a function with the loop over a structure's fields unrolled, where that is possible. In its code, a field's
 * name is `name0` and so on, and the field's entry in `operations` is `operation0`.
 * @param body - Given `each`, which repeats a piece of code with the index of every field.
 */
export function unrolled<T>(
  { fields }: RecordType,
  operations: readonly unknown[],
  constants: Record<string, unknown>,
  body: (each: (piece: (i: number) => string) => string) => string,
): T | undefined {
  if (fields.length > MAX_UNROLLED_FIELDS) return undefined;
  const each = (piece: (i: number) => string): string => fields.map((_, i) => piece(i)).join('');
  const names = fields.map(({ name }) => name);
  const prelude = each((i) => `const name${i} = names[${i}], operation${i} = operations[${i}];`);
  return generate<T>(prelude + body(each), { ...constants, names, operations });
}

const KINDS_VALID_AS_READ: readonly TypeKind[] = ['bool', 'string', 'bytes', 'list', 'nullable', 'optional'];

export function hasNoLimits({ hasRange, limits }: Constraint): boolean {
  return !hasRange && limits.validate === undefined;
}

/** Whether every value that a stream can give for this type is valid, so that the check after reading can be skipped. */
export function isValidAsRead(given: QMetaType, enclosing: Set<QMetaType> = new Set()): boolean {
  const type = given.resolved();
  // A float is a double in a stream, and may be too large.
  if (type.kind === 'number') return type.name() !== 'float';
  if (type.kind !== 'record')
    return KINDS_VALID_AS_READ.includes(type.kind) && type.parts().every((part) => isValidAsRead(part, enclosing));
  if (enclosing.has(type)) return true;
  enclosing.add(type);
  const record = type as RecordType;
  return (
    record.keepsValues() &&
    record.fields.every(({ constraint }) => hasNoLimits(constraint) && isValidAsRead(constraint.type, enclosing))
  );
}
