import { metaObjectOf } from '../../../object/class-record.js';
import { isReplica } from '../../../rpc/browser/index.js';
import { messageOf } from '../../../support/error.js';
import { isObject, member } from '../../../support/values.js';

const MAX_DEPTH = 3;
const MAX_ITEMS = 100;

/** Formats any value from a script as one line. It copes with cycles, and with getters that throw. */
export function inspect(value: unknown, depth = 0): string {
  if (typeof value === 'string') return depth === 0 ? value : JSON.stringify(value);
  if (typeof value === 'function') return `[function ${value.name}]`;
  if (!isObject(value)) return String(value);
  if (value instanceof Error || value instanceof RegExp) return String(value);
  if (depth > MAX_DEPTH) return '…';

  const inner = (item: unknown): string => inspect(item, depth + 1);
  const list = <T>(items: readonly T[], text: (item: T) => string): string =>
    [...items.slice(0, MAX_ITEMS).map(text), ...(items.length > MAX_ITEMS ? ['…'] : [])].join(', ');
  const entry = (key: string): string => {
    try {
      return `${key}: ${inner(member(value, key))}`;
    } catch (error) {
      return `${key}: <${messageOf(error)}>`;
    }
  };

  if (isReplica(value)) {
    const metaObject = metaObjectOf(value);
    const names = metaObject.declaredProperties().map((one) => one.name());
    return `${metaObject.className()} { ${list(names, entry)} }`;
  }
  if (value instanceof Map) return `Map { ${list([...value], ([key, item]) => `${inner(key)} => ${inner(item)}`)} }`;
  if (Array.isArray(value) || value instanceof Set || value instanceof Uint8Array)
    return `[${list([...value], inner)}]`;
  const toJSON = member(value, 'toJSON');
  return typeof toJSON === 'function' ? inner(toJSON.call(value)) : `{ ${list(Object.keys(value), entry)} }`;
}
