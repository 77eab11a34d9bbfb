import fc from 'fast-check';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { QColor, QPoint, QRect, QSize, QVariant, t } from 'qmeta';
import { QSettings } from 'qmeta/emulator';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { root } from '../helpers/paths.js';
import { run } from '../helpers/processes.js';
import { temporaryFolder, withTsx } from '../package/project.js';

const SEEDED = { seed: 7, numRuns: 300 };
const folder = temporaryFolder();
const newPath = () => join(fs.mkdtempSync(join(folder, 'case-')), 'app.ini');
const textOf = (file: string) => fs.readFileSync(file, 'latin1');
const filesBeside = (file: string) => fs.readdirSync(dirname(file)).sort();
const contentOf = (settings: QSettings) =>
  Object.fromEntries(settings.allKeys().map((key) => [key, settings.value(key).value()]));

function open(file: string) {
  const problems = [];
  return { file, problems, settings: new QSettings(file, { onProblem: (problem) => problems.push(problem) }) };
}

/** A string stands for its bytes, one for each character. */
function openWith(content: string | Uint8Array) {
  const file = newPath();
  fs.writeFileSync(file, content, 'latin1');
  return open(file);
}

function save(settings: QSettings, key = 'new', value: unknown = 1) {
  settings.setValue(key, value);
  settings.sync();
}

/** Node's arguments for a program that has `settings` open on the file. */
function program(file: string, code: string) {
  const entry = pathToFileURL(join(root, 'src/settings/settings.ts')).href;
  const start = `import { QSettings } from '${entry}'; const settings = new QSettings(${JSON.stringify(file)});`;
  return [...withTsx, '--input-type=module', '-e', start + code];
}

afterEach(() => void vi.useRealTimers());

describe('keys', () => {
  test('a missing key gives the default, and a value keeps its type', () => {
    const settings = new QSettings();
    settings.setValue('port', 80);
    expect([settings.value('port', 1).value(), settings.value('host', 'here').value()]).toEqual([80, 'here']);
    expect(settings.value('host').isValid()).toBe(false);
    expect([settings.fileName(), settings.isWritable(), settings.backUp()]).toEqual(['', true, undefined]);
  });

  test('groups nest, list their children and are removed whole', () => {
    const settings = new QSettings();
    for (const key of ['a/z', 'a/b/c', 'a/b/d', 'a-b', 'a']) settings.setValue(key, 1);
    settings.beginGroup('/a//');
    expect([settings.group(), settings.childKeys(), settings.childGroups()]).toEqual(['a', ['z'], ['b']]);
    expect([settings.allKeys(), settings.contains('b/c'), settings.contains('b')]).toEqual([
      ['b/c', 'b/d', 'z'],
      true,
      false,
    ]);
    settings.remove('');
    settings.endGroup();
    expect(settings.allKeys()).toEqual(['a-b']);
    settings.clear();
    expect([settings.allKeys(), settings.childGroups()]).toEqual([[], []]);
  });

  test('an array is read as it was written, also if it was left open', () => {
    const settings = new QSettings();
    settings.beginGroup('app');
    settings.beginWriteArray('users');
    ['ada', 'bo'].forEach((name, i) => (settings.setArrayIndex(i), settings.setValue('name', name)));
    settings.leaveAllGroups();
    expect(settings.beginReadArray('app/users')).toBe(2);
    settings.setArrayIndex(1);
    expect([settings.group(), settings.value('name').toString()]).toEqual(['app/users/2', 'bo']);
  });

  test.each<(settings: QSettings) => unknown>([
    (settings) => settings.setValue('/', 1),
    (settings) => settings.endGroup(),
    (settings) => (settings.beginGroup('a'), settings.endArray()),
    (settings) => settings.setArrayIndex(0),
    () => new QSettings(''),
    () => new QSettings(undefined, { onProblems() {} } as never),
  ])('misuse throws: %s', (misuse) => {
    expect(() => misuse(new QSettings())).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
  });

  test("the names of Object's members are ordinary keys", () => {
    const { settings, file } = openWith('__proto__=1\n[constructor]\n__proto__\\x=2\n');
    save(settings);
    expect(open(file).settings.allKeys()).toEqual(['__proto__', 'constructor/__proto__/x', 'new']);
    expect(settings.contains('toString')).toBe(false);
  });

  test('the group general is found again, though Qt writes it as General', () => {
    const { settings, file } = open(newPath());
    save(settings, 'general/k');
    expect(open(file).settings.value('general/k').toInt()).toBe(1);
  });
});

