// A plugin with a member of every kind that the panel has a control for.
import { metatype, property, QObject, QPoint, Signal, signal, slot, t } from 'qmeta';
import { plugin } from 'qmeta/emulator';
import { Observable, Subject } from 'rxjs';
import { z } from 'zod';

export enum Mode {
  Off,
  Eco,
  Boost,
}

export enum Port {
  Usb = 1,
  Hdmi = 2,
  Audio = 4,
}

@metatype('PanelSize')
export class Size {
  @property(t.int, { min: 0, max: 10 }) width = 1;
  @property(t.int) height = 2;
}

@QObject('PanelMotor')
export class Motor {
  @property(t.int) rpm = 0;
  @property(t.nullable(t.object)) owner: object | null = null;
}

@plugin({ name: 'bench', tags: ['lab'], buttons: ['reset'], enums: { Mode }, flags: { Ports: Port } })
export class Bench {
  @property(t.int, { min: 0, max: 100, unit: '%' }) level = 50;
  @property(t.int, { validate: z.number().multipleOf(2) }) even = 2;
  @property(t.int64) serial = 1n;
  @property(t.double) gain = 0.5;
  @property(t.bool) powered = false;
  @property(t.enum(Mode)) mode = Mode.Off;
  @property(t.oneOf('left', 'right')) side: 'left' | 'right' = 'left';
  @property(t.flags(Port)) ports = Port.Usb;
  @property(t.string) note = '<img src=x>';
  @property(t.nullable(t.int)) limit: number | null = null;
  @property(t.dateTime) built = new Date(0);
  @property(t.bytes) key = new Uint8Array([255, 0]);
  @property(t.list(t.int)) steps = [1, 2];
  @property(t.set(t.string)) words = new Set(['a']);
  @property(t.map(t.string, t.int)) stock = new Map([['bolts', 3]]);
  @property(Size) size = new Size();
  @property(t.nullable(Size)) spare: Size | null = null;
  @property(Motor) motor = new Motor();
  @property(QPoint) origin = new QPoint(1, 2);
  @property(t.variant) extra: unknown = 'any';

  @property(t.int) get doubled(): number {
    return this.level * 2;
  }

  @property(t.int) get sensor(): number {
    if (!this.powered) throw new Error('No power.');
    return 7;
  }

  @signal(t.string) readonly rang = new Signal<[string]>();

  readonly ticks = new Subject<number>();

  constructor() {
    this.motor.owner = this;
  }

  @slot() reset(): void {
    this.level = 0;
  }

  @slot(t.int, t.optional(t.int), { returns: t.int, names: ['first', 'second'] })
  sum(first: number, second = 100): number {
    return first + second;
  }

  @slot(t.int, { name: 'describe', returns: t.string, names: ['count'] })
  describeCount(count: number): string {
    return `number ${count}`;
  }

  @slot(t.string, { name: 'describe', returns: t.string, names: ['word'] })
  describeWord(word: string): string {
    return `text ${word}`;
  }

  @slot() jam(): void {
    throw new Error('It is jammed.');
  }

  @slot({ returns: t.int }) follow(): Observable<number> {
    return this.ticks;
  }
}
