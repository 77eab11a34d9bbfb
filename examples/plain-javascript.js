// No decorators and no compiler.
import { defineQObject, observe, t } from 'qmeta';

const Lamp = defineQObject(
  class Lamp {
    brightness = 0;
    get on() {
      return this.brightness > 0;
    }
  },
  { properties: { brightness: [t.int, { min: 0, max: 255 }], on: t.bool } },
);

const lamp = new Lamp();
observe(lamp, 'on').subscribe((on) => console.log(on ? 'on' : 'off'));
lamp.brightness = 128;
console.log(lamp);
