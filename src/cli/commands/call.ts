import { metaObjectOf } from '../../object/class-record.js';
import type { QMetaMethod } from '../../object/meta/meta-method.js';
import { ForeignType, type JsonShape } from '../../protocols/webchannel/client/parameter-types.js';
import { resultType } from '../../remote/members.js';
import { requireReplica } from '../../remote/replica/replica.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { suggest } from '../../support/suggest.js';
import { describeValue } from '../../support/values.js';
import type { QMetaType } from '../../types/meta-type.js';
import { parseText, presentType } from '../../types/plain-form.js';
import { variantMapType } from '../../types/system/builtin-types.js';
import { t } from '../../types/t.js';
import { locate } from '../paths.js';
import type { Target } from '../target.js';
import { describeMethod } from './inspect.js';
import { printValue } from './values.js';

const SHAPE_TYPES: Partial<Record<JsonShape, QMetaType>> = {
  number: t.double,
  text: t.string,
  date: t.string,
  bytes: t.bytes,
  list: t.list(t.variant),
  map: variantMapType,
};

function readingType(parameter: QMetaType = t.variant): QMetaType {
  if (!(parameter instanceof ForeignType)) return parameter;
  return /^qu?longlong$|^u?long$/.test(parameter.spelling()) ? t.int64 : (SHAPE_TYPES[parameter.shape] ?? t.variant);
}

function parseArguments(slot: QMetaMethod, texts: readonly string[]): unknown[] {
  const { parameters, required, parameterNames } = slot.data;
  if (texts.length < required || (texts.length > parameters.length && !slot.isUntyped)) {
    throw new QMetaError('NO_MATCHING_OVERLOAD', `${describeMethod(slot)} cannot take ${texts.length} argument(s).`);
  }
  return texts.map((text, i) =>
    parseText(
      readingType(parameters[i]),
      text,
      `${slot.methodSignature()}: ${parameterNames[i] || `argument ${i + 1}`}`,
    ),
  );
}

/** Ranks an overload. Any text parses as a string, and any number as a double, so such overloads are tried last. */
function looseness({ data }: QMetaMethod): number {
  const weights: Record<string, number> = {
    QVariant: 1e6,
    QString: 1e4,
    QByteArray: 1e4,
    double: 1e2,
    float: 1e2,
    bool: 1,
  };
  return data.parameters.reduce((sum, type) => sum + (weights[presentType(readingType(type)).name()] ?? 0), 0);
}

function chooseOverload(
  object: object,
  name: string,
  texts: readonly string[],
): { slot: QMetaMethod; args: unknown[] } {
  const metaObject = metaObjectOf(object);
  const faults: string[] = [];
  for (const slot of metaObject
    .findMethods(name)
    .filter((one) => !one.isSignal())
    .sort((a, b) => looseness(a) - looseness(b))) {
    try {
      return { slot, args: parseArguments(slot, texts) };
    } catch (error) {
      faults.push(messageOf(error));
    }
  }
  if (faults.length > 0) throw new QMetaError('NO_MATCHING_OVERLOAD', faults.join(' '));
  const hint = metaObject.findProperty(name)
    ? ' It is a property: use get or set.'
    : suggest(
        name,
        metaObject.methodNames((one) => !one.isSignal()),
      );
  throw new QMetaError('NO_SUCH_SLOT', `${metaObject.className()} has no slot ${describeValue(name)}.${hint}`);
}

/** Prints each item of a stream. A reply that is not a stream iterates over its single result. */
async function printAll(target: Target, type: QMetaType, reply: unknown): Promise<void> {
  for await (const item of reply as AsyncIterable<unknown>)
    if (item !== undefined || target.isJson) printValue(target, type, item);
}

export async function call(target: Target, path: string, texts: string[]): Promise<void> {
  const { service, steps } = await target.split(path);
  if (steps.length === 0) throw new QMetaError('NO_SUCH_SLOT', `Name a slot of ${path}, as in ${path}.name.`);
  if (service.kind === 'service') {
    // A service does not describe its slots, so arguments are parsed as JSON if possible, and the service converts
    // them.
    const args = texts.map((text) => parseText(t.variant, text, path));
    return printAll(target, t.variant, (await target.connect(service)).stream(steps.join('.'), ...args));
  }
  const { object, member = '', fields } = await locate(target, path);
  const { slot, args } = chooseOverload(object, [member, ...fields].join('.'), texts);
  await printAll(target, resultType(slot), requireReplica(object, 'call').call(slot.methodSignature(), args));
}