describe('round trips', () => {
  const awkward = fc.constantFrom(...'@"\\,;= \t\r\n\0\x01aF0x()[]#%é\ufeff😀', '\ud800', '@ByteArray(', '@Variant(');
  const text = fc.oneof(fc.string({ unit: awkward }), fc.string({ unit: 'binary' }));
  const key = fc
    .array(
      text.filter((part) => part !== '' && !part.includes('/')),
      { minLength: 1, maxLength: 3 },
    )
    .map((parts) => parts.join('/'));
  const int = fc.integer({ min: -1e6, max: 1e6 });
  const value = fc.oneof(
    text,
    fc.uint8Array(),
    fc.array(text, { minLength: 2 }).map((items) => new QVariant(t.list(t.string), items)),
    fc.tuple(
      text,
      fc.tuple(int, int).map(([x, y]) => new QPoint(x, y)),
    ),
    fc.tuple(int, int, int, int).map((numbers) => new QRect(...numbers)),
    fc.date({ noInvalidDate: true }),
    fc.dictionary(
      text,
      fc.oneof(
        int,
        fc.double(),
        text,
        fc.constant(new QColor(1, 2, 3)),
        fc.float().map((x) => new QVariant(t.float, x)),
      ),
    ),
  );

  test('any keys and values come back from the file', () => {
    const property = fc.property(fc.array(fc.tuple(key, value), { maxLength: 5 }), (entries) => {
      const { settings, file } = open(newPath());
      for (const entry of entries) settings.setValue(...entry);
      const before = contentOf(settings);
      settings.sync();
      const again = open(file);
      expect([contentOf(again.settings), again.problems]).toEqual([before, []]);
    });
    fc.assert(property, SEEDED);
  });

  test('whatever a file holds, a change leaves its other keys as they were, and mends its format', () => {
    const piece = fc.constantFrom(...'ab="\\;,[]# \n\n\r\0\xe9', '\r\n', '\nk=', '\n[g]\n', '@Size(');
    const property = fc.property(
      fc.string({ unit: piece, maxLength: 25 }),
      fc.constantFrom('new', 'g/new', 'k'),
      (content, changed) => {
        const { settings, file } = openWith(content);
        // Looking up `/k` finds `k`.
        fc.pre(!settings.allKeys().some((name) => /^\/|\/\/|\/$/.test(name)));
        const [before, status] = [contentOf(settings), settings.status()];
        save(settings, changed, 'fresh');
        const again = open(file).settings;
        expect([contentOf(again), again.status()]).toEqual([{ ...before, [changed]: 'fresh' }, QSettings.NoError]);
        if (status === QSettings.FormatError) expect(textOf(`${file}.1.bak`)).toBe(content);
      },
    );
    fc.assert(property, { ...SEEDED, numRuns: 1000 });
  });

  test('many keys, deep keys and long lines are read and written', () => {
    const many = Array.from({ length: 50_000 }, (_, i) => `[g${i}]\nk=${i}\n`).join('');
    const long = `${'a\\'.repeat(50_000)}k=1\nblanks=a${' '.repeat(1e6)}b\nbytes=@ByteArray(${'\\0'.repeat(2e5)})\n`;
    const { settings, file } = openWith(long + many);
    for (let i = 0; i < 50_000; i += 2) settings.remove(`g${i}`);
    settings.sync();
    expect(open(file).settings.allKeys()).toHaveLength(25_003);
    expect(settings.value('bytes').toByteArray()).toHaveLength(2e5);
  });
});

