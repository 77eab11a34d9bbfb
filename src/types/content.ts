import { isObject } from '../support/values.js';
import { isTextValue, UNITS } from '../text/protocol.js';
import type { QMetaType } from './meta-type.js';

/** The method by which a wrapper, such as a QVariant, returns the native value inside it. */
export const CONTENT: unique symbol = Symbol.for('qmeta.v2.content');

interface Wrapper {
  /** @returns The wrapper itself if it has no other form for the wanted type. */
  [CONTENT](wanted: QMetaType, convert: boolean): unknown;
}

/** The native value inside a wrapper or a `qmeta/text` class. Bytes are copied, as either side may change them. */
export function contentOf(value: unknown, wanted: QMetaType, convert: boolean): unknown {
  if (isTextValue(value)) return value[UNITS]().slice();
  return isObject(value) && CONTENT in value ? (value as Wrapper)[CONTENT](wanted, convert) : value;
}
