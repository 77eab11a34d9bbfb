import { QMetaError } from '../../support/error.js';
import { describeValue, isObject } from '../../support/values.js';

const MARK = Symbol.for('qmeta.v2.ConnectionType');

export const QUEUED = 2;
export const UNIQUE = 0x80;
export const SINGLE_SHOT = 0x100;
const DIRECT = 1;

/** One of the `ConnectionType` constants. Combine them with `|`. */
export type ConnectionType = number & { readonly '~connectionType': true };

// Qt's invoke() takes an optional connection type in front of the arguments. These constants are Number objects:
// `|` works on them, and yet no constant can be mistaken for an argument.
function constant(value: number): ConnectionType {
  return Object.freeze(Object.assign(Object(value) as object, { [MARK]: true })) as unknown as ConnectionType;
}

/** How a slot is called. The values are those of `Qt::ConnectionType`. */
export const ConnectionType = {
  /** The default, and the same as `Direct`: an object is only ever used from its own thread. */
  Auto: constant(0),
  /** Before `emit` returns. */
  Direct: constant(DIRECT),
  /** In a microtask, with copies of the arguments. */
  Queued: constant(QUEUED),
  /** Do nothing if the signal is already connected to this slot. */
  Unique: constant(UNIQUE),
  /** Disconnect after the first emit. */
  SingleShot: constant(SINGLE_SHOT),
} as const;

export function isConnectionType(value: unknown): value is ConnectionType {
  return isObject(value) && MARK in value;
}

export function connectionFlags(type: unknown): number {
  if (type === undefined) return 0;
  const flags = isConnectionType(type) ? Number(type) : type;
  if (typeof flags === 'number' && [0, DIRECT, QUEUED].includes(flags - (flags & (UNIQUE | SINGLE_SHOT)))) return flags;
  throw new QMetaError(
    'INVALID_ARGUMENT',
    `${describeValue(flags)} is not a connection type. ` +
      'Use ConnectionType.Auto, Direct or Queued, and add Unique or SingleShot with |.',
  );
}
