import { observe } from 'qmeta';
import { expect, test } from 'vitest';
import { collect } from '../behaviour/fixtures.js';
import { until } from '../rpc/helpers.js';
import { startEmulator } from './helpers.js';

const builtin = async (name) => (await startEmulator({ builtins: [name] })).emulator.object(name);

test('the battery drains and charges by its current', async () => {
  const battery = await builtin('battery');
  const [states, flows, depleted] = ['state', 'currentFlow', 'depleted'].map((name) => collect(observe(battery, name)));
  // 300 mA take a tenth of 3000 mAh in an hour, also in steps that are each too small to show.
  for (let i = 0; i < 65; i++) battery.advance(60);
  expect(battery.level).toBe(70);
  battery.advance(1e6);
  battery.plug('usb');
  battery.plug();
  battery.advance(1e6);
  expect([states, flows, depleted.length, battery.level]).toEqual([
    ['discharging', 'empty', 'charging', 'full'],
    [300, 0, -500, -2000, 0],
    1,
    100,
  ]);
  battery.unplug();
  Object.assign(battery, { speed: 3600, simulate: true });
  await until(() => expect(battery.level).toBeLessThan(100));
});

test('the sensors take poses, name the light, and come to rest after a shake', async () => {
  const sensors = await builtin('sensors');
  sensors.hold('landscape');
  sensors.lux = 499;
  const readings = collect(observe(sensors, 'accelerometerX'));
  await Promise.all([sensors.shake(), sensors.shake()]);
  expect([sensors.accelerometerZ, sensors.ambientLightLevel, readings.length, readings.at(-1)]).toEqual([
    0,
    'light',
    8,
    9.81,
  ]);
});

test('the location travels, also over the date line, and has no position without a fix', async () => {
  const location = await builtin('location');
  location.moveTo(0, 179.5);
  Object.assign(location, { speed: 100, heading: 90 });
  location.advance(1111.95); // one degree of the equator
  expect(location.position).toMatchObject({ latitude: expect.closeTo(0, 4), longitude: expect.closeTo(-179.5, 4) });
  expect(() => location.moveTo(10, 200)).toThrow('no place');
  location.toggleFix();
  expect([location.position, location.latitude]).toEqual([null, expect.closeTo(0, 4)]);
});
