import { QMetaError } from '../support/error.js';
import { checkedStateOf, type ObjectState } from './object-state.js';

/**
 * Blocks or unblocks an object's signals and property notifications. Nothing is replayed afterwards.
 * `destroyed` is still emitted, and computed properties and replicas stay correct.
 * @returns Whether the signals were blocked before.
 */
export function blockSignals(object: object, block = true): boolean {
  const state = checkedStateOf(object, 'blockSignals()');
  const wasBlocked = state.signalStatus === 'blocked';
  if (state.signalStatus === 'destroyed' || wasBlocked === Boolean(block)) return wasBlocked;
  for (const cell of state.cells ?? []) cell?.setBlocked(block);
  state.signalStatus = block ? 'blocked' : 'open';
  for (const signal of state.blockableSignals()) signal.status = state.signalStatus;
  return wasBlocked;
}

export function signalsBlocked(object: object): boolean {
  return checkedStateOf(object, 'signalsBlocked()').signalStatus === 'blocked';
}

function leaveParent(state: ObjectState): void {
  state.parent?.children?.delete(state);
  state.parent = undefined;
}

/** Makes `parent` own `child`, which is then destroyed with the parent. `null` or `undefined` removes the owner. */
export function setParent(child: object, parent: object | null | undefined): void {
  const state = checkedStateOf(child, 'setParent()');
  if (parent == null) return leaveParent(state);
  const owner = checkedStateOf(parent, 'setParent()');
  state.assertAlive('give it a parent');
  owner.assertAlive('give it a child');
  if (state.parent === owner) return;
  // An object without children is nobody's ancestor, so building a deep tree needs no walk to the root.
  const isLeaf = (state.children?.size ?? 0) === 0;
  for (let above: ObjectState | undefined = owner; above !== undefined; above = isLeaf ? undefined : above.parent) {
    if (above !== state) continue;
    const className = state.record.metaObject.className();
    throw new QMetaError(
      'OWNERSHIP_CYCLE',
      `This ${className} cannot be owned by itself or by one of its descendants.`,
    );
  }
  leaveParent(state);
  state.parent = owner;
  (owner.children ??= new Set()).add(state);
}

export function parentOf(object: object): object | undefined {
  return checkedStateOf(object, 'parentOf()').parent?.object;
}

/** The objects that this one owns, oldest first. */
export function childrenOf(object: object): object[] {
  return [...(checkedStateOf(object, 'childrenOf()').children ?? [])].map((child) => child.object);
}

export function isDestroyed(object: object): boolean {
  return checkedStateOf(object, 'isDestroyed()').isDestroyed;
}

function endConnections(state: ObjectState): void {
  state.isDestroyed = true;
  // Writes that a batch is holding back would otherwise never be announced.
  for (const cell of state.cells ?? []) cell?.deliver();
  state.destroyed?.emit(state.object);
  state.signalStatus = 'destroyed';
  for (const signal of [...state.blockableSignals(), state.changes, state.destroyed]) signal?.destroy();
  for (const connection of state.inbound ?? []) connection.unsubscribe();
}

/**
 * Emits `destroyed`, ends every connection to and from the object, completes its streams, and then does the same
 * for its children, oldest first. Its properties keep their values. Destroying it again does nothing.
 */
export function destroy(object: object): void {
  const root = checkedStateOf(object, 'destroy()');
  if (root.isDestroyed) return;
  // A loop, not recursion: a chain of owners can be longer than the stack is deep.
  const remaining: Iterator<ObjectState, undefined>[] = [[root].values()];
  while (remaining.length > 0) {
    const state = remaining.at(-1)!.next().value;
    if (state === undefined) remaining.pop();
    if (state === undefined || state.isDestroyed) continue;
    endConnections(state);
    leaveParent(state);
    if (state.children !== undefined) remaining.push(state.children.values());
  }
}
