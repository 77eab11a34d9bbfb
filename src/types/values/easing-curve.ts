import { QMetaError } from '../../support/error.js';
import { isPlainObject } from '../../support/values.js';
import { typeOfToken } from '../class-type.js';
import { Constraint } from '../constraint.js';
import type { QMetaType } from '../meta-type.js';
import { PlainRecordType } from '../plain-record-type.js';
import { qFuzzyCompare } from '../qt-math.js';
import { t } from '../t.js';
import { QT_GADGET, traits } from '../traits.js';
import { QPointF } from './point.js';
import { checked, declareValue, Value } from './value.js';

/** A point of a TCB spline, with its tension, continuity and bias. */
export interface TcbPoint {
  x: number;
  y: number;
  t: number;
  c: number;
  b: number;
}

export interface EasingParameters {
  period: number;
  amplitude: number;
  overshoot: number;
  /** Three for each segment: two control points and the end. */
  bezier: QPointF[];
  tcb: TcbPoint[];
}

const DEFAULTS: EasingParameters = { period: 0.3, amplitude: 1, overshoot: 1.70158, bezier: [], tcb: [] };

function struct<T>(name: string, fields: Record<keyof T, QMetaType>): QMetaType<T> {
  const type = new PlainRecordType(name);
  type.fields = Object.entries<QMetaType>(fields).map(([key, field]) => ({
    name: key,
    constraint: new Constraint(field, {}),
  }));
  return type as QMetaType as QMetaType<T>;
}

const { double } = t;

/** The fields are in the order of the stream. */
export const easingParametersType = struct<EasingParameters>('QEasingCurve::Parameters', {
  period: double,
  amplitude: double,
  overshoot: double,
  bezier: t.list(typeOfToken(QPointF)!),
  tcb: t.list(struct<TcbPoint>('QEasingCurve::TCBPoint', { x: double, y: double, t: double, c: double, b: double })),
});

const FAMILIES = ['Quad', 'Cubic', 'Quart', 'Quint', 'Sine', 'Expo', 'Circ', 'Elastic', 'Back', 'Bounce'] as const;
const DIRECTIONS = ['In', 'Out', 'InOut', 'OutIn'] as const;
const OTHERS = ['InCurve', 'OutCurve', 'SineCurve', 'CosineCurve', 'BezierSpline', 'TCBSpline'] as const;

type CurveName = 'Linear' | `${(typeof DIRECTIONS)[number]}${(typeof FAMILIES)[number]}` | (typeof OTHERS)[number];

const NAMES = ['Linear', ...FAMILIES.flatMap((family) => DIRECTIONS.map((direction) => direction + family)), ...OTHERS];

/** The description of a curve, as Qt streams it. It does not compute the curve. */
export class QEasingCurve extends Value {
  /** Qt's `QEasingCurve::Type`, but for `Custom`, which is a C++ function. */
  static readonly Type = Object.fromEntries(NAMES.map((name, i) => [name, i])) as Readonly<Record<CurveName, number>>;

  static {
    declareValue(this, 'QEasingCurve', {
      traits: traits(8, { flags: QT_GADGET }),
      from(value) {
        if (!isPlainObject(value) || value.type === undefined) return undefined;
        const { type, ...parameters } = value;
        return new QEasingCurve(type as number, Object.keys(parameters).length > 0 ? parameters : undefined);
      },
    });
  }

  private readonly curve: number;
  /** Only a curve that has been given parameters, or needs some, streams them. @internal */
  readonly parameters: EasingParameters | undefined;

  constructor(type = 0, parameters?: Partial<EasingParameters>) {
    super();
    this.curve = checked(t.uchar, type, "A QEasingCurve's type");
    if (type >= NAMES.length) throw new QMetaError('OUT_OF_RANGE', `There is no QEasingCurve.Type ${type}.`);
    const needsParameters = /Elastic|Back|Bounce|Spline/.test(NAMES[type]!);
    if (parameters !== undefined || needsParameters)
      this.parameters = easingParametersType.create({ ...DEFAULTS, ...parameters });
  }

  type(): number {
    return this.curve;
  }

  period(): number {
    return (this.parameters ?? DEFAULTS).period;
  }

  amplitude(): number {
    return (this.parameters ?? DEFAULTS).amplitude;
  }

  overshoot(): number {
    return (this.parameters ?? DEFAULTS).overshoot;
  }

  toCubicSpline(): QPointF[] {
    return [...(this.parameters ?? DEFAULTS).bezier];
  }

  /** @internal */
  override isEqualTo(other: this): boolean {
    const [a, b] = [this.parameters ?? DEFAULTS, other.parameters ?? DEFAULTS];
    const numbers = (['period', 'amplitude', 'overshoot'] as const).every((key) => qFuzzyCompare(a[key], b[key]));
    return this.curve === other.curve && numbers && t.variant.equals([a.bezier, a.tcb], [b.bezier, b.tcb]);
  }

  toJSON(): { type: number } & Partial<EasingParameters> {
    return { type: this.curve, ...(this.parameters && easingParametersType.copy(this.parameters)) };
  }
}