describe('files that people have edited', () => {
  const clean = '; note\n[g]\nname=Grüße 😀\nlist=a, b\n';
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');

  test.each([
    ['a byte order mark', Buffer.from(`\ufeff${clean}`)],
    ['CRLF', Buffer.from(clean.replaceAll('\n', '\r\n'))],
    ['UTF-16LE', utf16(`\ufeff${clean}`)],
    ['UTF-16BE', utf16(`\ufeff${clean}`).swap16()],
    ['unmarked UTF-16LE', utf16(clean)],
    ['unmarked UTF-16BE', utf16(clean).swap16()],
  ])('one with %s reads like a clean one', (_, bytes) => {
    const { settings, problems, file } = openWith(bytes);
    expect(contentOf(settings)).toEqual({ 'g/name': 'Grüße 😀', 'g/list': ['a', 'b'] });
    save(settings, 'g/new');
    expect([problems, settings.status(), filesBeside(file)]).toEqual([[], QSettings.NoError, ['app.ini']]);
    expect(fs.readFileSync(file, 'utf8').replaceAll('\r', '')).toBe(`${clean}new=1\n`);
  });

  test('comments, order, line ends and the keys of others survive', () => {
    const lines = ['; top', '[z]', 'b = 1 ; why', 'a=2 ; old', '', '; next', '[gone]', 'k=1', '[absent]', 'k="x"', ''];
    const { settings, file } = openWith(lines.join('\r\n'));
    for (const key of ['z/a', 'gone']) settings.remove(key);
    settings.setValue('z/b', 5);
    save(settings, 'z/c');
    const expected = ['; top', '[z]', 'b = 5 ; why', '; old', 'c=1', '', '; next', '[absent]', 'k="x"', ''];
    expect(textOf(file)).toBe(expected.join('\r\n'));
  });

  test.each(['junk', '# note', '[General', 'q=5" disk', '\0\0\0'])('the line %j is reported and backed up', (line) => {
    const content = `a=1\r\n\r\n${line}\r\nb=2\r\n`;
    const { settings, problems, file } = openWith(content);
    expect(problems).toEqual([{ file, line: 3, message: expect.stringContaining(`${file}:3: `) }]);
    expect([settings.status(), contentOf(settings)]).toMatchObject([QSettings.FormatError, { a: '1', b: '2' }]);
    settings.sync();
    expect([textOf(file), filesBeside(file)]).toEqual([content, ['app.ini']]);
    save(settings);
    expect([textOf(`${file}.1.bak`), problems[1].message]).toEqual([content, expect.stringContaining('.1.bak')]);
    expect(open(file).problems).toEqual([]);
  });

  test.each(['k=Gr\xfc\xdfe', 'k=C:\\dir', 'k=C:\\\\dir\\\nport=80'])(
    'the doubtful line %j is reported and kept',
    (line) => {
      const { problems, file } = openWith(`${line}\n`);
      expect(problems).toMatchObject([{ line: 1, message: expect.stringContaining('"k"') }]);
      for (const run of [1, 2, 3]) save(open(file).settings, 'run', run);
      expect([textOf(file), filesBeside(file)]).toEqual([`${line}\nrun=3\n`, ['app.ini', 'app.ini.1.bak']]);
    },
  );

  test('a line without a key can be listed and asked for', () => {
    const { settings, problems } = openWith('=1\n');
    expect([Object.keys(contentOf(settings)), problems]).toMatchObject([[''], [{ line: 1 }]]);
  });

  test('a flood of problems is cut short', () => {
    const { problems } = openWith('junk\n'.repeat(1000));
    expect([problems.length, problems.at(-1).message]).toEqual([21, expect.stringContaining('980 more')]);
  });

  test.each(['@Variant(\\0\\0\\0\\x7f\\0\\0\\0\\x6Ghost\\0\\xff)', '@Variant(\\0\\0\\0\\t\\xff)', 'a, @DateTime(x)'])(
    '%s survives, and is backed up before it is replaced',
    (value) => {
      const { settings, problems, file } = openWith(`k=${value}\n`);
      expect([settings.value('k', 7).value(), settings.value('k').isValid()]).toEqual([7, false]);
      expect(problems).toMatchObject([{ message: expect.stringContaining('"k"') }]);
      save(settings);
      expect(textOf(file)).toBe(`k=${value}\nnew=1\n`);
      save(settings, 'k');
      expect(textOf(`${file}.1.bak`)).toBe(`k=${value}\nnew=1\n`);
    },
  );

  test('sync merges with what was changed meanwhile', () => {
    const { settings, file } = openWith('a=1\nb=1\nc=1\n');
    settings.setValue('a', 2);
    fs.writeFileSync(file, 'a=1\nb=3\nd=4\n');
    settings.sync();
    expect([textOf(file), contentOf(settings)]).toEqual(['a=2\nb=3\nd=4\n', { a: 2, b: '3', d: '4' }]);
  });

  test('backUp keeps earlier backups, and makes no second copy', () => {
    const { settings, file } = openWith('k=1\n');
    expect([settings.backUp(), settings.backUp()]).toEqual([`${file}.1.bak`, `${file}.1.bak`]);
    save(settings, 'k', 2);
    expect([textOf(settings.backUp()), textOf(`${file}.1.bak`)]).toEqual(['k=2\n', 'k=1\n']);
    expect(open(newPath()).settings.backUp()).toBeUndefined();
  });

  test('without a handler, a problem is a warning', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    new QSettings(openWith('junk').file);
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/^qmeta: .*app\.ini:1: "junk"/));
  });
});

