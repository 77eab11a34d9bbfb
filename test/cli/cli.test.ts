// The built command, as a process.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { QObject, Signal, metatype, property, signal, slot, t } from 'qmeta';
import { of } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { Battery } from '../behaviour/fixtures.js';
import { folderWith, pluginSource, startEmulator } from '../emulator/helpers.js';
import { root } from '../helpers/paths.js';
import { outcomeOf, start } from '../helpers/processes.js';
import { startServer, until } from '../rpc/helpers.js';

const CLI = join(root, 'dist/cli.js');
const qmetaIn = (folder, ...args) => outcomeOf(folder, process.execPath, CLI, ...args);
const success = (stdout) => ({ code: 0, stdout, stderr: '' });
const oneLine = (text) => ({
  code: 1,
  stdout: '',
  stderr: expect.stringMatching(new RegExp(`^qmeta: .*${text}.*\n$`)),
});

enum Mode {
  Eco,
  Boost,
}

@metatype('CliSpot')
class Spot {
  @property(t.int) x = 0;
  @property(t.enum(Mode)) mode = Mode.Eco;
}

@QObject({ name: 'Robot', enums: { Mode } })
class Robot {
  @property(t.int, { min: -9, max: 9, unit: 'm' }) accessor n = 0;
  @property(t.string) accessor name = '';
  @property(t.bool) accessor on = false;
  @property(t.enum(Mode)) accessor mode = Mode.Eco;
  @property(t.int64) accessor big = 0n;
  @property(Spot) accessor spot = new Spot();
  @property(Battery, { readonly: true }) accessor battery = new Battery();
  @signal(t.enum(Mode), t.int) readonly moved = new Signal();

  @slot(t.string, { name: 'kind', returns: t.string }) kindOfText() {
    return 'text';
  }
  @slot(t.int, { name: 'kind', returns: t.string }) kindOfInt() {
    return 'int';
  }
  @slot(t.list(Spot), t.optional(t.bool), { names: ['path', 'fast'] }) walk(path) {
    this.spot = path.at(-1);
  }
  @slot({ returns: t.enum(Mode) }) modes() {
    return of(Mode.Eco, Mode.Boost);
  }
}

async function serveRobot(options?) {
  const { server, url, port, links } = await startServer(options);
  const robot = new Robot();
  server.publish('my.robot', robot);
  server.registerServer('calc', '2.0', {}, (client) => client.addReceiver(new Battery()));
  return {
    server,
    robot,
    url,
    port,
    links,
    qmeta: (command, ...args) => qmetaIn(root, command, '--url', url, ...args),
  };
}

