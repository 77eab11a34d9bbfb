import { QByteArray } from './byte-array.js';
import { isNullText, UNITS } from './protocol.js';
import { brandText } from './shared/brand.js';
import { ByteSequence } from './shared/byte-sequence.js';
import { integer } from './shared/checks.js';
import { leadingBytes, type BytesLike } from './shared/inputs.js';

/**
 * A read-only part of some bytes; neither it nor its slices copy them. It sees later writes to a Uint8Array, whereas
 * a QByteArray moves to other memory before it changes what a view shows.
 */
export class QByteArrayView extends ByteSequence {
  static {
    brandText(this, 'QByteArrayView');
  }

  private bytes: Uint8Array | null;

  /** Of the data, or of its first `size` bytes. Without data, a null view. */
  constructor(data: BytesLike | null = null, size?: number) {
    super();
    const where = 'new QByteArrayView()';
    const bytes = leadingBytes(where, data, size === undefined ? size : integer(where, 'the size', size, 0), true);
    this.bytes = isNullText(data) ? null : bytes;
  }

  isNull(): boolean {
    return this.bytes === null;
  }

  /** The same as `constData`. */
  data(): Uint8Array {
    return this.constData();
  }

  /** A copy of the bytes. */
  toByteArray(): QByteArray {
    return new QByteArray(this);
  }

  /** @internal */
  [UNITS](): Uint8Array {
    return this.bytes ?? new Uint8Array();
  }

  /** @internal */
  protected derive(slice: Uint8Array | null = this.bytes): this {
    return new QByteArrayView(slice) as this;
  }

  /** @internal */
  protected shorten(size: number): void {
    this.bytes = this.constData().subarray(0, size);
  }
}
