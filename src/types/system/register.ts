import { declarationError } from '../../support/error.js';
import { checkOptions, NAME, TABLE, type OptionRule } from '../../support/options.js';
import { describeValue, isObject } from '../../support/values.js';
import { setClassType, typeOfToken } from '../class-type.js';
import type { AssociationAccess, SequenceAccess } from '../iterable/access.js';
import type { Class, Operators, QMetaType, TypeToken } from '../meta-type.js';
import { claimName, registry } from '../registry.js';
import type { Codec } from '../stream/codec.js';
import { QDataStream } from '../stream/data-stream.js';
import { t } from '../t.js';
import { normalizedType, registeredName } from '../type-name.js';
import { requireType } from '../wrappers.js';
import { builtinTypes, placeholders } from './builtin-types.js';
import { CustomType, type CustomRules } from './custom-type.js';

/** The functions that C++ would find among a class's operators. */
export interface TypeOptions<T, Item = unknown, Mapped = unknown> {
  /** Default: the class's own. For a type that has a name already, this becomes a typedef of it. */
  name?: string;
  /** Qt's `<<`. Give `load` with it. */
  save?: (stream: QDataStream, value: T) => void;
  /** Qt's `>>`. */
  load?: (stream: QDataStream) => T;
  /** Negative, zero or positive. */
  compare?: (a: T, b: T) => number;
  debug?: (value: T) => string;
  /** Without it, values are shared, which suits a class that never changes. From here on, not for a `@metatype`. */
  copy?: (value: T) => T;
  /** Without it, `compare` decides, and without that, identity. */
  equals?: (a: T, b: T) => boolean;
  /** Makes it a container. One that can be added to is then copied, compared and streamed item by item. */
  sequence?: SequenceAccess<T, Item>;
  association?: AssociationAccess<T, Item, Mapped>;
}

type Options = TypeOptions<object>;

const FUNCTION: OptionRule = ['a function', (value) => typeof value === 'function'];
const accessWith = (lister: string): OptionRule => [
  `an object with types and ${lister}()`,
  (value) => TABLE[1](value) && FUNCTION[1]((value as Record<string, unknown>)[lister]),
];

const RULES: Record<keyof Options, OptionRule> = {
  name: NAME,
  save: FUNCTION,
  load: FUNCTION,
  compare: FUNCTION,
  debug: FUNCTION,
  copy: FUNCTION,
  equals: FUNCTION,
  sequence: accessWith('values'),
  association: accessWith('entries'),
};

/** The native list or map type that matches a registered container, and the conversions to and from it. */
interface NativeEquivalent {
  readonly type: QMetaType;
  readonly unpack: (container: object) => unknown;
  readonly pack: ((native: never) => object) | undefined;
}

function nativeEquivalentOf(rules: Omit<CustomRules, 'copy' | 'equals'>): NativeEquivalent | undefined {
  const { Class, sequence, association } = rules;
  const filled = <T>(items: Iterable<T>, add: (container: object, item: T, index: number) => void): object => {
    const container = new Class();
    [...items].forEach((item, index) => add(container, item, index));
    return container;
  };
  if (association !== undefined) {
    return {
      type: t.hash(association.keyType, association.mappedType),
      unpack: (container) => new Map(association.entries(container)),
      pack:
        association.set &&
        ((map: Map<unknown, unknown>) => filled(map, (own, entry) => association.set!(own, ...entry))),
    };
  }
  if (sequence === undefined) return undefined;
  const insert = sequence.insert && ((own: object, item: unknown, index: number) => sequence.insert!(own, index, item));
  const add = (sequence.addAtEnd ?? sequence.add)?.bind(sequence) ?? insert;
  return {
    type: t.list(sequence.valueType),
    unpack: (container) => [...sequence.values(container)],
    pack: add && ((items: unknown[]) => filled(items, add)),
  };
}

/** A container's default operators, which work item by item. The program's options override them. */
function containerDefaults({ type, unpack, pack }: NativeEquivalent): Options {
  const equals = (a: object, b: object): boolean => type.equals(unpack(a), unpack(b));
  if (pack === undefined) return { equals };
  return {
    equals,
    copy: (container) => pack(type.copy(unpack(container)) as never),
    save: (stream, container) => stream.write(type, unpack(container)),
    load: (stream) => pack(stream.read(type) as never),
  };
}

