import { isObject } from '../support/values.js';
import type { QMetaType } from './meta-type.js';

/** The method by which a wrapper, such as a QVariant, gives up the native value inside it. */
export const CONTENT: unique symbol = Symbol.for('qmeta.v1.content');

export interface Wrapper {
  /** @returns The wrapper itself if it has nothing else to offer. */
  [CONTENT](wanted: QMetaType, convert: boolean): unknown;
}

export function contentOf(value: unknown, wanted: QMetaType, convert: boolean): unknown {
  return isObject(value) && CONTENT in value ? (value as Wrapper)[CONTENT](wanted, convert) : value;
}
