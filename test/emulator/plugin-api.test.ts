import { join } from 'node:path';
import { QMetaType, QObject, isDestroyed, observe, property, slot, t } from 'qmeta';
import { Emulator, MenuButton, OptionsItem, PluginInterface, Property, ToolBoxPage, plugin } from 'qmeta/emulator';
import { QSimulatorConnection, setProperty } from 'qmeta/rpc';
import { describe, expect, test } from 'vitest';
import { collect, failure } from '../behaviour/fixtures.js';
import { root } from '../helpers/paths.js';
import { acquireForTest, until } from '../rpc/helpers.js';
import { startEmulator } from './helpers.js';

@plugin({ name: 'thermostat', title: 'Thermostat', tags: ['heat'], buttons: ['eco'], icon: '<svg/>' })
class Thermostat {
  @property(t.double, { min: 5, max: 30 }) accessor target = 21;
  @property(t.bool) get isWarm() {
    return this.target > 20;
  }
  @slot() eco() {
    this.target = 17;
  }
}

/** A long-form plugin with one page, which `setUp` fills. */
function longForm(setUp, Page = ToolBoxPage) {
  @QObject({ interfaces: [PluginInterface] })
  class Long {
    page = new Page();
    pages() {
      setUp(this.page);
      return [this.page];
    }
    menuButtons() {
      return [new MenuButton('Boom', () => JSON.parse(''))];
    }
    registerServices() {}
  }
  return Long;
}

describe('one class', () => {
  test('is a page, store properties, a script object and a service', async () => {
    const { emulator, url } = await startEmulator({ plugins: Thermostat });
    const [host, replica] = [await acquireForTest(`${url}/emulator.host`), await acquireForTest(`${url}/thermostat`)];
    expect(host.pages).toMatchObject([
      {
        title: 'Thermostat',
        tags: ['heat'],
        scriptName: 'thermostat',
        icon: expect.stringMatching(/^data:image\/svg/),
      },
    ]);
    expect(host.pages[0].controls.map(({ label, member }) => [label, member])).toEqual([
      ['Target', 'target'],
      ['Is warm', 'isWarm'],
      ['Eco', 'eco()'],
    ]);
    const targets = collect(emulator.properties.observe('thermostat.target'));
    await setProperty(replica, 'target', 25);
    await host.click(host.buttons[0].id);
    emulator.properties.setValue('thermostat.target', '22');
    expect([targets, emulator.properties.names()]).toEqual([
      [21, 25, 17, 22],
      ['thermostat.target', 'thermostat.isWarm'],
    ]);

    const object = emulator.object('thermostat');
    await emulator.close();
    expect([object instanceof Thermostat, isDestroyed(object), targets.at(-1)]).toEqual([true, true, 'complete']);
  });

  test.each([
    [undefined, 'needs a name'],
    [{ name: 'a.b' }, 'letters, digits'],
    [{ name: 'a', titel: '' }, "Did you mean 'title'"],
    [{ name: 'a', buttons: ['none'] }, "'none' as a button"],
  ])('with the options %j is refused', (options, text) => {
    expect(() => plugin(options)(class {})).toThrow(failure('INVALID_DECLARATION', text));
  });
});

describe('the long form', () => {
  test('of the example has its page, button, view, service and store property', async () => {
    const { emulator, url, port } = await startEmulator({ plugins: join(root, 'examples/plugins/traffic-light') });
    const host = await acquireForTest(`${url}/emulator.host`);
    const [page] = host.pages;
    expect(page).toMatchObject({
      name: 'Traffic',
      hasView: true,
      controls: [{ tags: ['signal', 'colour'] }, { target: 1 }],
    });
    expect(await host.viewOf(page.id)).toMatch(/as default/);

    @QObject
    class Controller {
      phases = [];
      @slot(t.string) showPhase(phase) {
        this.phases.push(phase);
      }
    }
    const controller = new Controller();
    (await new QSimulatorConnection('TrafficController', '1').connectToHost('127.0.0.1', port)).addReceiver(controller);
    await setProperty((await host.objectsOf(page.id))[1], 'waitingCars', 3);
    expect(emulator.properties.value('trafficLight.waitingCars')).toBe(3);
    await host.click(host.buttons[0].id);
    await until(() => expect(controller.phases).toEqual(['Red', 'Green']));
    expect([emulator.properties.value('trafficLight.waitingCars'), emulator.problems()]).toEqual([0, []]);
  });

  test('must list the interface', async () => {
    @QObject({ interfaces: ['org.example.Other'] })
    class Impostor {
      pages = () => [];
    }
    const { emulator } = await startEmulator({ plugins: [Impostor, Thermostat] });
    expect(emulator.problems()).toMatchObject([
      { plugin: 'Impostor', message: expect.stringContaining('io.qt.emulator.PluginInterface') },
    ]);
    expect(emulator.object('thermostat').target).toBe(21);
  });

  test('can change a page later, and a bad icon or a failing button costs nothing else', async () => {
    class Page extends ToolBoxPage {
      override icon() {
        return 'missing.png';
      }
    }
    let page;
    const { emulator, url } = await startEmulator({ plugins: longForm((made) => (page = made), Page) });
    const host = await acquireForTest(`${url}/emulator.host`);
    expect(host.pages).toMatchObject([{ name: 'Page', icon: '', controls: [] }]);
    Property.registerProperty('late.value', QMetaType.Int);
    page.setOptions([new OptionsItem('Late', 'late.value')]);
    await host.click(host.buttons[0].id);
    expect(host.pages[0].controls).toMatchObject([{ label: 'Late', member: 'value' }]);
    expect(emulator.problems()).toMatchObject([
      { message: expect.stringContaining('missing.png') },
      { message: expect.stringContaining('JSON'), file: import.meta.filename },
    ]);
  });
});

