// Checks one member's declaration and turns it into meta-object data.
import { declarationError } from '../../support/error.js';
import { checkOptions, FLAG, NAME, NUMBER, REVISION, TEXT, TEXTS, type OptionRule } from '../../support/options.js';
import { isPlainObject, member, prototypeOf } from '../../support/values.js';
import type { QMetaType } from '../../types/meta-type.js';
import { isRefusal } from '../../types/refusal.js';
import { scalars } from '../../types/scalars.js';
import { variantType } from '../../types/variant-type.js';
import { toType, unwrapped } from '../../types/wrappers.js';
import { methodData, QMetaMethod, type MethodData } from '../meta/meta-method.js';
import type { PropertyData, PropertyOptions } from '../meta/meta-property.js';
import type { SignalOptions, SlotOptions } from './declarations.js';
import { designMetadata, typeOfDesignType } from './reflection.js';

/** One member of a class that is being declared. */
export interface MemberSite {
  readonly prototype: object;
  readonly key: string;
  readonly subject: string;
  readonly args: readonly unknown[] | undefined;
}

const ACCESS = { private: QMetaMethod.Private, protected: QMetaMethod.Protected, public: QMetaMethod.Public };

const PROPERTY_RULES: Record<keyof PropertyOptions, OptionRule> = {
  min: NUMBER,
  max: NUMBER,
  step: NUMBER,
  unit: TEXT,
  label: TEXT,
  readonly: FLAG,
  constant: FLAG,
  persist: FLAG,
  validate: ['a Standard Schema', (value) => '~standard' in Object(value)],
  reset: NAME,
  revision: REVISION,
};

const SIGNAL_RULES: Record<keyof SignalOptions, OptionRule> = {
  names: TEXTS,
  tag: TEXT,
  revision: REVISION,
};

const SLOT_RULES: Record<keyof SlotOptions, OptionRule> = {
  ...SIGNAL_RULES,
  returns: ['a type', () => true],
  stream: FLAG,
  access: ["'public', 'protected' or 'private'", (value) => Object.hasOwn(ACCESS, value as string)],
  name: ['an identifier', (value) => typeof value === 'string' && /^[\p{ID_Continue}$]+$/u.test(value)],
};

/** The accessor or method of that name in a prototype chain. A field has no descriptor there. */
export function findDescriptor(prototype: object | null, key: string): PropertyDescriptor | undefined {
  if (prototype === null || prototype === Object.prototype) return undefined;
  return Object.getOwnPropertyDescriptor(prototype, key) ?? findDescriptor(prototypeOf(prototype), key);
}

function preparedType(token: unknown, subject: string): QMetaType {
  const type = toType(token);
  type.prepare(subject);
  return type;
}

function valueType(token: unknown, subject: string): QMetaType {
  const type = preparedType(token, subject);
  if (type.kind === 'void') throw declarationError(subject, 'is given t.void, which only `returns` can be.');
  return type;
}

function splitArguments({ args = [], subject }: MemberSite): { types: QMetaType[]; options: unknown } {
  const hasOptions = isPlainObject(args.at(-1));
  const tokens = hasOptions ? args.slice(0, -1) : args;
  return { types: tokens.map((token) => valueType(token, subject)), options: hasOptions ? args.at(-1) : undefined };
}

function isLazy(type: QMetaType): boolean {
  return type.kind === 'lazy' || type.parts().some(isLazy);
}

function checkRange(subject: string, type: QMetaType, { min, max, step }: PropertyOptions): void {
  if (min !== undefined && max !== undefined && min > max) {
    throw declarationError(subject, `has min ${min} above max ${max}. Swap them.`);
  }
  if (step !== undefined && step <= 0) throw declarationError(subject, `has step ${step}. Use a positive one.`);
  if ((min ?? max ?? step) === undefined || isLazy(type)) return;
  if (isRefusal(unwrapped(type).accept(0, false, 0)) && unwrapped(type).kind !== 'enum') {
    throw declarationError(subject, `is a ${type.name()}, but min, max and step are for numbers. Use \`validate\`.`);
  }
}

export function propertyData(site: MemberSite, inherited: PropertyData | undefined): PropertyData {
  const { prototype, key, subject } = site;
  const accessor = findDescriptor(prototype, key);
  if (accessor !== undefined && 'value' in accessor) {
    throw declarationError(subject, 'is a method, but @property goes on a field, accessor or getter. Use @slot.');
  }
  if (accessor !== undefined && accessor.get === undefined)
    throw declarationError(subject, 'has only a setter. Add a getter.');
  const { types, options: given } = splitArguments(site);
  if (types.length > 1) throw declarationError(subject, 'is given several types. Write @property(type, { options }).');
  const options = checkOptions<PropertyOptions>(subject, given, PROPERTY_RULES);
  const type = types[0] ?? typeOfDesignType(designMetadata('design:type', prototype, key)?.[0]);
  checkRange(subject, type, options);
  if (options.reset !== undefined && typeof findDescriptor(prototype, options.reset)?.value !== 'function') {
    throw declarationError(subject, `names '${options.reset}' as its reset method, but there is none. Add it.`);
  }
  // An inherited getter looks writable, because qmeta has given it a setter that refuses writes.
  const original = Object.hasOwn(prototype, key) ? undefined : inherited;
  const isComputed = original?.isComputed ?? (accessor !== undefined && accessor.set === undefined);
  return { name: key, type, options, isComputed, isUntyped: types.length === 0 && type === variantType };
}

