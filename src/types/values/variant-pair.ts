import { jsonValue } from '../../support/json.js';
import { CONTENT } from '../content.js';
import type { QMetaType } from '../meta-type.js';
import { traits } from '../traits.js';
import { variantType } from '../variant-type.js';
import { declareValue, Value } from './value.js';

/** Two values, each of which may be anything that `t.variant` holds. */
export class QVariantPair extends Value {
  static {
    declareValue(this, 'QVariantPair', {
      traits: traits(64),
      from: (value) => (Array.isArray(value) && value.length === 2 ? new QVariantPair(value[0], value[1]) : undefined),
      copy: ({ first, second }) => new QVariantPair(variantType.copy(first), variantType.copy(second)),
    });
  }

  constructor(
    readonly first: unknown = undefined,
    readonly second: unknown = undefined,
  ) {
    super();
  }

  toArray(): [first: unknown, second: unknown] {
    return [this.first, this.second];
  }

  toJSON(): unknown {
    return jsonValue(this.toArray());
  }

  /** @internal */
  override [CONTENT](wanted: QMetaType, convert: boolean): unknown {
    return convert && wanted.kind === 'list' ? this.toArray() : this;
  }
}
