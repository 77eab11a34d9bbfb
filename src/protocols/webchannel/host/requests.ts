// A client's calls and writes, checked as those of qmeta's own protocol are.
import { destroy } from '../../../object/lifetime.js';
import type { QMetaMethod } from '../../../object/meta/meta-method.js';
import { bestOverload, noMatchError } from '../../../object/meta/overloads.js';
import { isWritableByPeers } from '../../../remote/members.js';
import { QMetaError } from '../../../support/error.js';
import { suggest } from '../../../support/suggest.js';
import { describeValue, isPlainObject } from '../../../support/values.js';
import type { QMetaType } from '../../../types/meta-type.js';
import { t } from '../../../types/t.js';
import { unwrapped } from '../../../types/wrappers.js';
import { listIn, type Message } from '../messages.js';
import type { ExposedObject } from './exposed-object.js';
import type { ObjectTable } from './object-table.js';

/** A Qt 5 client sends an object as just `{ id }`, which only the declared type tells from data. */
function readValue(table: ObjectTable, json: unknown, types: readonly (QMetaType | undefined)[]): unknown {
  const mayBeObject = types.some((type) => type !== undefined && unwrapped(type).kind === 'object');
  const isBareId =
    mayBeObject && isPlainObject(json) && Object.keys(json).join() === 'id' && table.byId.has(json.id as string);
  return isBareId ? table.require(json.id).state.object : table.fromJson(json);
}

function slotsFor({ info }: ExposedObject, given: unknown): QMetaMethod[] {
  const slots = [...info.methods].filter(([, method]) => !method.isSignal());
  const found = slots
    .filter(([index, method]) => index === given || method.name() === given)
    .map(([, method]) => method);
  if (found.length > 0) return found;
  const hint =
    typeof given === 'string'
      ? suggest(
          given,
          slots.map(([, method]) => method.name()),
        )
      : '';
  throw new QMetaError('NO_SUCH_SLOT', `There is no slot ${describeValue(given)}.${hint}`);
}

export function invoke(table: ObjectTable, message: Message): { method: QMetaMethod; result: unknown } {
  const exposed = table.require(message.object);
  const candidates = slotsFor(exposed, message.method);
  const given = listIn(message.args).map((json, i) =>
    readValue(
      table,
      json,
      candidates.map(({ data }) => data.parameters[i]),
    ),
  );
  // To Qt every JSON number is a double, which therefore beats an int.
  const match = bestOverload(
    candidates,
    given,
    given.map((arg) => (typeof arg === 'number' ? t.double : undefined)),
  );
  if (match === undefined) throw noMatchError(candidates, given);
  return { method: match.method, result: match.method.call(exposed.state.object, match.args) };
}

export function setProperty(table: ObjectTable, { object, property: index, value }: Message): void {
  const { state, info } = table.require(object);
  const property = info.properties.get(index as number)?.property;
  if (property === undefined) throw new QMetaError('NO_SUCH_PROPERTY', `There is no property ${describeValue(index)}.`);
  if (!isWritableByPeers(property)) throw property.readOnlyError();
  property.write(state.object, readValue(table, value, [property.data.type]));
}

/** Ends an object that was made for the client and has no parent. Any other that is not registered is only forgotten. */
export function deleteLater(exposed: ExposedObject, forget: () => void): void {
  if (exposed.isRegistered || exposed.state === undefined) return;
  if (exposed.isClientsOwn && exposed.state.parent === undefined) destroy(exposed.state.object);
  else forget();
}