describe('writing', () => {
  test('happens by itself, and further changes do not put it off', () => {
    vi.useFakeTimers();
    const { settings, file } = open(join(dirname(newPath()), 'a/b/app.ini'));
    for (const count of [1, 2]) {
      settings.setValue('count', count);
      vi.advanceTimersByTime(100);
    }
    expect([textOf(file), filesBeside(file)]).toEqual(['[General]\ncount=2\n', ['app.ini']]);
  });

  test('is left out when the values are the same', () => {
    vi.useFakeTimers();
    const { settings, file } = openWith('[g]\nn = "1"\nsize=@Size(1 2)\n');
    const { ino } = fs.statSync(file);
    settings.remove('g');
    settings.setValue('g/n', 1);
    settings.setValue('g/size', new QSize(1, 2));
    expect(vi.getTimerCount()).toBe(0);
    settings.sync();
    expect(fs.statSync(file).ino).toBe(ino);
  });

  test('is seen by a new object at once', () => {
    const { settings, file } = open(newPath());
    settings.setValue('k', 1);
    expect(open(file).settings.value('k').toInt()).toBe(1);
  });

  test('follows a link, even to nothing, and keeps the mode', () => {
    const [link, target] = [newPath(), newPath()];
    fs.symlinkSync(target, link);
    const { settings } = open(link);
    save(settings, 'k', 1);
    fs.chmodSync(target, 0o640);
    save(settings, 'k', 2);
    expect([fs.lstatSync(link).isSymbolicLink(), textOf(target)]).toEqual([true, '[General]\nk=2\n']);
    expect([target, settings.backUp()].map((file) => fs.statSync(file).mode & 0o777)).toEqual([0o640, 0o640]);
  });

  test('waits, with one report, while a folder is in the way, and backs up what it had not seen', () => {
    vi.useFakeTimers();
    const file = newPath();
    fs.mkdirSync(file);
    const { settings, problems } = open(file);
    settings.setValue('k', 'default');
    vi.advanceTimersByTime(5000);
    expect([settings.status(), settings.isWritable(), problems.length]).toEqual([QSettings.AccessError, false, 1]);
    fs.rmdirSync(file);
    fs.writeFileSync(file, 'k=precious\n');
    vi.advanceTimersByTime(1000);
    expect([textOf(file), textOf(`${file}.1.bak`)]).toEqual(['k=default\n', 'k=precious\n']);
  });

  test('never replaces a file past the size limit, or makes one', () => {
    vi.useFakeTimers();
    const huge = 'x'.repeat(16 * 2 ** 20);
    for (const [content, value] of [
      [`k=${huge}`, 1],
      ['k=1\n', huge],
    ] as const) {
      const { settings, problems, file } = openWith(content);
      save(settings, 'new', value);
      expect(problems).toMatchObject([{ message: expect.stringContaining('16 MiB') }]);
      expect([fs.statSync(file).size, filesBeside(file)]).toEqual([content.length, ['app.ini']]);
      settings.remove('new');
    }
  });

  test('takes over a lock that was abandoned', () => {
    const { settings, file } = open(newPath());
    fs.writeFileSync(`${file}.lock`, `${process.pid}\nnode\n${hostname()}\n`);
    fs.utimesSync(`${file}.lock`, 0, 0);
    save(settings);
    expect(filesBeside(file)).toEqual(['app.ini']);
  });
});

