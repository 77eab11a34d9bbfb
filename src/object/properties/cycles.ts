import { QMetaError } from '../../support/error.js';
import { shared } from '../../support/shared.js';
import type { Binding } from './binding.js';

/** The getters that are running, innermost last, as two reused arrays. */
const running = shared('runningGetters', () => ({
  objects: [] as (object | undefined)[],
  bindings: [] as Binding[],
  depth: 0,
}));

/** Marks a getter as running. Throws if it already is, on this object. */
export function enterGetter(object: object, binding: Binding): void {
  const { objects, bindings, depth } = running;
  for (let i = binding.runs === 0 ? depth : 0; i < depth; i++) {
    if (objects[i] !== object || bindings[i] !== binding) continue;
    const path = [...bindings.slice(i, depth), binding].map(({ property }) => property.subject);
    throw new QMetaError(
      'COMPUTED_CYCLE',
      `Computed properties depend on each other: ${path.join(' -> ')}. Make one of them a stored property.`,
    );
  }
  objects[depth] = object;
  bindings[depth] = binding;
  running.depth++;
  binding.runs++;
}

export function leaveGetter(binding: Binding): void {
  binding.runs--;
  running.objects[--running.depth] = undefined;
}
