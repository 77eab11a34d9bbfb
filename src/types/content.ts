import { isObject } from '../support/values.js';
import { isTextValue, UNITS, type TextValue } from '../text/protocol.js';
import type { QMetaType } from './meta-type.js';

/** The method by which a wrapper, such as a QVariant, gives up the native value inside it. */
export const CONTENT: unique symbol = Symbol.for('qmeta.v2.content');

export interface Wrapper {
  /** @returns The wrapper itself if it has nothing else to offer. */
  [CONTENT](wanted: QMetaType, convert: boolean): unknown;
}

/** The string or bytes of a class from `qmeta/text`. Bytes are copied, as either side may change them in place. */
export function nativeText(value: TextValue): string | Uint8Array {
  return value[UNITS]().slice();
}

export function contentOf(value: unknown, wanted: QMetaType, convert: boolean): unknown {
  if (isTextValue(value)) return nativeText(value);
  return isObject(value) && CONTENT in value ? (value as Wrapper)[CONTENT](wanted, convert) : value;
}