function operatorsOf({ save, load, compare, debug }: Options): Operators<unknown> {
  const codec: Codec<object> | undefined = save &&
    load && {
      write: (writer, value) => QDataStream.runOperator(writer, (stream) => save(stream, value)),
      read: (reader) => QDataStream.runOperator(reader, load),
    };
  return { codec, compare, debug } as Operators<unknown>;
}

function declareClass(given: Class, name: string, options: Options): QMetaType {
  const typed = (token: unknown): QMetaType => requireType(token, name);
  const { sequence, association } = options;
  const access = {
    Class: given as new () => object,
    sequence: sequence && { ...sequence, valueType: typed(sequence.valueType) },
    association: association && {
      ...association,
      keyType: typed(association.keyType),
      mappedType: typed(association.mappedType),
    },
  };
  const equivalent = nativeEquivalentOf(access);
  const complete = { ...(equivalent && containerDefaults(equivalent)), ...options };
  const placeholder = placeholders.get(name);
  const type = placeholder !== undefined && placeholder.rules === undefined ? placeholder : new CustomType(name);
  if (type !== placeholder) claimName(type);
  type.rules = { ...access, copy: complete.copy, equals: complete.equals };
  type.operators = operatorsOf(complete);
  setClassType(given.prototype as object, type);
  return type;
}

function addOperators(type: QMetaType, { name, ...options }: Options): void {
  const [unsupported] = Object.keys(options).filter(
    (key) => type.kind !== 'record' || !/^(save|load|compare|debug)$/.test(key),
  );
  if (unsupported !== undefined)
    throw declarationError(name ?? type.name(), `is a type already, and cannot be given '${unsupported}'.`);
  const given = Object.entries(operatorsOf(options)).filter(([, operator]) => operator !== undefined);
  type.operators = { ...type.operators, ...Object.fromEntries(given) };
}

export function registerTypedef(name: string, type: QMetaType): void {
  const spelt = registeredName(normalizedType(name));
  if (spelt !== type.name() || !builtinTypes.has(spelt)) claimName(type, spelt);
}

/**
 * Registers a type under its name. This makes any class a type, and a `@metatype` gets operators of its own.
 * Under the name of a type that needs a GUI toolkit, such as `QFont`, the class takes that type's id.
 * @returns The type's id.
 */
export function qRegisterMetaType<T, Item, Mapped>(
  type: TypeToken<T>,
  options?: string | TypeOptions<T, Item, Mapped>,
): number {
  const subject = typeof type === 'function' ? type.name : 'qRegisterMetaType()';
  const checked = checkOptions<Options>(subject, typeof options === 'string' ? { name: options } : options, RULES);
  if ((checked.save === undefined) !== (checked.load === undefined))
    throw declarationError(subject, 'needs both save and load.');
  const known = typeOfToken(type)?.resolved();
  // A subclass inherits its parent's type until it is registered itself.
  const inherits =
    typeof type === 'function' && known === typeOfToken(Object.getPrototypeOf(type)) && known?.kind === 'custom';
  if (known === undefined || inherits) {
    if (typeof type !== 'function' || !isObject(type.prototype))
      throw declarationError(subject, `needs a class or a type, not ${describeValue(type)}.`);
    return declareClass(type as Class, registeredName(normalizedType(checked.name ?? type.name)), checked).id();
  }
  known.registerType();
  if (checked.name !== undefined) registerTypedef(checked.name, known);
  addOperators(known, checked);
  return known.id();
}

/** Frees a user type's name and typedefs, or takes the class away from a built-in placeholder. */
export function unregisterType(type: QMetaType): void {
  const name = type.name();
  if (builtinTypes.has(name) && !placeholders.has(name))
    throw declarationError(name, 'is built in, and cannot be unregistered.');
  for (const names of [registry.claimed, registry.mentioned]) {
    for (const [spelling, holder] of names) if (holder.name() === name) names.delete(spelling);
  }
  registry.userIds.delete(name);
  if (type.kind !== 'custom') return;
  const custom = type as CustomType;
  if (custom.rules !== undefined) setClassType(custom.rules.Class.prototype as object, undefined);
  if (placeholders.has(name)) custom.rules = custom.operators = undefined;
}
