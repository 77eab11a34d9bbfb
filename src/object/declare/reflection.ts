import { shared } from '../../support/shared.js';
import { typeOfToken } from '../../types/class-type.js';
import type { QMetaType } from '../../types/meta-type.js';
import { t } from '../../types/t.js';
import { variantType } from '../../types/variant-type.js';

type DesignKey = 'design:type' | 'design:paramtypes' | 'design:returntype';

type MetadataDecorator = (key: string, value: unknown) => (target: object, member?: string | symbol) => void;

/** The part of reflect-metadata's API that qmeta uses. */
const reflect = Reflect as {
  metadata?: MetadataDecorator;
  defineMetadata?: (key: string, value: unknown, target: object, member?: string | symbol) => void;
  hasOwnMetadata?: (key: string, target: object, member: string) => boolean;
  getOwnMetadata?: (key: string, target: object, member: string) => unknown;
};

const captured = shared('designTypes', () => new WeakMap<object, Map<string, unknown>>());

/**
 * Compiled code throws its design types away unless `Reflect.metadata` exists. This stand-in keeps the types when the
 * program has not loaded reflect-metadata, and forwards to that library if it is loaded later.
 */
export function captureDesignTypes(): void {
  if (reflect.metadata !== undefined) return;
  const metadata: MetadataDecorator = (key, value) => (target, member) => {
    if (reflect.defineMetadata !== undefined) return reflect.defineMetadata(key, value, target, member);
    captured.set(
      target,
      (captured.get(target) ?? new Map<string, unknown>()).set(`${String(key)} ${String(member)}`, value),
    );
  };
  Object.defineProperty(Reflect, 'metadata', { value: metadata, writable: true, configurable: true });
}

/** The design type that the compiler emitted for a member, in an array because `void` is emitted as `undefined`. */
export function designMetadata(key: DesignKey, prototype: object, member: string): [unknown] | undefined {
  if (reflect.hasOwnMetadata?.(key, prototype, member) === true)
    return [reflect.getOwnMetadata?.(key, prototype, member)];
  const own = captured.get(prototype);
  return own?.has(`${key} ${member}`) === true ? [own.get(`${key} ${member}`)] : undefined;
}

const DESIGN_TYPES = new Map<unknown, QMetaType>([
  [Boolean, t.bool],
  [Number, t.double],
  [BigInt, t.int64],
  [String, t.string],
  [Date, t.dateTime],
  [Uint8Array, t.bytes],
  [Array, t.list(t.variant)],
]);

/** `QVariant` for `Object`, which compilers emit for whatever they cannot name, and for any unknown class. */
export function typeOfDesignType(designType: unknown): QMetaType {
  const declared = typeOfToken(designType);
  if (declared?.kind === 'object') return t.nullable(declared);
  return declared ?? DESIGN_TYPES.get(designType) ?? variantType;
}
