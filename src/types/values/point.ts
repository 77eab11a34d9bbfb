import { areNear, qRound } from '../qt-math.js';
import { scalars } from '../scalars.js';
import { Components, declareComponents } from './components.js';

const POINT = ['x', 'y'] as const;

abstract class Point extends Components<(typeof POINT)[number]> {
  x(): number {
    return this.at(0);
  }

  y(): number {
    return this.at(1);
  }
}

export class QPoint extends Point {
  static {
    declareComponents(this, 'QPoint', { names: POINT, component: scalars.int });
  }

  constructor();
  constructor(x: number, y: number);
  constructor(...given: unknown[]) {
    super(given);
  }

  toPointF(): QPointF {
    return new QPointF(this.x(), this.y());
  }
}

export class QPointF extends Point {
  static {
    declareComponents(this, 'QPointF', { names: POINT, component: scalars.double });
  }

  constructor();
  constructor(x: number, y: number);
  constructor(...given: unknown[]) {
    super(given);
  }

  toPoint(): QPoint {
    return new QPoint(qRound(this.x()), qRound(this.y()));
  }

  /** As in Qt, rounding errors do not count. @internal */
  override isEqualTo(other: this): boolean {
    return areNear(this.values, other.values);
  }
}
