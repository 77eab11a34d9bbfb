import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { t } from '../t.js';
import { checked } from '../values/value.js';
import { QT_FORMAT, Version, type StreamFormat } from './format.js';

const ZERO_OR_ONE = t.oneOf(0, 1);

/** The settings of a `QDataStream`. Both ends must agree on them. Each setter returns the stream. */
export abstract class StreamSettings {
  /** Values of `version()`. */
  static readonly Qt_4_8 = 12;
  static readonly Qt_4_9 = 12;
  static readonly Qt_5_0 = 13;
  static readonly Qt_5_1 = 14;
  static readonly Qt_5_2 = 15;
  static readonly Qt_5_3 = 15;
  static readonly Qt_5_4 = 16;
  static readonly Qt_5_5 = 16;
  static readonly Qt_5_6 = 17;
  static readonly Qt_5_7 = 17;
  static readonly Qt_5_8 = 17;
  static readonly Qt_5_9 = 17;
  static readonly Qt_5_10 = 17;
  static readonly Qt_5_11 = 17;
  static readonly Qt_5_12 = 18;
  static readonly Qt_5_13 = 19;
  static readonly Qt_5_14 = 19;
  static readonly Qt_5_15 = 19;
  static readonly Qt_6_0 = 20;
  static readonly Qt_6_1 = 20;
  static readonly Qt_6_2 = 20;
  static readonly Qt_6_3 = 20;
  static readonly Qt_6_4 = 20;
  static readonly Qt_6_5 = 20;
  static readonly Qt_6_6 = 21;
  static readonly Qt_6_7 = 22;
  static readonly Qt_6_8 = 22;
  static readonly Qt_6_9 = 22;
  static readonly Qt_6_10 = 23;

  /** Values of `byteOrder()`. */
  static readonly BigEndian = 0;
  static readonly LittleEndian = 1;

  /** Values of `floatingPointPrecision()`. */
  static readonly SinglePrecision = 0;
  static readonly DoublePrecision = 1;

  /** @internal */
  format: StreamFormat = QT_FORMAT;

  /** By default `Qt_6_0`. */
  version(): number {
    return this.format.version;
  }

  setVersion(version: number): this {
    if (!Number.isInteger(version) || version < Version.Qt_4_8 || version > Version.Qt_6_10) {
      const range = `QDataStream.Qt_4_8 (${Version.Qt_4_8}) to Qt_6_10 (${Version.Qt_6_10})`;
      throw new QMetaError('OUT_OF_RANGE', `A stream's version must be from ${range}, not ${describeValue(version)}.`);
    }
    return this.change({ version });
  }

  /** By default `BigEndian`. */
  byteOrder(): number {
    return Number(this.format.isLittleEndian);
  }

  setByteOrder(order: number): this {
    return this.change({ isLittleEndian: checked(ZERO_OR_ONE, order, 'A byte order') === StreamSettings.LittleEndian });
  }

  /** By default `DoublePrecision`. As in Qt, it sets the size of both `float` and `double`. */
  floatingPointPrecision(): number {
    return Number(!this.format.isSinglePrecision);
  }

  setFloatingPointPrecision(precision: number): this {
    return this.change({
      isSinglePrecision: checked(ZERO_OR_ONE, precision, 'A precision') === StreamSettings.SinglePrecision,
    });
  }

  private change(settings: Partial<StreamFormat>): this {
    this.format = { ...this.format, ...settings };
    return this;
  }
}
