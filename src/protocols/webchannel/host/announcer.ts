import type { QMetaProperty } from '../../../object/meta/meta-property.js';
import { scheduler } from '../../../reactive/scheduler.js';
import { TooManyReferences } from '../../native/messages.js';
import { warnOnce } from '../../../remote/exposure.js';
import { messageOf, type QMetaError } from '../../../support/error.js';
import { acceptedOrThrow } from '../../../types/refusal.js';
import { fromJson, marker } from '../json-values.js';
import { MessageType } from '../messages.js';
import { DESTROYED_INDEX } from './class-info.js';
import type { ExposedEvents, ExposedObject } from './exposed-object.js';
import { ObjectTable } from './object-table.js';
import type { Outlet } from './outlet.js';

/** Here alone, Qt sends an enum as its key, and the stock client does not look for objects. */
function notifyArgument(property: QMetaProperty, value: unknown): unknown {
  const isEnum = property.isEnumType() && !property.isFlagType() && typeof value === 'number';
  return (isEnum ? property.enumerator().valueToKey(value) : undefined) ?? fromJson(value, () => null);
}

/** Tells one client what its objects do. Changes merge until it says that it is idle; signals do not wait for that. */
export class Announcer implements ExposedEvents {
  readonly table: ObjectTable;
  private isIdle = false;
  private readonly unsent = new Map<ExposedObject, Set<number>>();

  constructor(
    private readonly outlet: Outlet,
    references: number,
  ) {
    this.table = new ObjectTable(this, references);
  }

  markIdle(): void {
    this.isIdle = true;
    this.sendChanges();
  }

  changed(exposed: ExposedObject, index: number): void {
    if (this.unsent.size === 0) queueMicrotask(() => this.sendChanges());
    this.unsent.set(exposed, (this.unsent.get(exposed) ?? new Set<number>()).add(index));
  }

  emitted(exposed: ExposedObject, signal: number, given: unknown[]): void {
    const method = exposed.info.methods.get(signal)!;
    this.sendChanges();
    try {
      const accepted = acceptedOrThrow(method.acceptArguments(given), method.subject);
      this.sendSignal(
        exposed,
        signal,
        this.table.compose(() => accepted.map((arg) => this.table.toJson(arg))),
      );
    } catch (error) {
      if (error instanceof TooManyReferences) this.outlet.close(error);
      else warnOnce(method, `WebChannel clients miss an emit of ${method.subject}. ${messageOf(error)}`);
    }
  }

  destroyed(exposed: ExposedObject): void {
    this.sendChanges();
    this.table.remove(exposed);
    this.unsent.delete(exposed);
    this.sendSignal(exposed, DESTROYED_INDEX, [marker(exposed.id)]);
  }

  sendChanges(): void {
    if (!this.isIdle || this.unsent.size === 0 || scheduler.batchDepth > 0) return;
    const changes = [...this.unsent].filter(([{ state }]) => state !== undefined);
    this.unsent.clear();
    if (changes.length === 0) return;
    this.isIdle = false;
    try {
      const data = this.table.compose(() =>
        changes.map(([exposed, indices]) => this.describeChanges(exposed, indices)),
      );
      this.sendUnasked({ type: MessageType.PropertyUpdate, data });
    } catch (error) {
      this.outlet.close(error as QMetaError);
    }
  }

  private describeChanges(exposed: ExposedObject, indices: ReadonlySet<number>): object {
    const [properties, signals]: Record<number, unknown>[] = [{}, {}];
    for (const [index, { property, notify }] of exposed.info.properties) {
      if (!indices.has(index)) continue;
      const value = (properties![index] = this.table.valueOf(exposed, property));
      if (notify[1] !== undefined) signals![notify[1]] = [notifyArgument(property, value)];
    }
    return { object: exposed.id, properties, signals };
  }

  private sendSignal({ id }: ExposedObject, signal: number, args: unknown[]): void {
    this.sendUnasked({ type: MessageType.Signal, object: id, signal, ...(args.length > 0 && { args }) });
  }

  private sendUnasked(message: object): void {
    this.outlet.enforceQueueLimit();
    this.outlet.send(JSON.stringify(message));
  }
}
