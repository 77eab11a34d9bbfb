// get, set and watch.
import { distinctUntilChanged, lastValueFrom, map, skip } from 'rxjs';
import { metaObjectOf } from '../../object/class-record.js';
import type { QMetaMethod } from '../../object/meta/meta-method.js';
import type { QMetaProperty } from '../../object/meta/meta-property.js';
import { objectStateOf } from '../../object/object-state.js';
import { observe } from '../../object/observe.js';
import { valueOfKeys } from '../../protocols/webchannel/client/parameter-types.js';
import { reasonOf, setProperty, stateOf } from '../../rpc/index.js';
import { QMetaError } from '../../support/error.js';
import { suggest } from '../../support/suggest.js';
import { describeValue, isObject, setEntry } from '../../support/values.js';
import type { QMetaType } from '../../types/meta-type.js';
import { formatText, parseText, toPlain } from '../../types/plain-form.js';
import { variantMapType } from '../../types/system/builtin-types.js';
import { t } from '../../types/t.js';
import { printError, print, printJson } from '../output.js';
import { fieldOf, locate, typeOfField, type ResolvedPath } from '../paths.js';
import type { Target } from '../target.js';

type Untyped = Record<string, unknown>;

export function printValue(target: Target, type: QMetaType, value: unknown): void {
  if (target.isJson) printJson(toPlain(type, value));
  else print(formatText(type, value));
}

function propertyAt({ object, member }: ResolvedPath, path: string): QMetaProperty {
  const metaObject = metaObjectOf(object);
  if (member === undefined)
    throw new QMetaError('NO_SUCH_PROPERTY', `${path} is an object. Name one of its properties, as in ${path}.name.`);
  const [method] = metaObject.findMethods(member);
  if (method === undefined) return metaObject.requireProperty(member);
  throw new QMetaError(
    'NO_SUCH_PROPERTY',
    `${path} is a ${method.isSignal() ? 'signal. Use watch' : 'slot. Use call'}.`,
  );
}

export async function get(target: Target, path: string): Promise<void> {
  const place = await locate(target, path);
  if (place.member !== undefined) {
    const property = propertyAt(place, path);
    const value = property.read(place.object);
    return printValue(target, typeOfField(property.metaType(), value, place.fields), fieldOf(value, place.fields));
  }
  const entries = metaObjectOf(place.object)
    .declaredProperties()
    .map((one) => [one.name(), one.metaType(), one.read(place.object)] as const);
  if (target.isJson) printJson(Object.fromEntries(entries.map(([name, type, value]) => [name, toPlain(type, value)])));
  else for (const [name, type, value] of entries) print(`${name} = ${formatText(type, value)}`);
}

/** Parses text for an untyped WebChannel property by its current value, as Qt reads "off" as true and a typo as 0. */
function parseLike(present: unknown, object: object, text: string, path: string): unknown {
  if (typeof present === 'string') return text;
  const value = parseText(t.variant, text, path);
  if (value !== text || present === null) return value;
  if (typeof present === 'boolean') return parseText(t.bool, text, path);
  if (typeof present !== 'number')
    return parseText(Array.isArray(present) ? t.list(t.variant) : variantMapType, text, path);
  return valueOfKeys(metaObjectOf(object).enumerators, text) ?? parseText(t.double, text, path);
}

export async function set(target: Target, path: string, text: string): Promise<void> {
  const place = await locate(target, path);
  const { object, fields } = place;
  const property = propertyAt(place, path);
  // A property that cannot be read can still be set as a whole.
  const present = fields.length > 0 || property.data.isUntyped ? property.read(object) : undefined;
  const type = typeOfField(property.metaType(), present, fields);
  let value = property.data.isUntyped
    ? parseLike(fieldOf(present, fields), object, text, path)
    : parseText(type, text, path);
  if (fields.length > 0) {
    const whole = property.metaType().copy(present);
    const holder = fieldOf(whole, fields.slice(0, -1));
    if (!isObject(holder))
      throw new QMetaError('TYPE_MISMATCH', `${path} is inside a value that is null. Set all of it, as JSON.`);
    if (holder instanceof Map) holder.set(fields.at(-1), value);
    else setEntry(holder as Untyped, fields.at(-1)!, value);
    value = whole;
  }
  await setProperty(object as Untyped, property.name(), value);
  printValue(target, type, fieldOf(property.read(object), fields));
}

function onEmit(object: object, signal: QMetaMethod, heard: (args: unknown[]) => void): void {
  const plain = (arg: unknown, i: number): unknown => toPlain(signal.data.parameters[i] ?? t.variant, arg);
  objectStateOf(object)
    .signal(signal)
    .connect((...args) => heard(args.map(plain)));
}

function watchAll(target: Target, object: object): void {
  for (const property of metaObjectOf(object).declaredProperties()) {
    const [name, type] = [property.name(), property.metaType()];
    observe(object as Untyped, name).subscribe({
      next: (value) =>
        target.isJson
          ? printJson({ property: name, value: toPlain(type, value) })
          : print(`${name} = ${formatText(type, value)}`),
      error: (error: Error) => printError(error.message),
    });
  }
  for (const signal of metaObjectOf(object).declaredSignals()) {
    const name = signal.name();
    onEmit(object, signal, (args) =>
      target.isJson ? printJson({ signal: name, args }) : print(`${name}(${JSON.stringify(args).slice(1, -1)})`),
    );
  }
}

function watchMember(target: Target, place: ResolvedPath, path: string): void {
  const { object, member = '', fields } = place;
  const metaObject = metaObjectOf(object);
  const [method] = metaObject.findMethods(member);
  if (method?.isSignal() === true) {
    return onEmit(object, method, (args) => printValue(target, t.variant, args.length === 1 ? args[0] : args));
  }
  if (method === undefined && metaObject.findProperty(member) === undefined) {
    const hint = suggest(member, [
      ...metaObject.propertyNames(),
      ...metaObject.declaredSignals().map((one) => one.name()),
    ]);
    throw new QMetaError(
      'NO_SUCH_PROPERTY',
      `${metaObject.className()} has no property or signal ${describeValue(member)}.${hint}`,
    );
  }
  const property = propertyAt(place, path);
  const type = typeOfField(property.metaType(), property.read(object), fields);
  observe(object as Untyped, member)
    .pipe(
      map((value) => fieldOf(value, fields)),
      distinctUntilChanged((a, b) => fields.length > 0 && t.variant.equals(a, b)),
    )
    .subscribe((value) => printValue(target, type, value));
}

/** Continues after a lost connection, and fails once the object is gone for good. */
export async function watch(target: Target, path: string): Promise<void> {
  const place = await locate(target, path);
  const { object } = place;
  if (place.member === undefined) watchAll(target, object);
  else watchMember(target, place, path);
  stateOf(object)
    .pipe(skip(1))
    .subscribe(
      (state) => state !== 'closed' && printError(reasonOf(object)?.message.concat(' Reconnecting.') ?? 'Reconnected.'),
    );
  process.once('SIGINT', () => process.exit(0));
  await lastValueFrom(stateOf(object));
  throw reasonOf(object)!;
}
