import { QVariant, metaObjectOf } from 'qmeta';
import { isReplica } from 'qmeta/rpc';

/** A value on one line, with its types. Unlike `util.inspect`, it gives the same text in every version of Node. */
export function show(value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  if (value instanceof Error) return showError(value);
  if (value instanceof Date) return `Date(${value.toISOString()})`;
  if (value instanceof Uint8Array) return `bytes(${Buffer.from(value).toString('hex')})`;
  if (value instanceof Map) return `Map${show([...value])}`;
  if (value instanceof Set) return `Set${show([...value])}`;
  if (value instanceof QVariant) {
    // As a native value, a date-time would lose its offset.
    const content = value.typeName() === 'QDateTime' ? value.toDateTime() : value.value();
    return `QVariant<${value.typeName() ?? ''}>(${show(content)})`;
  }
  if (isReplica(value)) return `replica(${show(value.objectName)})`;
  if (Object.getPrototypeOf(value) === Object.prototype) {
    const fields = Object.entries(value).map(([key, field]) => `${key}: ${show(field)}`);
    return `{${fields.join(', ')}}`;
  }
  if ('objectName' in value) return `${metaObjectOf(value).className()}(${show(value.objectName)})`;
  const typeName = new QVariant(value).typeName();
  return `${typeName}(${show(/^Q[A-Z]/.test(typeName) ? value.toJSON() : { ...value })})`;
}

/** Only a message that came from the peer is shown, so that local ones can be reworded. */
function showError({ code, outcome, message }): string {
  return `error(${[code, outcome, outcome === 'failed' && show(message)].filter(Boolean).join(' ')})`;
}