describe('in real processes', () => {
  test.each([
    `settings.setValue('k', 1);`,
    `settings.setValue('k', 1); process.exit();`,
    `process.on('exit', () => settings.setValue('k', 1));`,
  ])('changes are written at the exit: %s', async (code) => {
    const file = newPath();
    await run(root, process.execPath, ...program(file, code));
    expect(textOf(file)).toBe('[General]\nk=1\n');
  });

  test('a read-only file stays as it is', async () => {
    const { file } = openWith('k=1\n');
    for (const path of [folder, dirname(file)]) fs.chmodSync(path, 0o777);
    fs.chmodSync(file, 0o444);
    const code = `if (process.getuid() === 0) process.setuid(65534);
      settings.setValue('k', 2); settings.sync(); console.log('%d %s', settings.status(), settings.isWritable());`;
    expect(await run(root, process.execPath, ...program(file, code))).toBe('1 false\n');
    expect([textOf(file), filesBeside(file)]).toEqual(['k=1\n', ['app.ini']]);
  });

  test("writers do not lose each other's keys", async () => {
    const file = newPath();
    const code = `for (let i = 0; i < 100; i++) { settings.setValue(process.pid + '/' + i, i); settings.sync(); }`;
    await Promise.all([1, 2, 3].map(() => run(root, process.execPath, ...program(file, code))));
    expect(open(file).settings.allKeys()).toHaveLength(300);
  });

  test('a kill during a write leaves a whole file, and the next write clears up', async () => {
    const { file } = openWith('first=0\nlast=0\n');
    const code = `for (let i = 1; ; i++) {
      settings.setValue('first', i); settings.setValue('middle', String(i).padEnd(1e6, 'x')); settings.setValue('last', i);
      settings.sync();
    }`;
    for (const writes of [1, 2, 3, 4]) {
      const child = spawn(process.execPath, program(file, code), { stdio: 'inherit' });
      onTestFinished(() => void child.kill('SIGKILL'));
      let events = 0;
      const watcher = fs.watch(dirname(file), (_, name) => {
        if (name?.includes(`.${child.pid}.`) && ++events >= writes * 2) child.kill('SIGKILL');
      });
      expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
      watcher.close();
      const { settings, problems } = open(file);
      const { first, middle = '0'.padEnd(1e6, 'x'), last } = contentOf(settings);
      expect([problems, last, middle === String(first).padEnd(1e6, 'x')]).toEqual([[], first, true]);
      save(settings, 'round', writes);
      expect(filesBeside(file)).toEqual(['app.ini']);
    }
  });
});
