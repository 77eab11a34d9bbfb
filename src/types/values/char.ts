import { naturalOrder } from '../order.js';
import { scalars } from '../scalars.js';
import { PRIMITIVE, traits } from '../traits.js';
import { checked, declareValue, fromText, Value } from './value.js';

/** One UTF-16 code unit. */
export class QChar extends Value {
  static {
    declareValue(this, 'QChar', {
      traits: traits(2, { flags: PRIMITIVE }),
      from: fromText((text) => (text.length === 1 ? new QChar(text) : undefined)),
      order: (a, b) => naturalOrder(a.unit, b.unit),
    });
  }

  private readonly unit: number;

  /** @param unit - A number, or a string that is one unit long. */
  constructor(unit: number | string = 0) {
    super();
    const code = typeof unit === 'string' && unit.length === 1 ? unit.charCodeAt(0) : unit;
    this.unit = checked(scalars.ushort, code, "A QChar's code unit");
  }

  unicode(): number {
    return this.unit;
  }

  isNull(): boolean {
    return this.unit === 0;
  }

  override toString(): string {
    return String.fromCharCode(this.unit);
  }

  toJSON(): string {
    return this.toString();
  }
}