describe('against any server', () => {
  test.each([
    ['n', '-5', -5, '-5'],
    ['name', '007', '007', '007'],
    ['name', 'a\u001b[2J', 'a\u001b[2J', 'a\\x1b[2J'],
    ['on', 'true', true, 'true'],
    ['mode', 'Boost', Mode.Boost, 'Boost'],
    ['big', '9007199254740993', 9007199254740993n, '9007199254740993'],
    ['spot', '{"x": 1, "mode": "Boost"}', { x: 1, mode: Mode.Boost }, '{"x":1,"mode":"Boost"}'],
  ])('set and get read and print %s by its type: %s', async (name, text, value, printed) => {
    const { qmeta, robot } = await serveRobot();
    for (const args of [
      ['set', `my.robot.${name}`, text],
      ['get', `my.robot.${name}`],
    ])
      expect(await qmeta(...args)).toEqual(success(`${printed}\n`));
    expect(robot[name]).toEqual(value);
  });

  test('a path leads through objects and structures, and --json prints JSON', async () => {
    const { qmeta } = await serveRobot();
    await qmeta('set', 'my.robot.spot.x', '3');
    expect(await qmeta('call', 'my.robot.battery.drain', '5')).toEqual(success('75\n'));
    expect(JSON.parse((await qmeta('get', 'my.robot', '--json')).stdout)).toEqual({
      n: 0,
      name: '',
      on: false,
      mode: 'Eco',
      big: 0,
      spot: { x: 3, mode: 'Eco' },
      battery: '<Battery>',
    });
  });

  test('call picks an overload, prints a stream, and reaches a service', async () => {
    const { qmeta, robot } = await serveRobot();
    const calls = [
      ['my.robot.kind', '5'],
      ['my.robot.kind', 'x'],
      ['my.robot.walk', '[{"x": 2, "mode": "eco"}]'],
      ['my.robot.modes', '--json'],
      ['calc.drain', '5'],
    ];
    expect(await Promise.all(calls.map((args) => qmeta('call', ...args)))).toEqual(
      ['int\n', 'text\n', '', '"Eco"\n"Boost"\n', '75\n'].map(success),
    );
    expect(robot.spot.x).toBe(2);
  });

  test('inspect lists members with their types', async () => {
    const { qmeta } = await serveRobot();
    expect((await qmeta('inspect')).stdout.split('\n')).toEqual(
      expect.arrayContaining([
        'my.robot 1.0.0  (Robot)',
        '  n = 0 m  (int, -9..9)',
        '  signal moved(Eco|Boost, int)',
        '  slot walk(QList<CliSpot> path, [bool fast])',
        'calc 2.0  (service)',
      ]),
    );
    const [robot] = JSON.parse((await qmeta('inspect', 'my.robot', '--json')).stdout);
    expect(robot.properties[0]).toEqual({
      name: 'n',
      type: 'int',
      value: 0,
      writable: true,
      min: -9,
      max: 9,
      unit: 'm',
    });
  });

  test('watch goes on through a lost connection', async () => {
    const { robot, url, links } = await serveRobot();
    const [one, all] = [['my.robot.n'], ['my.robot', '--json']].map((args) =>
      start(root, process.execPath, CLI, 'watch', '--url', url, ...args),
    );
    await until(() => expect([one.lines.length, all.lines.length]).toEqual([1, 7]));
    robot.moved.emit(Mode.Boost, 2);
    await until(() => expect(all.lines.at(-1)).toBe('{"signal":"moved","args":["Boost",2]}'));
    for (const link of links) link.cut();
    robot.n = 1;
    await until(() => expect([one.lines, one.errors.at(-1)]).toEqual([['0', '1'], 'qmeta: Reconnected.']));
    one.child.kill('SIGINT');
    expect(await one.exited).toBe(0);
  });

  test.each([
    [['get', 'my.robot.nmae'], "Did you mean 'name'"],
    [['get', 'calk.x'], "Did you mean 'calc'"],
    [['get', 'calc.x'], 'is a service'],
    [['get', 'my.robot.walk'], 'Use call'],
    [['get', 'my.robot.spot.y'], 'no field "y"'],
    [['set', 'my.robot.n', '10'], 'from -9 to 9'],
    [['set', 'my.robot.n', ''], 'an integer'],
    [['set', 'my.robot.mode', 'Turbo'], 'one of Eco'],
    [['set', 'my.robot.spot', '{x: 1}'], 'as JSON'],
    [['set', 'my.robot.battery.low', 'true'], 'computed'],
    [['set', 'my.robot.n'], "missing required argument 'value'"],
    [['call', 'my.robot.walk'], 'cannot take 0'],
    [['call', 'my.robot.wlak'], "Did you mean 'walk'"],
    [['call', 'calc.drain', '500'], 'from 0 to 100'],
    [['watch', 'my.robot.mvoed'], "Did you mean 'moved'"],
    [['inspcet'], 'Did you mean inspect'],
  ])('%j fails with one line', async (args, text) => {
    expect(await (await serveRobot()).qmeta(...args)).toEqual(oneLine(text));
  });

  test('a token is asked for, and a server that is not there is named', async () => {
    const { qmeta, server, port } = await serveRobot({
      token: 'secret',
      authorize: ({ service }) => service === 'my.robot',
    });
    expect(await qmeta('get', 'my.robot.n')).toEqual(oneLine('Pass --token'));
    expect(await qmetaIn(root, 'get', 'my.robot.n', '--token', 'secret', '--url', `127.0.0.1:${port}/`)).toEqual(
      success('0\n'),
    );
    await server.close();
    expect(await qmeta('inspect')).toEqual(oneLine('ECONNREFUSED'));
  });
});

describe('script', () => {
  async function runScript(code, url?) {
    const { folder } = folderWith({ 'test.ts': code });
    return qmetaIn(folder, 'script', 'test.ts', '--url', url ?? (await startEmulator({ builtins: true })).url);
  }

  test('has each script interface as a global, and ends although a timer runs', async () => {
    const code = `import assert from 'node:assert';
      setInterval(() => {}, 1000);
      battery.level = 5; battery.charger = 'usb'; await battery.unplug(); await sleep(5);
      const { drain } = battery;
      assert.equal(await drain(1) as number, 4);
      console.log(battery.low, battery.state, location.hasFix);`;
    expect(await runScript(code)).toEqual(success('true discharging true\n'));
  });

  test('runs the sample in docs/cli.md', async () => {
    const [, sample] = /```script\n([^]*?)```/.exec(readFileSync(join(root, 'docs/cli.md'), 'utf8'));
    expect(await runScript(sample)).toEqual(success(''));
  });

  test('works against another server, and its last assignment arrives', async () => {
    const { url, robot } = await serveRobot();
    expect([await runScript('myRobot.mode = myRobot.Mode.Boost;', url), robot.mode]).toEqual([success(''), Mode.Boost]);
  });

  test.each([
    ["throw new Error('mine');", 'mine'],
    ['let a = ;', 'Unexpected'],
    ['battery.level = 500;', 'from 0 to 100'],
    ['battery.levle = 5;', "Did you mean 'level'"],
    ['await location.moveTo(100, 0);', 'no place'],
    ['location.moveTo(100, 0);', 'no place'],
    ["setTimeout(() => { throw new Error('later'); }); await sleep(60_000);", 'later'],
  ])('fails, with the line, on %s', async (code, text) => {
    expect(await runScript(`\n${code}`)).toEqual(oneLine(`test.ts:2: .*${text}`));
  });
});

