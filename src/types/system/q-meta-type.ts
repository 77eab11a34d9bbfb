import { QMetaError } from '../../support/error.js';
import { brand } from '../../support/shared.js';
import { invalidType, type MetaType, type TypeToken, type ValueOf } from '../meta-type.js';
import type { QDataStream } from '../stream/data-stream.js';
import { t } from '../t.js';
import { checked } from '../values/value.js';
import { builtinConversion, findConverter, findViewer, isViewType } from '../variant/convert.js';
import { converters, views } from '../variant/registered.js';
import { QVariant } from '../variant/variant.js';
import { requireType, unwrapped } from '../wrappers.js';
import type { QDebug } from './debug.js';
import { findType, typeWithId } from './lookup.js';
import { registerTypedef, unregisterType } from './register.js';
import { TypeConstants } from './type-constants.js';

function pair(from: TypeToken, to: TypeToken): [QMetaType, QMetaType] {
  return [unwrapped(QMetaType.fromType(from)), unwrapped(QMetaType.fromType(to))];
}

/** A type at run time. `T` is the TypeScript type of its values. The tokens in `t` are instances. */
export interface QMetaType<T = unknown> extends MetaType<T> {
  /** The same as `stream.write(this, value)`. */
  save(stream: QDataStream, value: T): void;
  /** The same as `stream.read(this)`. */
  load(stream: QDataStream): T;
  /** The same as `debug.write(value, this)`. */
  debugStream(debug: QDebug, value: T): void;
}

/** @internal */
declare module '../meta-type.js' {
  interface UpperTypes<T> {
    // As a type, the name would mean that module's alias here.
    type: InstanceType<typeof QMetaType<T>>;
  }
}

// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging -- the constructor returns a MetaType
export class QMetaType<T = unknown> extends TypeConstants {
  static {
    brand(this, 'QMetaType');
  }

  /** The type with that id, or an invalid one. */
  constructor(id: number = QMetaType.UnknownType) {
    super();
    return (typeWithId(checked(t.int, id, "A QMetaType's id")) ?? invalidType) as QMetaType<T>;
  }

  /** The type of that name, typedef or C++ spelling, or an invalid one. Qt's containers need no registration. */
  static fromName(name: string): QMetaType {
    return findType(checked(t.string, name, "A type's name")) ?? invalidType;
  }

  /** The type of a class or a token. */
  static fromType<Token extends TypeToken>(type: Token): QMetaType<ValueOf<Token>> {
    return requireType(type, 'QMetaType');
  }

  static isRegistered(id: number): boolean {
    return new QMetaType(id).isValid();
  }

  /** Gives a type a further name. Throws if another type has registered it. */
  static registerNormalizedTypedef(name: string, type: TypeToken): void {
    const known = QMetaType.fromType(type);
    known.registerType();
    registerTypedef(checked(t.string, name, 'A typedef'), known);
  }

  /** Frees the type's name, typedefs, id, converters and views. */
  static unregisterMetaType(type: TypeToken): void {
    const known = QMetaType.fromType(type);
    unregisterType(known);
    converters.forget(known);
    views.forget(known);
  }

  /** Whether values of one type can convert to the other. A given value may still fail to. */
  static canConvert(from: TypeToken, to: TypeToken): boolean {
    const types = pair(from, to);
    return (isViewType(types[1]) ? findViewer : findConverter)(...types) !== undefined;
  }

  /** Converts as Qt does, lossy or not. `undefined` if that fails. */
  static convert<From extends TypeToken, To extends TypeToken>(
    from: From,
    value: ValueOf<From>,
    to: To,
  ): ValueOf<To> | undefined {
    return QVariant.fromValue(value, from).value(t.optional(to));
  }

  /** @param convert - Returns `undefined` for a value that does not convert. */
  static registerConverter<From extends TypeToken, To extends TypeToken>(
    from: From,
    to: To,
    convert: (value: ValueOf<From>) => ValueOf<To> | undefined,
  ): void {
    const [source, target] = pair(from, to);
    if (source.name() === target.name() || builtinConversion(source, target) !== undefined) {
      throw new QMetaError('DUPLICATE_NAME', `A conversion from ${source.name()} to ${target.name()} is built in.`);
    }
    converters.add({ from: source, to: target, run: convert });
  }

  static hasRegisteredConverterFunction(from: TypeToken, to: TypeToken): boolean {
    return converters.get(...pair(from, to)) !== undefined;
  }

  /** @returns Whether there was one. */
  static unregisterConverterFunction(from: TypeToken, to: TypeToken): boolean {
    return converters.remove(...pair(from, to));
  }

  static canView(from: TypeToken, to: TypeToken): boolean {
    return findViewer(...pair(from, to)) !== undefined;
  }

  /** Shows the value itself as another type, so that changes reach it. `undefined` if there is no such view. */
  static view<From extends TypeToken, To extends TypeToken>(
    from: From,
    value: ValueOf<From>,
    to: To,
  ): ValueOf<To> | undefined {
    const [source, target] = pair(from, to);
    checked(source, value, 'The value to view');
    return (findViewer(source, target)?.(value as never) ?? undefined) as ValueOf<To> | undefined;
  }

  static registerMutableView<From extends TypeToken, To extends TypeToken>(
    from: From,
    to: To,
    view: (value: ValueOf<From>) => ValueOf<To>,
  ): void {
    const [source, target] = pair(from, to);
    views.add({ from: source, to: target, run: view });
  }

  static hasRegisteredMutableViewFunction(from: TypeToken, to: TypeToken): boolean {
    return views.get(...pair(from, to)) !== undefined;
  }

  /** @returns Whether there was one. */
  static unregisterMutableViewFunction(from: TypeToken, to: TypeToken): boolean {
    return views.remove(...pair(from, to));
  }
}
