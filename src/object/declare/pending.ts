import { QMetaError } from '../../support/error.js';
import { warn } from '../../support/report.js';
import { shared } from '../../support/shared.js';
import { isObject, member } from '../../support/values.js';

/** What a member decorator records. */
export interface MemberDeclaration {
  readonly decorator: 'property' | 'signal' | 'slot';
  readonly key: string | symbol;
  /** The decorator's arguments: types, then perhaps options. `undefined` if it was written without parentheses. */
  readonly args: readonly unknown[] | undefined;
  readonly isStatic?: boolean;
  /** A `#private` member. */
  readonly isPrivate?: boolean;
}

interface PendingMember extends MemberDeclaration {
  /** Sorts the members of a class into the order they were written in. */
  readonly position: number;
}

/**
 * Members that wait for their class's decorator. The key is the prototype for legacy decorators and the class's
 * metadata object for standard ones, and swc can use both for one class.
 */
const pending = shared('pendingMembers', () => new WeakMap<object, PendingMember[]>());

function classOf(prototype: object): { name: string } | undefined {
  return Object.hasOwn(prototype, 'constructor') ? prototype.constructor : undefined;
}

function holdersOf(prototype: object): object[] {
  const Class = classOf(prototype);
  const key = (Symbol as { metadata?: symbol }).metadata;
  const metadata =
    Class !== undefined && key !== undefined && Object.hasOwn(Class, key) ? member(Class, key) : undefined;
  return isObject(metadata) ? [prototype, metadata] : [prototype];
}

function missingDecorator(holder: object, { decorator, key }: MemberDeclaration): string {
  const className = classOf(holder)?.name ?? 'A class';
  return `${className} has @${decorator} ${String(key)}, but no class decorator. Add @QObject or @metatype to it.`;
}

export function addPendingMember(holder: object, declaration: PendingMember): void {
  const members = pending.get(holder);
  if (members !== undefined) return void members.push(declaration);
  pending.set(holder, [declaration]);
  // No qmeta code runs at the end of an undecorated class, so a missing class decorator cannot be noticed any sooner.
  queueMicrotask(() => {
    if (pending.has(holder)) warn(missingDecorator(holder, declaration));
  });
}

/** @param metadata - The metadata object from a standard class decorator's context, which is not on the class yet. */
export function takePendingMembers(prototype: object, metadata?: object): PendingMember[] {
  const members: PendingMember[] = [];
  for (const holder of [...holdersOf(prototype), metadata ?? prototype]) {
    members.push(...(pending.get(holder) ?? []));
    pending.delete(holder);
  }
  return members.sort((a, b) => a.position - b.position);
}

/** Throws if a class decorates members but was not itself decorated. */
export function assertNoStrayMembers(prototype: object): void {
  for (const holder of holdersOf(prototype)) {
    const stray = pending.get(holder)?.[0];
    if (stray !== undefined) throw new QMetaError('INVALID_DECLARATION', missingDecorator(prototype, stray));
  }
}
