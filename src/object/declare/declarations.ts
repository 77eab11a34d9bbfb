// What users write in decorators and in `defineQObject`, before any of it is checked.
import type { EnumObject } from '../../types/meta-enum.js';
import type { TypeToken } from '../../types/meta-type.js';
import type { QInterface } from '../cast.js';

export interface SignalOptions {
  /** The parameters' names, for `parameterNames()` and for error messages. */
  names?: readonly string[];
  /** Free text for tools to read from `QMetaMethod.tag()`. */
  tag?: string;
  revision?: number;
}

export interface SlotOptions extends SignalOptions {
  /** The type of the result, or of what its promise resolves to. */
  returns?: TypeToken;
  /** Tells tools such as `qmeta types` that the slot returns a stream. Implied for an async generator. */
  stream?: boolean;
  /** Only public slots can be called from another process. Default: `'public'`. */
  access?: 'public' | 'protected' | 'private';
  /** The slot's name, if it is not the method's. Methods that share a name are overloads. */
  name?: string;
}

export interface MetatypeOptions {
  /** Default: the class's own name, which a minifier may change. */
  name?: string;
  /** The class's enums by name: enum objects, or tokens from `t.enum`. */
  enums?: Readonly<Record<string, EnumObject | TypeToken>>;
  /** The class's flags by name: enum objects, or tokens from `t.flags`. */
  flags?: Readonly<Record<string, EnumObject | TypeToken>>;
  classInfo?: Readonly<Record<string, string>>;
}

export interface QObjectOptions extends MetatypeOptions {
  /** What `qobject_cast` can cast to: results of `declareInterface`, or their ids. */
  interfaces?: readonly (QInterface | string)[];
}
