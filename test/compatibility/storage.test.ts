import { copyFileSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { QVariant } from 'qmeta';
import { QSettings } from 'qmeta/emulator';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readText, releases } from './releases.js';
import { show } from './show.js';
import { batteryPage, emulatorValues, settingsValues, withEmulator } from './storage/settings.js';
import { streamFormats, streamedHex, streamedValues } from './storage/values.js';

/** Opening a settings file may write to it, or beside it. */
function copyOf(file: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'qmeta-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  copyFileSync(file, join(folder, 'copy.ini'));
  return join(folder, 'copy.ini');
}

describe.each(releases())('what $name stored', (release) => {
  describe.each(release.list('streams'))('in a %s stream', (format) => {
    const recorded = Object.entries<string>(JSON.parse(release.read(`streams/${format}.json`)));

    test('reads back, to its last byte', () => {
      for (const [name, hex] of recorded) {
        const [type, value] = streamedValues[name];
        const stream = streamFormats[format](Buffer.from(hex, 'hex'));
        expect.soft([show(stream.read(type)), stream.bytesAvailable()], name).toEqual([show(value), 0]);
      }
    });

    test('is still written with the same bytes', () => {
      expect(recorded.map(([name]) => [name, streamedHex(format, name)])).toEqual(recorded);
    });
  });

  const stored = JSON.parse(release.read('settings/keys.json'));

  test('with QSettings opens whole', () => {
    const problems = [];
    const settings = new QSettings(copyOf(release.path('settings/values.ini')), {
      onProblem: (one) => problems.push(one),
    });
    expect(settings.allKeys()).toEqual(stored.values.toSorted());
    for (const key of stored.values) {
      const [type, value] = settingsValues[key];
      const read = settings.value(key);
      expect.soft(show(type === QVariant ? read : read.value(type)), key).toBe(show(value));
    }
    expect(settings.beginReadArray('recent')).toBe(2);
    expect([settings.status(), problems]).toEqual([QSettings.NoError, []]);
  });

  test('with QSettings is kept when another key is written', () => {
    const file = copyOf(release.path('settings/values.ini'));
    const settings = new QSettings(file);
    settings.setValue('later/key', 1);
    settings.sync();
    expect(readText(file)).toBe(`${release.read('settings/values.ini')}\n[later]\nkey=1\n`);
  });

  test('with the emulator comes back in each plugin and in the panel, and stays in the file', async () => {
    const file = copyOf(release.path('settings/emulator.ini'));
    await withEmulator(file, (emulator, panel) => {
      expect(emulator.problems()).toEqual([]);
      for (const key of stored.emulator) {
        const [plugin, name] = key.split('/');
        expect.soft(show(emulator.object(plugin)[name]), key).toBe(show(emulatorValues[plugin][name]));
      }
      const state = panel.states[panel.pages.indexOf(batteryPage(panel))];
      expect(state).toMatchObject({ isOpen: false, plotted: ['level', 'load'] });
    });
    expect(readText(file).split('\n')).toEqual(
      expect.arrayContaining(release.read('settings/emulator.ini').split('\n')),
    );
    // A backup would mean that something was not understood.
    expect(readdirSync(dirname(file))).toEqual(['copy.ini']);
  });
});
