import { HOST_SERVICE } from '../../emulator/model.js';
import { metaObjectOf } from '../../object/class-record.js';
import type { QMetaMethod } from '../../object/meta/meta-method.js';
import type { QMetaProperty } from '../../object/meta/meta-property.js';
import type { ServiceInfo } from '../../rpc/index.js';
import type { DeviceInfo } from '../../rpc/nats/index.js';
import { unnotifiedProperties } from '../../rpc/webchannel.js';
import { messageOf, QMetaError } from '../../support/error.js';
import { jsonValue } from '../../support/json.js';
import { describeValue } from '../../support/values.js';
import type { EnumType } from '../../types/enum-type.js';
import type { QMetaType } from '../../types/meta-type.js';
import { presentType, toPlain } from '../../types/plain-form.js';
import type { Literal, OneOfType } from '../../types/wrappers.js';
import { print, printJson } from '../output.js';
import type { Target } from '../target.js';

const MAX_SHOWN_VALUE = 60;

interface PropertyReport {
  name: string;
  type: string;
  value?: unknown;
  error?: string;
  writable: boolean;
  min: unknown;
  max: unknown;
  unit: string | undefined;
  choices: string[] | undefined;
  /** A WebChannel host will not report this property's changes. */
  unnotified: true | undefined;
}

function choicesOf(declared: QMetaType): string[] | undefined {
  const type = presentType(declared);
  if (type.kind === 'oneOf') return (type as OneOfType<Literal>).choices.map(String);
  return type.kind === 'enum' ? (type as EnumType<number>).enumerator().entries.map(([key]) => key) : undefined;
}

/** Such as `drain(int percent): int`. */
export function describeMethod(method: QMetaMethod): string {
  const parameters = method.data.parameters.map((type, i) => {
    const isOptional = i >= method.data.required;
    const text =
      `${choicesOf(type)?.join('|') ?? (isOptional ? presentType(type) : type).spelling()} ${method.parameterNames()[i]}`.trim();
    return isOptional ? `[${text}]` : text;
  });
  return `${method.name()}(${parameters.join(', ')})${method.typeName() === 'void' ? '' : `: ${method.typeName()}`}`;
}

function reportProperty(object: object, property: QMetaProperty): PropertyReport {
  let content: Pick<PropertyReport, 'value' | 'error'>;
  try {
    content = { value: toPlain(property.metaType(), property.read(object)) };
  } catch (error) {
    content = { error: messageOf(error) };
  }
  const [min, max] = [property.minimum(), property.maximum()].map((bound) => jsonValue(bound));
  const choices = choicesOf(property.metaType());
  return {
    name: property.name(),
    type: property.typeName(),
    ...content,
    writable: property.isWritable(),
    min,
    max,
    unit: property.unit(),
    unnotified: unnotifiedProperties(object).includes(property.name()) || undefined,
    choices,
  };
}

function describeProperty({
  name,
  type,
  value,
  error,
  writable,
  min,
  max,
  unit,
  choices,
  unnotified,
}: PropertyReport): string {
  const text = error === undefined ? JSON.stringify(value) : `<${error}>`;
  const shown = text.length > MAX_SHOWN_VALUE ? `${text.slice(0, MAX_SHOWN_VALUE)}…` : text;
  const range = (min ?? max) !== undefined && `${String((min as number) ?? '')}..${String((max as number) ?? '')}`;
  const notes = [choices?.join('|') ?? type, range, !writable && 'read-only', unnotified && 'no notify signal'].filter(
    Boolean,
  );
  return `${name} = ${shown}${unit === undefined ? '' : ` ${unit}`}  (${notes.join(', ')})`;
}

/** Describes a service twice: as its entry in the JSON output, and as lines of text. */
async function report(target: Target, service: ServiceInfo, isBrief: boolean): Promise<[object, string[]]> {
  const heading = `${service.name} ${service.version}`.trim();
  if (service.kind === 'service' || isBrief) return [service, [`${heading}  (${service.kind})`]];
  const object = await target.acquire(service.name, service.version);
  const metaObject = metaObjectOf(object);
  const properties = metaObject
    .effectiveProperties()
    .slice(1)
    .map((property) => reportProperty(object, property));
  const [signals, slots] = [
    metaObject.declaredSignals(),
    metaObject.effectiveMethods().filter((method) => !method.isSignal()),
  ];
  const asJson = (method: QMetaMethod): object => ({
    name: method.name(),
    signature: method.methodSignature(),
    parameters: method.parameterNames(),
    returns: method.typeName(),
  });
  return [
    {
      ...service,
      className: metaObject.className(),
      properties,
      signals: signals.map(asJson),
      slots: slots.map(asJson),
    },
    [
      `${heading}  (${metaObject.className()})`,
      ...properties.map((property) => `  ${describeProperty(property)}`),
      ...signals.map((signal) => `  signal ${describeMethod(signal)}`),
      ...slots.map((slot) => `  slot ${describeMethod(slot)}`),
    ],
  ];
}

function describeDevice({ name, url, servers }: DeviceInfo): string {
  return `${name}  ${url}${servers > 1 ? `  (${servers} servers)` : ''}`;
}

export async function inspect(target: Target, name: string | undefined): Promise<void> {
  const devices = name === undefined ? await target.devices() : undefined;
  if (devices !== undefined)
    return target.isJson ? printJson(devices) : print(devices.map(describeDevice).join('\n') || 'No device answers.');
  if (name !== undefined && (await target.split(name)).steps.length > 0) {
    throw new QMetaError(
      'NO_SUCH_SERVICE',
      `inspect takes the name of an object, not ${describeValue(name)}. For a member, use get.`,
    );
  }
  const reports: [object, string[]][] = [];
  for (const service of (await target.services()).filter((one) => one.name === (name ?? one.name))) {
    const failed = (error: unknown): [object, string[]] => {
      if (name !== undefined) throw error;
      return [{ ...service, error: messageOf(error) }, [`${service.name} ${service.version}  <${messageOf(error)}>`]];
    };
    reports.push(await report(target, service, name === undefined && service.name === HOST_SERVICE).catch(failed));
    await target.releaseAll();
  }
  if (target.isJson) printJson(reports.map(([json]) => json));
  else print(reports.map(([, lines]) => lines.join('\n')).join('\n\n') || 'The server offers nothing.');
}
