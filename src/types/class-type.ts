import { declarationError, type QMetaError } from '../support/error.js';
import { defineHidden, describeValue, isObject, member } from '../support/values.js';
import { isTextValue } from '../text/protocol.js';
import { MetaType, type QMetaType } from './meta-type.js';
import type { Ordering } from './order.js';
import type { Refusal } from './refusal.js';
import { PRIMITIVE, traits, TypeFlag, type Traits } from './traits.js';

const CLASS_TYPE = Symbol.for('qmeta.v2.classType');

/** Makes a class usable as a type. The type is kept on the prototype, which a class shares with its proxy. */
export function setClassType(prototype: object, type: QMetaType | undefined): void {
  defineHidden(prototype, CLASS_TYPE, type);
}

/** The type of an instance of a `@metatype` or `@QObject` class. */
export function typeOfInstance(value: unknown): QMetaType | undefined {
  return isObject(value) ? (member(value, CLASS_TYPE) as QMetaType | undefined) : undefined;
}

/** The type that a token names, or `undefined` if the argument is not a token. */
export function typeOfToken(token: unknown): QMetaType | undefined {
  if (token instanceof MetaType) return token as QMetaType;
  return typeof token === 'function' ? typeOfInstance(token.prototype) : undefined;
}

const BUILTIN_CLASS_HINTS = /* @__PURE__ */ new Map<unknown, string>([
  [Number, 't.int or t.double'],
  [String, 't.string'],
  [Boolean, 't.bool'],
  [BigInt, 't.int64'],
  [Date, 't.dateTime'],
  [Uint8Array, 't.bytes'],
  [Array, 't.list(x)'],
  [Set, 't.set(x)'],
  [Map, 't.map(k, v)'],
  [Object, 't.variant'],
]);

export function notATypeError(subject: string, token: unknown): QMetaError {
  let fix = 'Use a token such as t.int, t.list(x) or t.enum(E), or a @metatype, @QObject or registered class.';
  if (token === undefined) fix = 'Check its spelling; for a class that is defined later, use t.lazy(() => Class).';
  if (BUILTIN_CLASS_HINTS.has(token)) fix = `Use ${BUILTIN_CLASS_HINTS.get(token)}.`;
  if (typeof token === 'function' && isTextValue(token.prototype))
    fix = `Use ${'constData' in token.prototype ? 't.bytes' : 't.string'}, which takes a ${token.name} too.`;
  return declarationError(subject, `is given ${describeValue(token)} as a type. ${fix}`);
}

/** A reference to a QObject: stored and compared by identity, and never copied. */
export class ObjectType extends MetaType<object> {
  readonly kind = 'object';

  /**
   * @param prototype - The required class's prototype. Without one, any QObject is accepted.
   * @param isRemote - The class was described by a peer, so it is matched only by name.
   */
  constructor(
    private readonly className: string,
    readonly prototype?: object,
    readonly isRemote = false,
  ) {
    super();
  }

  name(): string {
    return `${this.className}*`;
  }

  accept(value: unknown): object | Refusal {
    return this.fits(value) ? (value as object) : this.acceptContent(`an instance of ${this.className}`, value, false);
  }

  private fits(value: unknown): boolean {
    if (this.prototype !== undefined && Object.prototype.isPrototypeOf.call(this.prototype, value as object))
      return true;
    const actual = typeOfInstance(value) as ObjectType | undefined;
    if (actual?.kind !== 'object') return false;
    if (this.isRemote || actual.isRemote) return actual.owner?.inherits(this.className) === true;
    return this.prototype === undefined;
  }

  override traits(): Traits {
    const flags = PRIMITIVE | TypeFlag.PointerToQObject | TypeFlag.IsPointer;
    return traits(8, { flags, isOrdered: true, isStreamable: false });
  }

  /** Objects have no addresses to be ordered by. */
  override order(a: object, b: object): Ordering {
    return a === b ? 0 : undefined;
  }

  override origin(): unknown {
    return this.prototype;
  }
}
