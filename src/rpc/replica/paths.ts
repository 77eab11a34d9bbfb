// Where an object sits below the published one. After a restart, that is all by which a replica can find its successor.
import type { QMetaProperty } from '../../object/meta/meta-property.js';
import { unwrapped } from '../../types/wrappers.js';

export const ROOT_PATH = '/';

const MAX_PATH_LENGTH = 512;

/** The path of a property's object, such as `/room/lamp/`. Empty for a list or the like, whose order says too little. */
export function pathThrough(path: string, property: QMetaProperty): string {
  const hasPath = path !== '' && path.length < MAX_PATH_LENGTH && unwrapped(property.data.type).kind === 'object';
  return hasPath ? `${path}${property.name()}/` : '';
}
