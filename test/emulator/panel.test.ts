import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Locator, Page } from 'playwright-core';
import { destroy, QPoint } from 'qmeta';
import { Emulator, type EmulatorOptions } from 'qmeta/emulator';
import { expect, onTestFinished, test } from 'vitest';
import { useBrowser } from '../helpers/browser.js';
import { root } from '../helpers/paths.js';
import { CHROMIUM, describeWith } from '../helpers/system.js';
import { Bench, Mode, Port } from './panel-bench.js';

const soon = <T>(read: () => T) => expect.poll(read, { timeout: 20_000 });

const named = (within: Page | Locator, role: Parameters<Page['getByRole']>[0], name: string): Locator =>
  within.getByRole(role, { name, exact: true });

const shows = (within: Page | Locator, text: string | RegExp) => within.getByText(text).first().waitFor();

async function enter(box: Locator, text: string): Promise<void> {
  await box.fill(text);
  await box.press('Enter');
}

async function start(options: EmulatorOptions = {}) {
  const emulator = new Emulator({ port: 0, builtins: false, plugins: [Bench], onProblem: () => {}, ...options });
  onTestFinished(() => emulator.close());
  return { emulator, ...(await emulator.start()) };
}

function pluginFolder(files: Record<string, string>): string {
  const folder = mkdtempSync(join(tmpdir(), 'qmeta-panel-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

const lampPlugin = (title: string): string => `import { property, t } from 'qmeta';
  import { plugin } from 'qmeta/emulator';
  @plugin({ name: 'lamp', title: '${title}', view: 'view.ts' })
  export default class Lamp { @property(t.int) accessor watts = 40; }`;

describeWith('the control panel', CHROMIUM, () => {
  const browser = useBrowser();

  async function open(url: string): Promise<Page> {
    const page = await browser().newPage();
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await page.goto(url);
    return page;
  }

  async function openBench(options?: EmulatorOptions) {
    const started = await start(options);
    const page = await open(started.url);
    const level = named(page, 'spinbutton', 'Level');
    await level.waitFor();
    return { ...started, page, level, bench: started.emulator.object<Bench>('bench') };
  }

  async function run(page: Page, script: string): Promise<Locator> {
    await named(page, 'textbox', 'Script').fill(script);
    await page.keyboard.press('Control+Enter');
    return named(page, 'region', 'Console');
  }

  test('each type has a control that writes it', async () => {
    const { page, bench } = await openBench();
    await named(page, 'slider', 'Level').press('ArrowRight');
    await enter(named(page, 'spinbutton', 'Serial'), '9007199254740993');
    await enter(named(page, 'spinbutton', 'Gain'), '0.125');
    await named(page, 'switch', 'Powered').check();
    await named(page, 'combobox', 'Mode').selectOption('Boost');
    await named(page, 'combobox', 'Side').selectOption('right');
    await named(page, 'checkbox', 'Audio').check();
    await enter(named(page, 'spinbutton', 'Limit'), '4');
    const texts = { Note: 'null', Built: '2024-02-29T12:00Z', Key: '[1,2]', Steps: '[3]', Words: '["b"]' };
    for (const [name, text] of Object.entries({ ...texts, Origin: '{"x":3,"y":4}', Extra: '{"a":1}' }))
      await enter(named(page, 'textbox', name), text);
    await soon(() => bench.extra).toEqual({ a: 1 });
    expect(bench).toMatchObject({
      level: 51,
      serial: 9007199254740993n,
      gain: 0.125,
      powered: true,
      mode: Mode.Boost,
      side: 'right',
      ports: Port.Usb | Port.Audio,
      limit: 4,
      note: 'null',
      built: new Date('2024-02-29T12:00Z'),
      key: new Uint8Array([1, 2]),
      steps: [3],
      words: new Set(['b']),
      origin: new QPoint(3, 4),
    });
    await shows(named(page, 'status', 'Doubled'), '102');
    await named(page, 'button', 'Clear Limit').click();
    await soon(() => bench.limit).toBeNull();
  });

  test('nested values and objects unfold, and a cycle ends', async () => {
    const { page, bench } = await openBench();
    await enter(named(named(page, 'group', 'Size'), 'spinbutton', 'Height'), '9');
    await enter(named(page, 'spinbutton', 'Rpm'), '900');
    await shows(page, 'Bench, shown above');
    await named(page, 'button', 'Set Spare').click();
    await named(page, 'button', 'Stock').click();
    await enter(named(page, 'spinbutton', 'bolts'), '8');
    await named(page, 'button', 'Steps').click();
    await named(page, 'button', 'Remove Item 1').click();
    await named(page, 'button', 'Add item').click();
    await soon(() => bench.steps).toEqual([2, 0]);
    expect(bench).toMatchObject({ size: { width: 1, height: 9 }, spare: { width: 1 }, motor: { rpm: 900 } });
    expect(bench.stock.get('bolts')).toBe(8);
  });

  test("a refusal shows at the control, whether it is the panel's or the owner's", async () => {
    const { page, bench, level } = await openBench();
    await enter(level, '150');
    await shows(page.getByRole('alert'), /Refused: .*from 0 to 100, not 150/);
    await soon(() => level.inputValue()).toBe('50');
    const even = named(page, 'spinbutton', 'Even');
    await enter(even, '3');
    await shows(page.getByRole('alert'), /Refused: Bench.even/);
    await soon(() => even.inputValue()).toBe('2');
    await enter(named(page, 'textbox', 'Steps'), '[1,');
    await shows(page.getByRole('alert'), /as JSON/);
    expect(await named(page, 'textbox', 'Steps').inputValue()).toBe('[1,');
    expect(bench).toMatchObject({ level: 50, even: 2, steps: [1, 2] });
    await enter(level, '60');
    await soon(() => level.getAttribute('aria-invalid')).toBe('false');
  });

  test('a box keeps what is being typed, until Escape', async () => {
    const { page, bench, level } = await openBench();
    await level.fill('7');
    bench.level = 20;
    await shows(named(page, 'status', 'Doubled'), '40');
    expect(await level.inputValue()).toBe('7');
    await level.press('Escape');
    await soon(() => level.inputValue()).toBe('20');
  });

  test('typing replaces a selected value that has changed meanwhile', async () => {
    const { page, bench, level } = await openBench();
    await level.selectText();
    bench.level = 20;
    await soon(() => level.inputValue()).toBe('20');
    await page.keyboard.type('7\n');
    await soon(() => bench.level).toBe(7);
  });

  test('a failing getter shows in its row, until it works', async () => {
    const { page, bench } = await openBench();
    await shows(page, /cannot be read.*No power/);
    bench.powered = true;
    await shows(named(page, 'status', 'Sensor'), '7');
  });

  test('slots take arguments, and show results and errors', async () => {
    const { page, bench } = await openBench();
    await enter(named(page, 'spinbutton', 'first'), '5');
    await shows(named(page, 'form', 'Sum'), '105');
    await enter(named(page, 'spinbutton', 'second'), '1.5');
    await shows(named(page, 'form', 'Sum'), /Refused/);
    await enter(named(page, 'spinbutton', 'second'), '2');
    await shows(named(page, 'form', 'Sum'), /^7$/);
    await enter(named(page, 'textbox', 'word'), '3');
    await shows(page, 'text 3');
    await enter(named(page, 'spinbutton', 'count'), '3');
    await shows(page, 'number 3');
    await named(page, 'button', 'Jam').click();
    await shows(page.getByRole('alert'), 'It is jammed.');
    await named(named(page, 'group', 'Quick access'), 'button', 'Reset').click();
    await soon(() => bench.level).toBe(0);
  });

  test('a stream shows its items, and can be stopped', async () => {
    const { page, bench } = await openBench();
    await named(page, 'button', 'Follow').click();
    await soon(() => bench.ticks.observed).toBe(true);
    bench.ticks.next(4711);
    await shows(page, '4711');
    await named(page, 'button', 'Stop Follow').click();
    await soon(() => bench.ticks.observed).toBe(false);
  });

  test('two tabs stay in step, and list each other', async () => {
    const { page, url, level } = await openBench();
    const other = await open(url);
    await enter(level, '12');
    await soon(() => named(other, 'slider', 'Level').inputValue()).toBe('12');
    await named(other, 'button', 'Plot Level').click();
    await named(page, 'img', 'Plot of Level').locator('canvas').waitFor();
    await soon(() => named(page, 'region', 'Clients').getByText('name: Panel').count()).toBe(2);
    await named(page, 'button', 'Close Bench').click();
    await named(other, 'region', 'Bench').waitFor({ state: 'detached' });
    await named(named(other, 'navigation', 'Pages'), 'button', 'bench').click();
    await named(page, 'img', 'Plot of Level').waitFor();
  });

  test('search finds rows by tag, also on closed pages', async () => {
    const page = await open((await start({ plugins: [Bench, join(root, 'examples/plugins')] })).url);
    await named(page, 'button', 'Close Traffic light').click();
    await page.keyboard.press('/');
    await page.keyboard.type('queue');
    await named(page, 'slider', 'Waiting cars').waitFor();
    await named(page, 'region', 'Bench').waitFor({ state: 'hidden' });
    expect(await named(page, 'combobox', 'Phase').count()).toBe(0);
    await page.keyboard.type('s');
    await shows(page, 'Nothing matches');
  });

  test('the log shows signals as text, and stays bounded in a flood', async () => {
    const { page, bench } = await openBench();
    const log = named(page, 'log', 'Signals');
    await named(page, 'button', 'Plot Gain').click();
    for (let i = 1; i <= 30_000; i++) {
      bench.gain = i;
      if (i % 500 === 0) await nextTurn();
    }
    bench.rang.emit('<b>loud</b>');
    await shows(log, 'bench.rang(<b>loud</b>)');
    await shows(log, 'bench.gainChanged(30000)');
    expect(await log.locator('p').count()).toBe(200);
  });

  test('a lost connection keeps the values, disabled, until the emulator is back', async () => {
    const { page, emulator, port, level } = await openBench();
    await enter(level, '33');
    await shows(named(page, 'status', 'Doubled'), '66');
    await emulator.close();
    await shows(page.getByRole('alert'), 'Connection lost');
    expect([await level.inputValue(), await level.isDisabled()]).toEqual(['33', true]);
    const next = await start({ port, plugins: [Bench] });
    await enter(level, '34');
    await soon(() => next.emulator.object<Bench>('bench').level).toBe(34);
  });

  test('a panel that opens before the emulator answers waits for it', async () => {
    const { url } = await start();
    const page = await open('about:blank');
    let isUp = false;
    await page.routeWebSocket(/./, (socket) => void (isUp ? socket.connectToServer() : socket.close()));
    await page.goto(url);
    await shows(page, 'does not answer');
    isUp = true;
    await named(page, 'slider', 'Level').waitFor();
  });

  test('an object that closes fails only its own card', async () => {
    const { page, bench } = await openBench({ builtins: ['location'] });
    destroy(bench);
    await named(named(page, 'region', 'Bench'), 'button', 'Retry').waitFor();
    expect(await named(page, 'slider', 'Latitude').isEnabled()).toBe(true);
  });

  test('a token comes from the form or the address, and is kept for the tab', async () => {
    const { url } = await start({ token: 'a+b c' });
    const page = await open(url);
    await enter(page.getByLabel('Token'), 'wrong');
    await shows(page, 'That token was refused');
    await enter(page.getByLabel('Token'), 'a+b c');
    await shows(await run(page, 'bench.level'), /^50$/);

    const other = await open(`${url}/#token=a+b%20c`);
    await named(other, 'slider', 'Level').waitFor();
    expect(other.url()).toBe(`${url}/`);
    await other.reload();
    await named(other, 'slider', 'Level').waitFor();
  });

  test('a custom view drives its object', async () => {
    const page = await open((await start({ plugins: join(root, 'examples/plugins') })).url);
    await named(page, 'button', 'Amber').click();
    await soon(() => named(page, 'combobox', 'Phase').inputValue()).toBe('Amber');
  });

  test("problems and a view's error are shown, and a reloaded plugin's view is cleaned up", async () => {
    const plugins = pluginFolder({
      'broken/index.ts': '\nthrow new Error("No <b>fuse</b>.");',
      'lamp/index.ts': lampPlugin('Lamp'),
      'lamp/view.ts': `export default (element) => (element.append('drawn'), () => (document.title = 'cleaned'));`,
    });
    const page = await open((await start({ plugins, watch: true })).url);
    await shows(named(page, 'region', 'Problems'), 'No <b>fuse</b>.');
    await shows(named(page, 'region', 'Problems'), /broken.index\.ts:2/);
    await shows(page, 'drawn');
    writeFileSync(join(plugins, 'lamp/view.ts'), 'export default () => { throw new Error("No paint."); };');
    await shows(named(page, 'region', 'Lamp'), 'The view failed. No paint.');
    expect(await page.title()).toBe('cleaned');
    expect(await named(page, 'spinbutton', 'Watts').isEnabled()).toBe(true);
  });

  test.each([
    ['bench.level = 5;\nawait sleep(1);\nconsole.log("sum", await bench.sum(bench.level));', /^sum 105$/],
    ['location.latitude;', /^59.9139$/],
    ['bench.motor', /^PanelMotor \{ rpm: 0, owner: Bench/],
    ['\nnothing.here', /^Line 2: ReferenceError/],
    ['1;\n2;\nlet = = 3;\n4;', /^Line 3: SyntaxError/],
    ['1;\nbench.level = 500;', /^Line 2: .*from 0 to 100/],
    ['1;\n\nbench.even = 3;', /^Line 3: Bench.even/],
    ['1;\nawait bench.jam();', /^Line 2: .*It is jammed/],
  ])('the console runs %j', async (script, output) => {
    const { page } = await openBench({ builtins: ['location'] });
    await shows(named(await run(page, script), 'log', 'Output'), output);
  });

  test('Stop ends an endless loop that floods the console', async () => {
    const { page, emulator } = await openBench();
    const console = await run(page, 'for (let i = 0; ; i++) console.log("line", i);');
    await shows(console, /^line \d{5}/);
    await named(page, 'button', 'Stop').click();
    await shows(console, 'Stopped');
    await soon(() => emulator.server.clients().length).toBe(1);
    expect(await console.locator('p').count()).toBeLessThanOrEqual(300);
    await shows(await run(page, '6 * 7'), /^42$/);
  });

  test('a narrow window needs no sideways scrolling', async () => {
    const { page } = await openBench({ builtins: ['sensors', 'location'] });
    await page.setViewportSize({ width: 340, height: 700 });
    await soon(() => page.evaluate('document.documentElement.scrollWidth')).toBe(340);
  });
});
