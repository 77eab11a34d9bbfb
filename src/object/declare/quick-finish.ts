import { generate } from '../../support/generate.js';
import type { ClassRecord } from '../class-record.js';
import { existingStateOf } from '../object-state.js';
import type { Binding } from '../properties/binding.js';
import { adoptSignal, hasOwn } from './adoption.js';
import { settleInitialValue } from './initial-values.js';

/** Each member takes a few parameters of the generated function, which cannot have any number of them. */
const MAX_MEMBERS = 256;

/** Finishes a new object, or returns false and leaves that to the general path. */
export type QuickFinish = (object: object) => boolean;

/**
 * The steps that finish an object, written out member by member for one class. They serve an object that has no state,
 * no field to take over and all of its signals.
 */
export function quickFinish({ bindings, signals, ownFields }: ClassRecord): QuickFinish | undefined {
  if (ownFields.size > 0 || bindings.length + signals.length > MAX_MEMBERS) return undefined;
  if (bindings.some(({ property }) => property.isConstant())) return undefined;
  const constants: Record<string, unknown> = { existingStateOf, hasOwn, adoptSignal, settleInitialValue };
  let count = 0;
  const refer = (value: unknown): string => {
    constants[`c${++count}`] = value;
    return `c${count}`;
  };
  const names = ['destroyed', ...bindings.flatMap(({ name, changedName }) => [name, changedName])];
  const conditions = [
    'existingStateOf(object) === undefined',
    ...names.map((name) => `!hasOwn(object, ${refer(name)})`),
    ...signals.map((method) => `adoptSignal(object, ${refer(method)}, object[${refer(method.key)}], undefined)`),
  ];
  const checkOf = (binding: Binding): string => {
    const [own, get, isPlain] = [binding, binding.storage.get, binding.property.constraint.isPlain].map(refer);
    return `check: {
      let value;
      try { value = ${get}.call(object); } catch { break check; }
      if (!${isPlain}(value)) settleInitialValue(object, ${own}, value, true);
    }`;
  };
  const checks = bindings.filter(({ storage }) => storage.set !== undefined).map(checkOf);
  const body = `if (!(${conditions.join(' && ')})) return false; ${checks.join('')} return true;`;
  return generate<QuickFinish>(`return (object) => { ${body} };`, constants);
}
