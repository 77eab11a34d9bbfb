import { QObject, Signal, property, signal, slot, t } from 'qmeta';

@QObject('Battery')
export class Battery {
  @property(t.int, { min: 0, max: 100, unit: '%' }) accessor level = 80;

  @property(t.bool) get low() {
    return this.level < 15;
  }

  @signal(t.string) readonly failed = new Signal<[reason: string]>();

  @slot(t.int, { returns: t.int })
  drain(by: number): number {
    this.level -= by;
    if (this.level === 0) this.failed.emit('empty');
    return this.level;
  }
}
