import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { Battery } from '../behaviour/fixtures.js';
import { bundleForBrowser, useBrowser } from '../helpers/browser.js';
import { CHROMIUM, describeWith } from '../helpers/system.js';
import { startServer } from './helpers.js';
import { Lab } from './lab.js';

const PAGE = "export * from 'qmeta/rpc'; export { observe, defineQObject, t } from 'qmeta';";

const WORKER = `import { QObject, property, slot, t } from 'qmeta';
  import { QSimulatorServer } from 'qmeta/rpc';
  @QObject class Sum {
    @property(t.int) accessor total = 0;
    @slot(t.int, { returns: t.int }) add(n: number) { return (this.total += n); }
  }
  const server = new QSimulatorServer();
  server.publish('sum', new Sum());
  setTimeout(() => server.servePort(self), 200);`;

describeWith('in Chromium', CHROMIUM, () => {
  const browser = useBrowser();

  /** A page that a qmeta server has served, under a policy that forbids generated code. */
  async function openPage() {
    const files = {
      '/': '<script src="/app.js"></script>',
      '/app.js': bundleForBrowser(PAGE),
      '/worker.js': bundleForBrowser(WORKER),
    };
    const http = createServer(({ url }, response) => {
      const type = url === '/' ? 'text/html' : 'text/javascript';
      response.writeHead(200, { 'Content-Type': type, 'Content-Security-Policy': "script-src 'self'" }).end(files[url]);
    });
    const started = await startServer({}, { http });
    const page = await browser().newPage();
    onTestFinished(() => page.close());
    await page.goto(`http://127.0.0.1:${started.port}/`);
    return { page, ...started };
  }

  test('a page has replicas, streams, references and calls both ways, and reconnects', async () => {
    const { page, server, links, port } = await openPage();
    const lab = new Lab();
    server.publish('lab', lab);
    const results = await page.evaluate(async (port) => {
      const { acquire, defineQObject, observe, stateOf, t, QSimulatorConnection } = globalThis.app;
      const lab = await acquire(`${location.origin}/lab`);
      globalThis.log = [];
      for (const stream of [stateOf(lab), observe(lab, 'value')]) stream.subscribe((one) => globalThis.log.push(one));
      const items = [];
      for await (const item of lab.count(3)) items.push(item);
      const worker = await new QSimulatorConnection('lab', '1').connectToHost('127.0.0.1', port);
      class Echo {
        echo(text) {
          return `${text} in a page`;
        }
      }
      worker.addReceiver(new (defineQObject(Echo, { slots: { echo: t.string } }))());
      const big = await lab.echo(new Uint8Array(5e6));
      const tcp = await acquire('tcp://127.0.0.1/lab').catch(({ code }) => code);
      return [items, await (await lab.make()).drain(1), (await worker.call('whoAmI'))[1], big.length, tcp];
    }, port);
    expect(results).toEqual([[0, 1, 2], 79, 'called back in a page', 5e6, 'NOT_SUPPORTED']);
    links[0].cut();
    lab.value = 7;
    await expect
      .poll(() => page.evaluate(() => globalThis.log), { timeout: 10_000 })
      .toEqual(['valid', 0, 'stale', 7, 'valid']);
  });

  test('a Web Worker serves its page, although it starts late', async () => {
    const { page } = await openPage();
    const results = await page.evaluate(async () => {
      const { acquire, portTransport, reasonOf, stateOf } = globalThis.app;
      const worker = new Worker('/worker.js');
      const sum = await acquire('sum', { transport: portTransport(worker), heartbeat: 200 });
      const totals = [await sum.add(2), await sum.add(3), sum.total];
      worker.terminate();
      await new Promise((complete) => stateOf(sum).subscribe({ complete }));
      return [totals, reasonOf(sum).name];
    });
    expect(results).toEqual([[2, 5, 5], 'QMetaError']);
  });

  test('a page from elsewhere is kept out unless its origin is allowed', async () => {
    const { page, port } = await openPage();
    const outcomes = [];
    for (const allowedOrigins of [[], [`http://127.0.0.1:${port}`]]) {
      const { server, webSocketUrl } = await startServer({}, { allowedOrigins });
      server.publish('battery', new Battery());
      const reach = (url) =>
        globalThis.app.acquire(url).then(
          ({ level }) => level,
          ({ code }) => code,
        );
      outcomes.push(await page.evaluate(reach, `${webSocketUrl}/battery`));
    }
    expect(outcomes).toEqual(['CONNECTION_FAILED', 80]);
  });
});
