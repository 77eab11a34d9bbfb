// Recorded bytes depend on these declarations, so they must stay as they are.
import { QColor, QMetaError, QObject, QVariant, Signal, batch, property, signal, slot, t } from 'qmeta';
import { currentCall, release } from 'qmeta/rpc';
import { Subject } from 'rxjs';
import { Access, Mode, Reading, Report, Span, Unit, accessType, modeType, reading, unitType } from '../metatypes.js';

export const named = (objectName: string, object) => Object.assign(object, { objectName });

@QObject({ name: 'Machine', classInfo: { vendor: 'acme' }, interfaces: ['org.example.Machine/1.0'] })
class Machine {
  @property(t.string, { constant: true }) accessor serial = 'A-1';
  @signal(t.string, t.int, { names: ['reason', 'code'] }) readonly failed = new Signal();

  @slot({ returns: t.string, tag: 'info', revision: 2 }) identify() {
    return this.serial;
  }
}

@QObject({ name: 'Plant', enums: { Mode: modeType, Unit: unitType }, flags: { Access: accessType } })
export class Plant extends Machine {
  @property(t.int, { min: 0, max: 100, step: 5, unit: '%', label: 'Level' }) accessor level = 80;
  @property(t.bool) get low() {
    return this.level < 15;
  }
  @property(modeType) accessor mode = Mode.Eco;
  @property(accessType) accessor access = Access.Read;
  @property(t.uint, { readonly: true }) accessor starts = 0;
  @property(Reading) accessor last = reading(20);
  @property(t.list(t.string)) accessor tags = [];

  private evenSpeed = 0;
  /** Rounds down to an even number, and refuses 13. */
  @property(t.int) get speed() {
    return this.evenSpeed;
  }
  set speed(value) {
    if (value === 13) throw new QMetaError('INVALID_ARGUMENT', 'Not 13.');
    this.evenSpeed = value - (value % 2);
  }

  @signal(Reading) readonly measured = new Signal();
  @signal() readonly started = new Signal();

  @slot(t.int, { returns: t.int, names: ['by'] }) drain(by) {
    return (this.level -= by);
  }
  @slot() start() {
    this.starts++;
    this.started.emit();
    this.mode = Mode.Boost;
  }
  @slot(t.int, t.int, { name: 'add', returns: t.int }) addNumbers(a, b) {
    return a + b;
  }
  @slot(t.string, t.string, { name: 'add', returns: t.string }) addTexts(a, b) {
    return `${a}+${b}`;
  }
  @slot(t.double, t.optional(unitType), { returns: Reading }) async measure(value, unit = Unit.Celsius) {
    this.measured.emit((this.last = reading(value, { unit })));
    return this.last;
  }
  @slot(Report, { returns: t.list(Reading) }) readingsOf({ peak, readings }) {
    return [peak, ...readings];
  }
  @slot(t.variant) echo(value) {
    return value;
  }
  @slot(t.string) fail(code) {
    throw code === '' ? new Error('It broke.') : new QMetaError(code, 'It broke.');
  }
  @slot({ access: 'private' }) wipe() {
    this.level = 0;
  }
}

/** A property for each form in which a class description names a type. */
@QObject('Sampler')
export class Sampler {
  @property(t.uint64) accessor big = 2n ** 63n;
  @property(t.float) accessor ratio = 0.5;
  @property(t.bytes) accessor blob = Uint8Array.of(0, 255);
  @property(t.dateTime) accessor since = new Date(86_400_000);
  @property(t.set(t.uchar)) accessor ids = new Set([7]);
  @property(t.map(t.int, t.string)) accessor names = new Map([[1, 'one']]);
  @property(t.hash(t.string, t.bool)) accessor switches = new Map([['a', true]]);
  @property(t.nullable(t.short)) accessor maybe = null;
  @property(t.oneOf('left', 'right')) accessor side = 'left';
  @property(t.variant) accessor anything = [1, 'a'];
  @property(QVariant) accessor exact = new QVariant(t.ushort, 7);
  @property(QColor) accessor colour = new QColor('teal');
  @property(Span) accessor span = new Span(1, 2);
  @property(t.int) get inverse() {
    if (this.maybe === 0) throw new QMetaError('OUT_OF_RANGE', 'Zero has no inverse.');
    return 1;
  }
}

@QObject('Lamp')
export class Lamp {
  @property(t.int) accessor brightness = 0;
  @signal(t.int) readonly flashed = new Signal();

  @slot(t.int, { returns: t.int }) dim(to) {
    return (this.brightness = to);
  }
}

export const lamp = (name: string) => named(name, new Lamp());

@QObject('Room')
export class Room {
  @property(t.nullable(Lamp)) accessor main = lamp('ceiling');
  @property(t.list(Lamp)) accessor lamps = [this.main, lamp('desk')];
  @property(t.string) accessor scene = 'day';
  @signal(Lamp) readonly added = new Signal();
  @signal(t.string) readonly switched = new Signal();

  spare = lamp('spare');
  made;
  borrowed;

  @slot(t.string, t.int) setScene(scene, brightness) {
    batch(() => {
      this.scene = scene;
      this.switched.emit(scene);
      for (const one of this.lamps) one.brightness = brightness;
    });
  }
  @slot({ returns: Lamp }) getSpare() {
    return this.spare;
  }
  @slot(t.string, { returns: Lamp }) make(name) {
    return (this.made = lamp(name));
  }
  @slot(Lamp, { returns: t.bool }) isSpare(one) {
    return one === this.spare;
  }
  @slot(Lamp, { returns: t.int }) borrow(one) {
    return (this.borrowed = one).dim(3);
  }
  @slot({ returns: Lamp }) getBorrowed() {
    return this.borrowed;
  }
  @slot() giveBack() {
    return release(this.borrowed);
  }
  @slot(t.variant) echo(value) {
    return value;
  }
}

/** Its calls and streams go on until a later step ends them. */
@QObject('Oven')
export class Oven {
  readonly temperatures = new Subject();
  readonly finishers = [];

  constructor(private readonly see) {}

  @slot({ returns: t.string }) bake() {
    const { signal } = currentCall();
    return new Promise((resolve, reject) => {
      this.finishers.push(resolve);
      signal.addEventListener('abort', () => (this.see('abort', signal.reason), reject(signal.reason)));
    });
  }
  @slot(t.int, { returns: t.int }) async *count(last) {
    try {
      for (let i = 1; i <= last; i++) yield i;
    } finally {
      this.see('end of the generator');
    }
  }
  @slot({ returns: Reading, stream: true }) follow() {
    return this.temperatures;
  }
  @slot({ returns: t.int }) async *burn() {
    yield 1;
    throw new QMetaError('TOO_HOT', 'It burnt.');
  }
  @slot({ returns: Lamp }) async *lamps() {
    yield lamp('streamed');
  }
}
