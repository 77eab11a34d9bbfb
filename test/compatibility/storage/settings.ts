import { QVariant, property, t } from 'qmeta';
import { Emulator, QSettings, plugin } from 'qmeta/emulator';
import { acquire, memoryTransport, release } from 'qmeta/rpc';
import { typedValues, variantValues } from './values.js';

const inGroup = (group: string, entries) =>
  Object.fromEntries(entries.map(([key, value]) => [`${group}/${key}`, value]));

// QSettings in 0.1.0 does not read these back: flags that no class lists, and null in a container of nullables.
const UNREADABLE = ['flags', 'nullables'];

/** A type and a value for each key. */
export const settingsValues = {
  topLevel: [t.int, 1],
  'General/inside': [t.int, 2],
  'odd keys/é = [x] %/deep': [t.string, 'found'],
  'recent/size': [t.int, 2],
  'recent/1/file': [t.string, 'a.txt'],
  'recent/2/file': [t.string, 'b, c.txt'],
  'text/empty': [t.string, ''],
  'text/at': [t.string, '@Size(1 2)'],
  'text/nul': [t.string, 'a\0b'],
  ...inGroup(
    'typed',
    Object.entries(typedValues).filter(([name]) => !UNREADABLE.includes(name)),
  ),
  ...inGroup(
    'variants',
    Object.entries(variantValues).map(([key, value]) => [key, [QVariant, new QVariant(value)]]),
  ),
};

export function writeSettings(file: string): void {
  const settings = new QSettings(file);
  for (const [key, [type, value]] of Object.entries(settingsValues))
    settings.setValue(key, type === QVariant || type === t.variant ? value : new QVariant(type, value));
  settings.sync();
}

/** A plugin with a saved property for each of the typed values. */
class Saved {
  constructor() {
    for (const name of Object.keys(typedValues)) this[name] = undefined;
  }
}
for (const [name, [type]] of Object.entries(typedValues)) property(type, { persist: true })(Saved.prototype, name);
const SavedPlugin = plugin('saved')(Saved);

/** By plugin: a value other than the default for every saved property. */
export const emulatorValues = {
  battery: { level: 42, charger: 'usb', load: 1230, temperature: -3.5, capacity: 4500, speed: 7 },
  location: { hasFix: false, latitude: -33.8568, longitude: 151.2153, altitude: 5, speed: 1.5, heading: 270 },
  sensors: {
    accelerometerX: 1.5,
    accelerometerY: -2,
    accelerometerZ: 0.25,
    compassAzimuth: 90,
    lux: 20_000,
    proximitySensorClose: true,
  },
  saved: Object.fromEntries(Object.entries(typedValues).map(([name, [, value]]) => [name, value])),
};

/** Runs an emulator on a settings file. `panel` is the replica through which the panel keeps its state. */
export async function withEmulator(settings: string, use: (emulator: Emulator, panel) => unknown): Promise<void> {
  const emulator = new Emulator({ plugins: SavedPlugin, settings, port: 0 });
  try {
    await emulator.start();
    const panel = await acquire('emulator.host', { transport: memoryTransport(emulator.server) });
    await use(emulator, panel);
    await release(panel);
  } finally {
    await emulator.close();
  }
}

export const batteryPage = (panel) => panel.pages.find(({ name }) => name === 'battery');

export function writeEmulatorSettings(file: string): Promise<void> {
  return withEmulator(file, async (emulator, panel) => {
    for (const [name, values] of Object.entries(emulatorValues)) Object.assign(emulator.object(name), values);
    const { id } = batteryPage(panel);
    await panel.setOpen(id, false);
    for (const member of ['level', 'load']) await panel.setPlotted(id, member, true);
  });
}
