// Where an object sits below the published one. After a restart, that is all by which a replica can find its successor.
import type { QMetaProperty } from '../../object/meta/meta-property.js';
import { unwrapped } from '../../types/wrappers.js';
import type { Replica } from './replica.js';

export const ROOT_PATH = '/';

const MAX_PATH_LENGTH = 512;

/** The path of a property's object, such as `/room/lamp/`. Empty for a list or the like, whose order says too little. */
export function pathThrough(path: string, property: QMetaProperty): string {
  const hasPath = path !== '' && path.length < MAX_PATH_LENGTH && unwrapped(property.data.type).kind === 'object';
  return hasPath ? `${path}${property.name()}/` : '';
}

/** The replicas that these and their properties lead to, each with its path. */
export function reachableFrom(roots: readonly Replica[]): Map<Replica, string> {
  const found = new Map(roots.map((root) => [root, ROOT_PATH]));
  for (const [{ mirrors }, path] of found) {
    for (const { children, property } of mirrors.values()) {
      for (const child of children) if (!found.has(child)) found.set(child, pathThrough(path, property));
    }
  }
  return found;
}