describe('emulator', () => {
  async function startCommand(folder, ...args) {
    const running = start(folder, process.execPath, CLI, 'emulator', '--port', '0', ...args);
    const url = await until(() => /^http:\/\/127\.0\.0\.1:\d+$/.exec(running.lines[0])[0]);
    return { ...running, qmeta: (...more) => qmetaIn(folder, ...more, '--url', url) };
  }

  test('runs what `new` has made, and has its settings on disk when it is ended or killed', async () => {
    const { folder, path } = folderWith();
    for (const name of ['smart-lamp', 'signal'])
      expect((await qmetaIn(folder, 'new', name)).stdout).toContain(`plugins/${name}/index.ts`);
    expect(await qmetaIn(folder, 'new', 'signal')).toEqual(oneLine('there already'));
    expect(await qmetaIn(folder, 'new', "../x'")).toEqual(oneLine('no name for a plugin'));

    const first = await startCommand(folder);
    await first.qmeta('call', 'smart-lamp.toggle');
    first.child.kill('SIGTERM');
    expect([await first.exited, first.errors]).toEqual([0, []]);
    const second = await startCommand(folder);
    await second.qmeta('set', 'signal.level', '7');
    await until(() =>
      expect(readFileSync(path('qmeta-emulator.ini'), 'utf8')).toBe('[smart-lamp]\non=true\n\n[signal]\nlevel=7\n'),
    );
    expect(await second.qmeta('get', 'smart-lamp.on')).toEqual(success('true\n'));
  });

  test('tells of clashing names and a damaged line once each, and not of a refused argument', async () => {
    const { folder } = folderWith({
      'plugins/sleep/index.ts': pluginSource('sleep'),
      'plugins/my-fan/index.ts': pluginSource('my-fan'),
      'plugins/myFan/index.ts': pluginSource('myFan'),
      'qmeta-emulator.ini': 'garbage\n',
      'a.js': 'await sleep(1); console.log(typeof sleep_);',
    });
    const { errors, qmeta } = await startCommand(folder);
    expect(await qmeta('script', 'a.js')).toEqual(success('object\n'));
    expect(await qmeta('call', 'location.moveTo', '333', '0')).toEqual(oneLine('no place on earth'));
    expect(errors).toEqual([
      expect.stringMatching(/^qmeta: qmeta-emulator.ini:1: "garbage"/),
      expect.stringContaining("Scripts know both 'my-fan' and 'myFan' as myFan"),
    ]);
  });

  test('outlives whatever a plugin leaves uncaught, and reaches the store by name', async () => {
    const stray = `Property.registerProperty('other.name', t.int); setImmediate(() => null.x); Promise.reject(new Error('rejected')); process.nextTick(() => { throw 'text'; });`;
    const { folder } = folderWith({ 'mine/bad/index.ts': pluginSource('bad', '', stray) });
    const { errors, qmeta } = await startCommand(folder, '--plugins', 'mine', '--no-builtins');
    await until(() =>
      expect(errors.toSorted()).toEqual([
        expect.stringMatching(/^qmeta: plugin bad: mine\/bad\/index.ts:3: Cannot read/),
        'qmeta: plugin bad: mine/bad/index.ts:3: rejected',
        'qmeta: text',
      ]),
    );
    expect(await qmeta('set', 'other.name', '4')).toEqual(success('4\n'));
  });

  test.each([
    [['--port', '70000'], 'from 0 to 65535'],
    [['--port', '0', '--host', '0.0.0.0'], 'Pass --token'],
    [['--port', '0', '--plugins', 'none'], 'cannot be read'],
  ])('%j fails with one line', async (args, text) => {
    expect(await qmetaIn(folderWith().folder, 'emulator', ...args)).toEqual(oneLine(text));
  });
});
