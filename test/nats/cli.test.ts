// The built command, through a broker.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Battery } from '../behaviour/fixtures.js';
import { root } from '../helpers/paths.js';
import { outcomeOf, start } from '../helpers/processes.js';
import { temporaryFolder } from '../package/project.js';
import { until } from '../rpc/helpers.js';
import { describeNats, serveLab, useBroker } from './brokers.js';

const CLI = join(root, 'dist/cli.js');
const folder = temporaryFolder();
const qmeta = (...args) => outcomeOf(folder, process.execPath, CLI, ...args);

describeNats('the command over NATS', () => {
  const broker = useBroker('authorization { user: u, password: hunter }');
  const as = (user) => broker.url.replace('//', `//${user}@`);

  test('the emulator serves a device, which every command reaches', async () => {
    const flags = ['--nats', as('u:hunter'), '--device', 'rig 1', '--token', 't', '--no-settings'];
    const emulator = start(folder, process.execPath, CLI, 'emulator', ...flags);
    await until(() => expect(emulator.lines).toEqual([expect.stringMatching(/^http:/), `${broker.url}/rig%201`]));
    expect(emulator.lines[0]).not.toContain(':48879');
    const target = ['--url', `${as('u:hunter')}/rig 1`, '--token', 't'];
    const output = async (...args) => (await qmeta(...args, ...target)).stdout;

    const watcher = start(folder, process.execPath, CLI, 'watch', 'battery.level', ...target);
    await until(() => expect(watcher.lines).toEqual(['80']));
    expect(await output('set', 'battery.level', '5')).toBe('5\n');
    writeFileSync(join(folder, 'low.js'), 'console.log(battery.low);');
    expect(await Promise.all([output('script', 'low.js'), output('inspect', 'battery'), output('types')])).toEqual([
      'true\n',
      expect.stringContaining('level = 5'),
      expect.stringContaining('interface Battery'),
    ]);
    await until(() => expect(watcher.lines).toEqual(['80', '5']));
    emulator.child.kill('SIGTERM');
    expect([await emulator.exited, emulator.errors]).toEqual([0, []]);
  });

  test('QMETA_NATS counts only with --device', async () => {
    const command = [`QMETA_NATS=${as('u:hunter')}`, process.execPath, CLI, 'emulator', '--no-settings'];
    for (const [flags, urls] of [
      [[], []],
      [['--device', 'x'], [`${broker.url}/x`]],
    ]) {
      const emulator = start(folder, 'env', ...command, '--port', '0', ...flags);
      await until(() => expect(emulator.lines).toEqual([expect.stringMatching(/^http:/), ...urls]));
      emulator.child.kill('SIGTERM');
      expect(await emulator.exited).toBe(0);
    }
  });

  test('inspect lists the devices, and call reaches a service', async () => {
    const inspect = async (...flags) => (await qmeta('inspect', '--url', as('u:hunter'), ...flags)).stdout;
    await until(async () => expect(await inspect()).toBe('No device answers.\n'));
    const [{ server }] = await Promise.all(['a', 'b\x1b', 'b\x1b'].map((name) => serveLab(as('u:hunter'), name)));
    server.registerServer('power', '1', {}, (client) => client.addReceiver(new Battery()));
    const text = `a  ${broker.url}/a\nb\\x1b  ${broker.url}/b%1B  (2 servers)\n`;
    await until(async () => expect(await inspect()).toBe(text));
    const first = { name: 'a', url: `${broker.url}/a`, servers: 1 };
    await until(async () => expect(JSON.parse(await inspect('--json'))[0]).toEqual(first));
    const called = await qmeta('call', 'power.drain', '5', '--url', `${as('u:hunter')}/a/`);
    expect(called.stdout).toBe('75\n');
  });

  test('a mistake is one line, without the password', async () => {
    const mistakes = [
      ['go together', 'emulator', '--nats', as('u:hunter')],
      [
        'Authorization Violation',
        'emulator',
        '--no-settings',
        '--no-builtins',
        '--device',
        'x',
        '--nats',
        as('x:hunter'),
      ],
      ['--nats takes nats://host:port', 'emulator', '--device', 'x', '--nats', `u:hunter@127.0.0.1:${broker.port}`],
      ['goes in --device', 'emulator', '--nats', `${as('u:hunter')}/x`],
      ['Leave "battery" out', 'get', 'level', '--url', `${as('u:hunter')}/x/battery`],
      ['Credentials go in the URL', 'inspect', '--url', broker.url],
      ['is not a URL', 'get', 'battery', '--url', as('u:hunter').replace('nats', 'nat')],
      ['names no device', 'get', 'battery', '--url', as('u:hunter')],
      ['No server offers the device "x"', 'get', 'battery', '--url', `${as('u:hunter')}/x`],
      ['is not a URL', 'inspect', '--url', as('u:hunter#2')],
    ];
    for (const [words, ...args] of mistakes) {
      const outcome = await qmeta(...args);
      expect(outcome).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(`^qmeta: .*${words}.*\n$`) });
      expect(outcome.stderr).not.toContain('hunter');
    }
  });
});
