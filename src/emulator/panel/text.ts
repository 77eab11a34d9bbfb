import { messageOf } from '../../support/error.js';
import type { QMetaType } from '../../types/meta-type.js';
import { formatText } from '../../types/plain-form.js';

const MAX_TEXT = 2000;

export function shorten(text: string): string {
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text;
}

/** A value to read and not to edit. Never throws. */
export function displayText(type: QMetaType, value: unknown): string {
  try {
    return shorten(formatText(type, value));
  } catch (error) {
    return `<${messageOf(error)}>`;
  }
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
