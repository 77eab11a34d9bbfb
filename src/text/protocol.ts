// How the text classes expose their content to each other and to the type system, which must not import them.

export const UNITS: unique symbol = Symbol.for('qmeta.v2.units');

export interface TextValue {
  /**
   * Its content, not copied.
   * @param isKept - The caller retains the bytes, so their owner must not change them afterwards.
   */
  [UNITS](isKept?: boolean): string | Uint8Array;
  isNull(): boolean;
}

/** A QString, QByteArray, QCString or view, from any copy of qmeta. */
export function isTextValue(value: unknown): value is TextValue {
  return typeof value === 'object' && value !== null && UNITS in value;
}

/** Qt's null string or byte array, or the `null` that stands for one. */
export function isNullText(value: unknown): boolean {
  return value === null || (isTextValue(value) && value.isNull());
}
