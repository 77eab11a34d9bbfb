// Compiled once for each style; see compile.js.
import { metatype, property, QObject, Signal, signal, slot, t } from 'qmeta';

@metatype('Position')
export class Position {
  @property(t.double) x = 0;
  @property(t.double) y = 0;
  @property(t.double) z = 0;
}

@metatype('Reading')
export class Reading {
  @property(t.int) id = 0;
  @property(t.string) name = '';
  @property(t.list(t.string)) tags: string[] = [];
  @property(Position) position = new Position();
  @property(t.bool) ok = false;
}

@QObject('Device')
export class Device {
  @property(t.int) accessor level = 0;
  @property(t.double) accessor ratio = 0;
  @property(t.string) accessor label = '';
  @property(t.bool) accessor on = false;
  @property(t.int) accessor count = 0;
  @signal(t.int, t.int) readonly moved = new Signal<[number, number]>();
  @signal() readonly done = new Signal<[]>();

  @slot(t.int, t.int, { returns: t.int }) add(a: number, b: number): number {
    return a + b;
  }

  @slot(Reading, { returns: Reading }) echo(reading: Reading): Reading {
    return reading;
  }
}
