import { QMetaError } from '../../support/error.js';
import { fromHex, toHex } from '../../text/hex.js';
import { naturalOrder } from '../order.js';
import { scalars } from '../scalars.js';
import { PRIMITIVE, traits } from '../traits.js';
import { checked, checkedBytes, declareValue, fromText, Value } from './value.js';

const NULL_UUID = '00000000-0000-0000-0000-000000000000';
const UUID = /^\{?([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})/i;

export class QUuid extends Value {
  /** Modes of `toString`. */
  static readonly WithBraces = 0;
  static readonly WithoutBraces = 1;
  static readonly Id128 = 3;

  static {
    declareValue(this, 'QUuid', {
      traits: traits(16, { align: 4, flags: PRIMITIVE }),
      from: fromText((text) => (UUID.test(text) && /^(.{36}|\{.{36}\})$/.test(text) ? new QUuid(text) : undefined)),
      order: (a, b) => naturalOrder(a.variant(), b.variant()) || naturalOrder(a.text, b.text),
    });
  }

  private readonly text: string;

  /** @param text - With or without braces. As in Qt, text that is not a UUID gives the null UUID. */
  constructor(text = NULL_UUID) {
    super();
    this.text = UUID.exec(checked(scalars.string, text, "A QUuid's text"))?.[1]!.toLowerCase() ?? NULL_UUID;
  }

  static fromString(text: string): QUuid {
    return new QUuid(text);
  }

  static fromRfc4122(data: Uint8Array): QUuid {
    const bytes = checkedBytes(data, "A QUuid's bytes");
    if (bytes.length !== 16) throw new QMetaError('INVALID_ARGUMENT', `A QUuid has 16 bytes, not ${bytes.length}.`);
    return new QUuid(toHex(bytes).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'));
  }

  /** A random UUID, of version 4. */
  static createUuid(): QUuid {
    // randomUUID() is missing on pages that are not served over HTTPS.
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    bytes[6] = (bytes[6]! & 0x0f) | 0x40;
    bytes[8] = (bytes[8]! & 0x3f) | 0x80;
    return QUuid.fromRfc4122(bytes);
  }

  isNull(): boolean {
    return this.text === NULL_UUID;
  }

  /** Qt's `QUuid::Variant`: -1 if null, 0 NCS, 2 DCE, 6 Microsoft, 7 reserved. */
  variant(): number {
    const bits = parseInt(this.text[19]!, 16) >> 1;
    return this.isNull() ? -1 : bits < 4 ? 0 : bits < 6 ? 2 : bits;
  }

  toRfc4122(): Uint8Array {
    return fromHex(this.toString(QUuid.Id128));
  }

  override toString(mode: 0 | 1 | 3 = QUuid.WithBraces): string {
    if (mode === QUuid.Id128) return this.text.replaceAll('-', '');
    return mode === QUuid.WithoutBraces ? this.text : `{${this.text}}`;
  }

  toJSON(): string {
    return this.text;
  }
}