describe('the store', () => {
  test('has unique names and checked values, and there is one for each emulator', async () => {
    const registered = [];
    const Long = longForm(() =>
      registered.push(Property.registerProperty('example.sample', t.int, { min: 1, max: 10 })),
    );
    const { emulator } = await startEmulator({ plugins: Long });
    expect([Property.value('example.sample'), Property.setValue('example.sample', 10)]).toEqual([1, undefined]);
    expect(() => Property.setValue('example.sample', 11)).toThrow(failure('OUT_OF_RANGE', 'example.sample'));
    expect(() => Property.setValue('example.sample', 1.5)).toThrow(failure('TYPE_MISMATCH', 'example.sample'));
    expect(() => Property.value('example.smaple')).toThrow(
      failure('NO_SUCH_PROPERTY', "Did you mean 'example.sample'"),
    );
    expect(() => Property.registerProperty('example.sample', t.int)).toThrow(failure('DUPLICATE_NAME'));
    for (const args of [['a b', t.int], ['a.b'], ['a.b', 9999]])
      expect(() => Property.registerProperty(...args)).toThrow(failure('INVALID_ARGUMENT'));

    const second = await startEmulator({ plugins: Long });
    expect([emulator, second.emulator].map(({ properties }) => properties.value('example.sample'))).toEqual([10, 1]);
    expect(() => Property.value('example.sample')).toThrow(failure('INVALID_ARGUMENT', 'there are 2'));
    expect(registered.map((one) => one.value())).toEqual([10, 1]);
  });

  test('is offered read-only as emulator.property, with the declared types', async () => {
    @QObject
    class Receiver {
      log = [];
      @slot(t.int, { name: 'changed' }) asInt(value) {
        this.log.push(`int ${value}`);
      }
      @slot(t.double, { name: 'changed' }) asDouble(value) {
        this.log.push(value);
      }
    }
    const { emulator, url } = await startEmulator({ plugins: Thermostat });
    const [thermostat, receiver] = [emulator.object('thermostat'), new Receiver()];
    const worker = await new QSimulatorConnection('emulator.property', '1.0.0').connectTo(url);
    worker.addReceiver(receiver);
    await worker.call('subscribe', 'thermostat.target', new TextEncoder().encode('changed'));
    expect(receiver.log).toEqual([21]);
    await worker.call('subscribe', 'thermostat.target', 'changed');
    thermostat.target = 22;
    await worker.call('unsubscribe', 'thermostat.target');
    thermostat.target = 23;
    for (const slot of ['subscribe', 'unsubscribe'])
      await expect(worker.call(slot, 'thermostat.traget', 'changed')).rejects.toThrow(
        failure('NO_SUCH_PROPERTY', "Did you mean 'thermostat.target'"),
      );
    await expect(worker.call('setValue', 'thermostat.target', 5)).rejects.toThrow(failure('NO_SUCH_SLOT'));
    expect(receiver.log).toEqual([21, 21, 22]);
  });
});

describe('the host', () => {
  test('lists its clients, and serves nothing but the panel', async () => {
    const { url } = await startEmulator();
    const host = await acquireForTest(`${url}/emulator.host`, { peerInfo: { name: 'x'.repeat(5000), n: 1n } });
    await until(() =>
      expect(host.clients).toEqual([
        {
          service: 'emulator.host',
          version: '1.0.0',
          address: '127.0.0.1',
          peerInfo: { n: '1', name: 'x'.repeat(200) },
        },
      ]),
    );
    const statuses = ['/package.json', '/%2e%2e/cli.js', '//panel.js'].map(
      async (path) => (await fetch(url + path)).status,
    );
    expect([...(await Promise.all(statuses)), (await fetch(url, { method: 'POST' })).status]).toEqual([
      404, 404, 404, 405,
    ]);
  });

  test('leaves nothing behind when it cannot start, and a replica waits for the next one', async () => {
    const { emulator, url, port } = await startEmulator({ plugins: Thermostat });
    const targets = collect(observe(await acquireForTest(`${url}/thermostat`), 'target'));
    const listeners = process.listenerCount('uncaughtException');
    for (const [options, code] of [
      [{ port }, 'LISTEN_FAILED'],
      [{ host: '0.0.0.0' }, 'LISTEN_FAILED'],
      [{ plugins: '/no/such' }, 'INVALID_ARGUMENT'],
    ])
      await expect(startEmulator(options)).rejects.toThrow(failure(code));
    await expect(emulator.start()).rejects.toThrow(failure('LISTEN_FAILED', 'only once'));
    await emulator.close();
    expect(process.listenerCount('uncaughtException')).toBe(listeners - 1);
    (await startEmulator({ plugins: Thermostat, port })).emulator.object('thermostat').eco();
    await until(() => expect(targets).toEqual([21, 17]));
    expect(() => new Emulator({ builtins: ['gps'] })).toThrow(
      failure('INVALID_ARGUMENT', 'battery, sensors, location'),
    );
  });
});
