import { fillStrings } from './format/arg.js';
import { fromLatin1, toLatin1 } from './latin1.js';
import { isNullText } from './protocol.js';
import { brandText } from './shared/brand.js';
import { integer, invalid } from './shared/checks.js';
import { leadingBytes, unitsIn, type BytesLike, type TextLike } from './shared/inputs.js';
import { withinMemory } from './shared/limits.js';
import { TextSequence } from './shared/text-sequence.js';
import { QString } from './string.js';

function latin1Text(source: unknown, size: unknown): string | null {
  const where = 'new QLatin1String()';
  const units = unitsIn(source);
  const whole = typeof units === 'string' ? units : withinMemory(where, () => fromLatin1(leadingBytes(where, source)));
  const text = size === undefined ? whole : whole.slice(0, integer(where, 'the size', size, 0, whole.length));
  const beyond = text.search(/[\u0100-\uffff]/);
  if (beyond >= 0) throw invalid(where, `the character at position ${beyond} is not in Latin-1. Use a QStringView.`);
  return isNullText(source) ? null : text;
}

/** Read-only text in which every character is one byte, from U+0000 to U+00FF. */
export class QLatin1String extends TextSequence {
  static {
    brandText(this, 'QLatin1String');
  }

  /** Bytes are read as Latin-1. Throws for a string with any other character. Without text, it is null. */
  constructor(text: BytesLike | null = null, size?: number) {
    super(text === null && size === undefined ? null : latin1Text(text, size));
  }

  /** A copy of its bytes. */
  latin1(): Uint8Array {
    return toLatin1(this.toString());
  }

  /** Fills the lowest markers, such as `%1`, in one pass. */
  arg(...values: TextLike[]): QString {
    return new QString(fillStrings(this.where('arg'), this.toString(), values));
  }

  /** @internal */
  protected derive(text: string | null = this.text): this {
    // Bypasses the constructor's validation, which would check every character again.
    const slice = new QLatin1String();
    slice.text = text;
    return slice as this;
  }

  /** Qt reads it as bytes, without the leniency of QString. @internal */
  protected override realText(): string {
    return this.unitText();
  }
}
