import { typeOfToken } from '../class-type.js';
import { ListType } from '../containers.js';
import type { QMetaType } from '../meta-type.js';
import { traits } from '../traits.js';
import { QPoint, QPointF } from './point.js';
import { checked, declareValue, itemAt, Value } from './value.js';

abstract class Polygon<Point extends QPoint | QPointF> extends Value {
  /** @internal */
  readonly points: readonly Point[];

  protected constructor(PointClass: new () => Point, points: unknown) {
    super();
    const list = new ListType(typeOfToken(PointClass) as QMetaType<Point>);
    this.points = [...checked(list, points, "A polygon's points")];
  }

  size(): number {
    return this.points.length;
  }

  at(index: number): Point | undefined {
    return itemAt(this.points, index);
  }

  [Symbol.iterator](): Iterator<Point> {
    return this.points.values();
  }

  /** @internal */
  override isEqualTo(other: this): boolean {
    return this.size() === other.size() && this.points.every((point, i) => point.equals(other.points[i] as never));
  }

  toJSON(): { x: number; y: number }[] {
    return this.points.map((point) => point.toJSON());
  }
}

export class QPolygon extends Polygon<QPoint> {
  static {
    declareValue(this, 'QPolygon', {
      traits: traits(24),
      from: (value) => (Array.isArray(value) ? new QPolygon(value as QPoint[]) : undefined),
    });
  }

  constructor(points: readonly QPoint[] = []) {
    super(QPoint, points);
  }

  toPolygonF(): QPolygonF {
    return new QPolygonF(this.points.map((point) => point.toPointF()));
  }
}

export class QPolygonF extends Polygon<QPointF> {
  static {
    declareValue(this, 'QPolygonF', {
      traits: traits(24),
      from: (value) => (Array.isArray(value) ? new QPolygonF(value as QPointF[]) : undefined),
    });
  }

  constructor(points: readonly QPointF[] = []) {
    super(QPointF, points);
  }

  toPolygon(): QPolygon {
    return new QPolygon(this.points.map((point) => point.toPoint()));
  }
}
