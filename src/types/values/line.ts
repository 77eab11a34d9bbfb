import { scalars } from '../scalars.js';
import { Components, declareComponents, numbersOfPair } from './components.js';
import { QPoint, QPointF } from './point.js';

const LINE = ['x1', 'y1', 'x2', 'y2'] as const;

abstract class Line extends Components<(typeof LINE)[number]> {
  x1(): number {
    return this.at(0);
  }

  y1(): number {
    return this.at(1);
  }

  x2(): number {
    return this.at(2);
  }

  y2(): number {
    return this.at(3);
  }
}

export class QLine extends Line {
  static {
    declareComponents(this, 'QLine', { names: LINE, component: scalars.int });
  }

  constructor();
  constructor(x1: number, y1: number, x2: number, y2: number);
  constructor(p1: QPoint, p2: QPoint);
  constructor(...given: unknown[]) {
    super(numbersOfPair(given, [QPoint], [QPoint]));
  }

  p1(): QPoint {
    return new QPoint(this.x1(), this.y1());
  }

  p2(): QPoint {
    return new QPoint(this.x2(), this.y2());
  }

  toLineF(): QLineF {
    return new QLineF(this.p1().toPointF(), this.p2().toPointF());
  }
}

export class QLineF extends Line {
  static {
    declareComponents(this, 'QLineF', { names: LINE, component: scalars.double });
  }

  constructor();
  constructor(x1: number, y1: number, x2: number, y2: number);
  constructor(p1: QPointF, p2: QPointF);
  constructor(...given: unknown[]) {
    super(numbersOfPair(given, [QPointF, QPoint], [QPointF, QPoint]));
  }

  p1(): QPointF {
    return new QPointF(this.x1(), this.y1());
  }

  p2(): QPointF {
    return new QPointF(this.x2(), this.y2());
  }

  toLine(): QLine {
    return new QLine(this.p1().toPoint(), this.p2().toPoint());
  }

  /** As in Qt, rounding errors do not count. @internal */
  override isEqualTo(other: this): boolean {
    return this.p1().equals(other.p1()) && this.p2().equals(other.p2());
  }
}
