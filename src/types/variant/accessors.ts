import type { TypeToken, ValueOf } from '../meta-type.js';
import { t } from '../t.js';
import {
  QBitArray,
  QChar,
  QDate,
  QDateTime,
  QEasingCurve,
  QJsonArray,
  QJsonDocument,
  QJsonObject,
  QJsonValue,
  QLine,
  QLineF,
  QLocale,
  QPoint,
  QPointF,
  QRect,
  QRectF,
  QRegularExpression,
  QSize,
  QSizeF,
  QTime,
  QUrl,
  QUuid,
} from '../values/index.js';

/** QVariant's `toX` methods. Where the conversion fails, the numeric ones give `undefined` and the others a default. */
export abstract class Accessors {
  abstract value<Token extends TypeToken>(type: Token): ValueOf<Token>;

  toBool(): boolean {
    return this.value(t.bool);
  }

  toInt(): number | undefined {
    return this.value(t.optional(t.int));
  }

  toUInt(): number | undefined {
    return this.value(t.optional(t.uint));
  }

  toLongLong(): bigint | undefined {
    return this.value(t.optional(t.int64));
  }

  toULongLong(): bigint | undefined {
    return this.value(t.optional(t.uint64));
  }

  toFloat(): number | undefined {
    return this.value(t.optional(t.float));
  }

  toDouble(): number | undefined {
    return this.value(t.optional(t.double));
  }

  toReal(): number | undefined {
    return this.toDouble();
  }

  toString(): string {
    return this.value(t.string);
  }

  toByteArray(): Uint8Array {
    return this.value(t.bytes);
  }

  toStringList(): string[] {
    return this.value(t.list(t.string));
  }

  toBitArray(): QBitArray {
    return this.value(QBitArray);
  }

  toChar(): QChar {
    return this.value(QChar);
  }

  toDate(): QDate {
    return this.value(QDate);
  }

  toDateTime(): QDateTime {
    return this.value(QDateTime);
  }

  toEasingCurve(): QEasingCurve {
    return this.value(QEasingCurve);
  }

  toJsonArray(): QJsonArray {
    return this.value(QJsonArray);
  }

  toJsonDocument(): QJsonDocument {
    return this.value(QJsonDocument);
  }

  toJsonObject(): QJsonObject {
    return this.value(QJsonObject);
  }

  toJsonValue(): QJsonValue {
    return this.value(QJsonValue);
  }

  toLine(): QLine {
    return this.value(QLine);
  }

  toLineF(): QLineF {
    return this.value(QLineF);
  }

  toLocale(): QLocale {
    return this.value(QLocale);
  }

  toPoint(): QPoint {
    return this.value(QPoint);
  }

  toPointF(): QPointF {
    return this.value(QPointF);
  }

  toRect(): QRect {
    return this.value(QRect);
  }

  toRectF(): QRectF {
    return this.value(QRectF);
  }

  toRegularExpression(): QRegularExpression {
    return this.value(QRegularExpression);
  }

  toSize(): QSize {
    return this.value(QSize);
  }

  toSizeF(): QSizeF {
    return this.value(QSizeF);
  }

  toTime(): QTime {
    return this.value(QTime);
  }

  toUrl(): QUrl {
    return this.value(QUrl);
  }

  toUuid(): QUuid {
    return this.value(QUuid);
  }
}
