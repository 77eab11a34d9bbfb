import type { Class } from '../meta-type.js';
import { areNear, qRound } from '../qt-math.js';
import { scalars } from '../scalars.js';
import { QT_CLASS } from '../traits.js';
import { Components, declareComponents, numbersOfPair } from './components.js';
import { QPoint, QPointF } from './point.js';
import { QSize, QSizeF } from './size.js';

const RECT = ['x', 'y', 'width', 'height'] as const;

/** @param edge - What the far corner itself adds to the width and height. */
function rectNumbers(given: unknown[], points: Class[], sizes: Class[], edge: number): readonly unknown[] {
  const corners = numbersOfPair(given, points, points);
  if (corners === given) return numbersOfPair(given, points, sizes);
  const [left, top, right, bottom] = corners as [number, number, number, number];
  return [left, top, right - left + edge, bottom - top + edge];
}

abstract class Rect extends Components<(typeof RECT)[number]> {
  x(): number {
    return this.at(0);
  }

  y(): number {
    return this.at(1);
  }

  width(): number {
    return this.at(2);
  }

  height(): number {
    return this.at(3);
  }

  left(): number {
    return this.at(0);
  }

  top(): number {
    return this.at(1);
  }

  isValid(): boolean {
    return this.width() > 0 && this.height() > 0;
  }

  isEmpty(): boolean {
    return this.width() <= 0 || this.height() <= 0;
  }
}

export class QRect extends Rect {
  static {
    declareComponents(this, 'QRect', { names: RECT, component: scalars.int }, { flags: QT_CLASS });
  }

  constructor();
  constructor(x: number, y: number, width: number, height: number);
  constructor(topLeft: QPoint, size: QSize);
  /** Both corners are inside it. */
  constructor(topLeft: QPoint, bottomRight: QPoint);
  constructor(...given: unknown[]) {
    super(rectNumbers(given, [QPoint], [QSize], 1));
  }

  /** As in Qt, the last column inside it. */
  right(): number {
    return this.x() + this.width() - 1;
  }

  bottom(): number {
    return this.y() + this.height() - 1;
  }

  topLeft(): QPoint {
    return new QPoint(this.x(), this.y());
  }

  size(): QSize {
    return new QSize(this.width(), this.height());
  }

  toRectF(): QRectF {
    return new QRectF(this.x(), this.y(), this.width(), this.height());
  }
}

export class QRectF extends Rect {
  static {
    declareComponents(this, 'QRectF', { names: RECT, component: scalars.double }, { flags: QT_CLASS });
  }

  constructor();
  constructor(x: number, y: number, width: number, height: number);
  constructor(topLeft: QPointF, size: QSizeF);
  constructor(topLeft: QPointF, bottomRight: QPointF);
  constructor(...given: unknown[]) {
    super(rectNumbers(given, [QPointF, QPoint], [QSizeF, QSize], 0));
  }

  right(): number {
    return this.x() + this.width();
  }

  bottom(): number {
    return this.y() + this.height();
  }

  topLeft(): QPointF {
    return new QPointF(this.x(), this.y());
  }

  size(): QSizeF {
    return new QSizeF(this.width(), this.height());
  }

  /** The size makes up for half of what rounding moves the corner by, as in Qt. */
  toRect(): QRect {
    const [x, y] = [qRound(this.x()), qRound(this.y())];
    return new QRect(x, y, qRound(this.width() + (this.x() - x) / 2), qRound(this.height() + (this.y() - y) / 2));
  }

  /** As in Qt, rounding errors do not count. @internal */
  override isEqualTo(other: this): boolean {
    return areNear(this.values, other.values);
  }
}
