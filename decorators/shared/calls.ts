// Tells the two decorator protocols apart, and `@decorator` from a call of its factory, `@decorator(...)`.
import { finishMember } from '../../src/object/declare/construction.js';
import type { StandardContext } from '../../src/object/declare/declare-class.js';
import { addPendingMember, takePendingMembers, type MemberDeclaration } from '../../src/object/declare/pending.js';
import { captureDesignTypes } from '../../src/object/declare/reflection.js';
import { declarationError } from '../../src/support/error.js';
import { shared } from '../../src/support/shared.js';
import { isObject, isPlainObject } from '../../src/support/values.js';

// `Symbol.metadata` and `Reflect.metadata` must exist before the first decorated class is evaluated.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');
captureDesignTypes();

/** The second argument of a standard decorator. */
interface Context {
  readonly kind: string;
  readonly name: string | symbol | undefined;
  readonly static?: boolean;
  readonly private?: boolean;
  readonly metadata?: object;
  readonly addInitializer?: (initializer: (this: object) => void) => void;
}

function contextOf(call: readonly unknown[]): Context | undefined {
  const [, second] = call;
  return isPlainObject(second) && typeof second.kind === 'string' ? (second as unknown as Context) : undefined;
}

function isLegacyMemberCall([target, key]: readonly unknown[]): boolean {
  return (isObject(target) || typeof target === 'function') && (typeof key === 'string' || typeof key === 'symbol');
}

/**
 * Standard decorators are applied to fields last, but their factories are called in source order, so members are
 * numbered by that call. A decorator without parentheses has no such call, and follows the member decorated before it.
 */
const positions = shared('memberPositions', () => ({ last: 0, applied: new WeakMap<object, [number, number]>() }));

function standardPosition(metadata: object, kind: string, written: number): number {
  const applied = positions.applied.get(metadata) ?? [0, 0];
  positions.applied.set(metadata, applied);
  const group = kind === 'field' ? 1 : 0;
  return (applied[group] = Math.max(applied[group], written));
}

type Kind = MemberDeclaration['decorator'];

function applyToMember(decorator: Kind, args: unknown[] | undefined, written: number, call: unknown[]): void {
  const context = contextOf(call);
  if (context === undefined ? !isLegacyMemberCall(call) : context.kind === 'class') {
    throw declarationError(`@${decorator}`, 'goes on a member of a class. For the class, use @QObject or @metatype.');
  }
  if (context === undefined) {
    const [target, key, index] = call as [object, string | symbol, unknown];
    if (typeof index === 'number')
      throw declarationError(`@${decorator}`, `is on a parameter of ${String(key)}. Move it.`);
    const isStatic = typeof target === 'function';
    const holder = isStatic ? (target.prototype as object) : target;
    return addPendingMember(holder, { decorator, key, args, isStatic, position: ++positions.last });
  }
  const { metadata, kind, name: key = '', static: isStatic, private: isPrivate } = context;
  if (metadata === undefined) {
    const fix = 'Use TypeScript 5.2 or later, or turn on experimentalDecorators.';
    throw declarationError(`@${decorator} ${String(key)}`, `was compiled without decorator metadata. ${fix}`);
  }
  const position = standardPosition(metadata, kind, written);
  addPendingMember(metadata, { decorator, key, args, isStatic, isPrivate, position });
  if ((kind === 'field' || kind === 'accessor') && typeof key === 'string' && isStatic !== true) {
    context.addInitializer?.(function () {
      finishMember(this, key);
    });
  }
}

/** Handles both `@decorator` and `@decorator(...)` on a member. */
export function memberDecorator(decorator: Kind, call: unknown[]): unknown {
  if (contextOf(call) !== undefined || isLegacyMemberCall(call)) return applyToMember(decorator, undefined, 0, call);
  const written = ++positions.last;
  return (...application: unknown[]) => applyToMember(decorator, call, written, application);
}

type Declare = (Class: unknown, options: unknown, members: MemberDeclaration[], standard?: StandardContext) => unknown;

function applyToClass(decorator: string, declare: Declare, options: unknown, call: unknown[]): unknown {
  const [Class, key] = call;
  const context = contextOf(call);
  if (typeof Class !== 'function' || isLegacyMemberCall(call) || (context !== undefined && context.kind !== 'class')) {
    const name = String(context === undefined ? key : context.name);
    throw declarationError(
      `@${decorator}`,
      `is on the member ${name}, but goes on a class. Use @property, @signal or @slot.`,
    );
  }
  const members = takePendingMembers(Class.prototype as object, context?.metadata);
  return declare(Class, options, members, context as StandardContext | undefined);
}

/** Handles both `@decorator` and `@decorator(...)` on a class. */
export function classDecorator(decorator: string, declare: Declare, call: unknown[]): unknown {
  if (typeof call[0] === 'function' || call.length > 1) return applyToClass(decorator, declare, undefined, call);
  return (...application: unknown[]) => applyToClass(decorator, declare, call[0], application);
}
