// Recorded bytes depend on these declarations, so they must stay as they are.
import { metatype, property, qRegisterMetaType, t } from 'qmeta';

export enum Mode {
  Off,
  Eco,
  Boost = 7,
}
export enum Access {
  Read = 1,
  Write = 2,
}
export enum Side {
  Left = 1,
  Right = 4,
}
export enum Unit {
  Celsius = 'C',
  Kelvin = 'K',
}

export const modeType = t.enum(Mode, { name: 'Mode', scope: 'Plant' });
export const accessType = t.flags(Access, { name: 'Access', scope: 'Plant' });
export const unitType = t.enum(Unit, { name: 'Unit', scope: 'Plant' });
export const wideType = t.enum({ Small: 1n, Large: 2n ** 40n }, { name: 'Wide', scope: 'Plant' });
// So that a variant of each can be read before one has been written.
for (const type of [modeType, accessType, unitType, wideType]) qRegisterMetaType(type);

@metatype('Reading')
export class Reading {
  @property(t.double, { min: -300, unit: 'deg' }) value = 0;
  @property(unitType) unit = Unit.Celsius;
  @property(t.optional(t.string)) note = undefined;
}

/** Has a base class, and a computed field, which is not stored. */
@metatype('TimedReading')
export class TimedReading extends Reading {
  @property(t.int64) sequence = 0n;
  @property(t.bool) get isFirst() {
    return this.sequence === 0n;
  }
}

@metatype({ name: 'Report', flags: { Side } })
export class Report {
  @property(t.string) title = '';
  @property(modeType) mode = Mode.Off;
  @property(Reading) peak = new Reading();
  @property(t.list(Reading)) readings = [];
  @property(t.map(t.string, t.list(t.short))) series = new Map();
  @property(t.variant) extra = undefined;
  @property(t.nullable(t.lazy(() => Report))) previous = null;
}

qRegisterMetaType(t.flags(Side));

/** Has stream operators of its own. */
export class Span {
  constructor(
    readonly from = 0,
    readonly to = 0,
  ) {}
}

qRegisterMetaType(Span, {
  name: 'Span',
  save: (stream, { from, to }) => stream.write(t.ushort, from).write(t.ushort, to),
  load: (stream) => new Span(stream.read(t.ushort), stream.read(t.ushort)),
});

export const reading = (value: number, more = {}) => Object.assign(new Reading(), { value }, more);

export const report = () =>
  Object.assign(new Report(), {
    title: 'Größe 🌡',
    mode: Mode.Boost,
    peak: reading(300.5, { unit: Unit.Kelvin, note: 'hot' }),
    readings: [reading(1), reading(-2.25)],
    series: new Map([
      ['a', [1, -2]],
      ['b', []],
    ]),
    extra: { nested: [reading(4), true] },
    previous: Object.assign(new Report(), { title: 'earlier' }),
  });
