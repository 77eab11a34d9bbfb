import type { TypeToken } from '../meta-type.js';
import { acceptedOrThrow } from '../refusal.js';
import { t } from '../t.js';
import { typedValueIn } from '../variant/typed-value.js';
import { store } from '../variant/store.js';
import { requireType } from '../wrappers.js';
import { describeStored } from './debug-text.js';
import { inferType } from './lookup.js';

/** Collects values as Qt's `qDebug()` prints them, with a space between them. */
export class QDebug {
  private readonly items: string[] = [];

  /** Qt's `<<`. Without a type, the value says what it is. */
  write(value: unknown, type?: TypeToken): this {
    const own = typedValueIn(value) === undefined ? inferType(value) : undefined;
    const known = requireType(type ?? own ?? t.variant, 'QDebug.write()');
    this.items.push(describeStored(known, acceptedOrThrow(store(known, value), 'The value to print')));
    return this;
  }

  toString(): string {
    return this.items.join(' ');
  }
}
