// The messages of Qt WebChannel. Each is one JSON object.
import { protocolError } from '../../remote/errors.js';
import { isPlainObject } from '../../support/values.js';

export const MessageType = {
  Signal: 1,
  PropertyUpdate: 2,
  Init: 3,
  Idle: 4,
  Debug: 5,
  Invoke: 6,
  Connect: 7,
  Disconnect: 8,
  SetProperty: 9,
  Response: 10,
} as const;

/** A message as a peer sent it. No field has been checked. */
export type Message = Record<string, unknown>;

/** Stands for `<property>Changed` in a property's notify signal. */
export const USUAL_NOTIFY_NAME = 1;

export type NameAndIndex = readonly [name: string, index: number];

export type Notify = readonly [] | readonly [name: string | typeof USUAL_NOTIFY_NAME, index: number];

/** What a host says about an object. Methods and signals are listed by name, and again by signature. */
export interface ObjectInfo {
  readonly methods: readonly NameAndIndex[];
  readonly signals: readonly NameAndIndex[];
  readonly properties: readonly (readonly [index: number, name: string, notify: Notify, value: unknown])[];
  readonly enums?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}

export function parseMessage(text: string): Message {
  let message: unknown;
  try {
    message = JSON.parse(text);
  } catch {
    // reported below
  }
  if (isPlainObject(message) && typeof message.type === 'number') return message;
  throw protocolError('A WebChannel message must be a JSON object with a type.');
}

export function listIn(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}