function commonMethodData(subject: string, parameters: QMetaType[], options: SignalOptions): Partial<MethodData> {
  const { names, tag = '', revision = 0 } = options;
  if (names !== undefined && names.length !== parameters.length) {
    throw declarationError(
      subject,
      `has ${parameters.length} parameter(s) but ${names.length} name(s). Name each one.`,
    );
  }
  let required = parameters.length;
  while (parameters[required - 1]?.kind === 'optional') required--;
  return { parameters, parameterNames: [...(names ?? [])], required, tag, revision };
}

export function signalData(site: MemberSite): MethodData {
  const { prototype, key, subject } = site;
  if (findDescriptor(prototype, key) !== undefined) {
    throw declarationError(subject, `is not a field, as @signal needs. Write \`readonly ${key} = new Signal()\`.`);
  }
  const { types, options } = splitArguments(site);
  return methodData(key, {
    ...commonMethodData(subject, types, checkOptions<SignalOptions>(subject, options, SIGNAL_RULES)),
    methodType: QMetaMethod.Signal,
    returns: scalars.void,
    // The compiler never emits a Signal's type arguments.
    isUntyped: site.args === undefined,
  });
}

/** A slot that names no parameter type gets the types that the compiler emitted, and `QVariant` for the rest. */
function reflectedSlot(
  site: MemberSite,
  length: number,
): Pick<MethodData, 'returns' | 'isUntyped'> & { parameters: QMetaType[] } {
  const emitted = designMetadata('design:paramtypes', site.prototype, site.key)?.[0] as unknown[] | undefined;
  const parameters = (emitted ?? Array.from({ length })).map(typeOfDesignType);
  const result = designMetadata('design:returntype', site.prototype, site.key);
  const isUnknown = result === undefined && site.args === undefined;
  const returns = isUnknown || result?.[0] !== undefined ? typeOfDesignType(result?.[0]) : scalars.void;
  return { parameters, returns, isUntyped: isUnknown || parameters.includes(variantType) };
}

export function slotData(site: MemberSite): MethodData {
  const { prototype, key, subject } = site;
  if (typeof findDescriptor(prototype, key)?.value !== 'function') {
    throw declarationError(
      subject,
      `is not a method, as @slot needs. Write \`${key}() { ... }\`, not a field or arrow.`,
    );
  }
  const method = member(prototype, key) as () => unknown;
  const { length } = method;
  const { types, options: given } = splitArguments(site);
  const options = checkOptions<SlotOptions>(subject, given, SLOT_RULES);
  const reflected = types.length === 0 ? reflectedSlot(site, length) : undefined;
  const hasReturns = isPlainObject(given) && 'returns' in given;
  return methodData(options.name ?? key, {
    ...commonMethodData(subject, reflected?.parameters ?? types, options),
    // Parameters with a default do not count towards a function's length.
    ...(reflected && { required: Math.min(length, reflected.parameters.length), isUntyped: reflected.isUntyped }),
    key,
    isStream: options.stream ?? member(method, Symbol.toStringTag) === 'AsyncGeneratorFunction',
    access: ACCESS[options.access ?? 'public'],
    returns: hasReturns ? preparedType(options.returns, subject) : (reflected?.returns ?? scalars.void),
  });
}

/** Checks the slots of one class against each other and against their methods. */
export function checkSlots(className: string, prototype: object, slots: readonly MethodData[]): void {
  const signatures = new Set<string>();
  for (const { name, key, parameters } of slots) {
    const subject = `${className}.${key}`;
    const { length } = member(prototype, key) as () => unknown;
    if (!slots.some((other) => other.key === key && other.parameters.length >= length)) {
      const problem = `takes ${length} parameters, but its @slot has ${parameters.length} type(s).`;
      throw declarationError(subject, `${problem} Give each a type, with t.optional(x) for an optional one.`);
    }
    if (parameters.some(isLazy)) continue; // the names of lazy types may not be known yet
    const signature = `${name}(${parameters.map((type) => type.name()).join()})`;
    if (signatures.has(signature)) throw declarationError(subject, `declares ${signature} a second time. Rename one.`);
    signatures.add(signature);
  }
}
