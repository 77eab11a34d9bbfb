import fc from 'fast-check';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { QColor, QVariant, metatype, property, t } from 'qmeta';
import { plugin } from 'qmeta/emulator';
import { expect, test } from 'vitest';
import { acquireForTest, until } from '../rpc/helpers.js';
import { folderWith, startEmulator } from './helpers.js';

enum Mode {
  Eco,
  Boost,
}
enum Side {
  Left = 1,
  Right = 2,
}

@metatype('SavedSpot')
class Spot {
  @property(t.double) x = 0;
  @property(t.string) name = '';
}

const persist = { persist: true };

@plugin('all')
class All {
  @property(t.int, { min: 0, max: 100, persist: true }) accessor level = 80;
  @property(t.double, persist) accessor ratio = 0;
  @property(t.float, persist) accessor gain = 0;
  @property(t.int64, persist) accessor big = 0n;
  @property(t.bool, persist) accessor on = false;
  @property(t.string, persist) accessor text = 'default';
  @property(t.nullable(t.string), persist) accessor maybe = 'default';
  @property(t.enum(Mode), persist) accessor mode = Mode.Eco;
  @property(t.flags(Side), persist) accessor sides = 0;
  @property(t.list(t.string), persist) accessor tags = ['default'];
  @property(t.map(t.int, t.bytes), persist) accessor blobs = new Map();
  @property(t.bytes, persist) accessor key = new Uint8Array();
  @property(t.dateTime, persist) accessor since = new Date(0);
  @property(Spot, persist) accessor spot = new Spot();
  @property(QColor, persist) accessor colour = new QColor('red');
  @property(QVariant, persist) accessor exact = new QVariant();
  @property(t.variant, persist) accessor any;
  @property(t.int) accessor passing = 0;
}

async function run(settings, use) {
  const { emulator, url } = await startEmulator({ plugins: All, settings });
  await use(emulator.object('all'), emulator, url);
  await emulator.close();
}

test('a change reaches the file while it runs, as text, beside the keys of absent plugins', async () => {
  const { path } = folderWith({ 'a.ini': '[absent]\nkey=kept\n' });
  await run(path('a.ini'), async (all) => {
    Object.assign(all, { level: 5, mode: Mode.Boost, sides: 3, gain: 0.1, passing: 1 });
    await until(() =>
      expect(readFileSync(path('a.ini'), 'utf8')).toBe(
        '[absent]\nkey=kept\n\n[all]\ngain=0.1\nlevel=5\nmode=Boost\nsides=Left|Right\n',
      ),
    );
  });
  await run(path('unused.ini'), () => {});
  expect(existsSync(path('unused.ini'))).toBe(false);
});

test('every value comes back as it was', async () => {
  const settings = folderWith().path('a.ini');
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string(),
    fc.constantFrom('null', '@Invalid()', ' a, b ', '[1]', '"', '007'),
  );
  const values = fc.record({
    ratio: fc.double(),
    gain: fc.float(),
    big: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    text,
    maybe: fc.option(text),
    sides: fc.nat(3),
    tags: fc.array(text, { maxLength: 3 }),
    blobs: fc.uniqueArray(fc.integer()).map((keys) => new Map(keys.map((key) => [key, Uint8Array.of(key)]))),
    key: fc.uint8Array(),
    since: fc.date({ noInvalidDate: true, min: new Date('0001-01-01'), max: new Date('9999-01-01') }),
    spot: fc.record({ x: fc.double(), name: text }).map((fields) => Object.assign(new Spot(), fields)),
    colour: fc.constantFrom(new QColor('teal'), new QColor()),
    exact: fc.constantFrom(new QVariant(t.ushort, 7), new QVariant('7')),
    any: fc.constantFrom(undefined, null, 7, '7', 7n, [new Date(5)], { a: [1.5] }),
  });
  const property = fc.asyncProperty(values, async (given) => {
    await run(settings, (all) => Object.assign(all, given));
    await run(settings, (all, emulator) => {
      expect(emulator.problems()).toEqual([]);
      for (const [name, value] of Object.entries(given)) expect(t.variant.equals(all[name], value), name).toBe(true);
    });
  });
  await fc.assert(property, { seed: 9, numRuns: 100 });
});

test('a file as a person types it is understood', async () => {
  const lines = [
    '\ufeff[all]',
    'level = 5 ',
    'on=Yes',
    'mode=boost',
    'sides=left, right',
    'text=Hello, world',
    'tags=a, b',
    'since=2030-01-31 12:00Z',
    'colour=teal',
    '',
  ];
  await run(folderWith({ 'a.ini': lines.join('\r\n') }).path('a.ini'), (all, emulator) => {
    expect(emulator.problems()).toEqual([]);
    expect(all).toMatchObject({
      level: 5,
      on: true,
      mode: Mode.Boost,
      sides: 3,
      text: 'Hello, world',
      tags: ['a', 'b'],
      since: new Date('2030-01-31T12:00Z'),
      colour: new QColor('teal'),
    });
  });
});

test('a value that does not fit, and a damaged line, are reported and kept in a backup', async () => {
  const original = '[all]\nlevel=500\nthis is no key\non=true\n';
  const { path, folder } = folderWith({ 'a.ini': original });
  await run(path('a.ini'), (all, emulator) => {
    expect([all.level, all.on]).toEqual([80, true]);
    expect(emulator.problems()).toMatchObject([
      { file: path('a.ini'), line: 3 },
      { file: path('a.ini'), plugin: 'all', message: expect.stringMatching(/all\/level.*0 to 100.*kept as/) },
    ]);
    all.level = 5;
  });
  const backups = readdirSync(folder).filter((name) => name !== 'a.ini');
  expect([backups.map((name) => readFileSync(path(name), 'utf8')), readFileSync(path('a.ini'), 'utf8')]).toEqual([
    [original],
    expect.stringContaining('level=5\n'),
  ]);
});

test("a page's state is saved", async () => {
  const settings = folderWith().path('a.ini');
  for (const plotted of [['level'], ['level', 'ratio'], []]) {
    await run(settings, async (_, __, url) => {
      const host = await acquireForTest(`${url}/emulator.host`, { reconnect: false });
      await host.setOpen(host.pages[0].id, plotted.length === 0);
      for (const member of ['level', 'ratio'])
        await host.setPlotted(host.pages[0].id, member, plotted.includes(member));
    });
    await run(settings, async (_, __, url) => {
      const host = await acquireForTest(`${url}/emulator.host`, { reconnect: false });
      expect(host.states).toMatchObject([{ isOpen: plotted.length === 0, plotted }]);
    });
  }
});
