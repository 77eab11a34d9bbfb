// The packed package without its optional peer, and then with it.
import { buildSync } from 'esbuild';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { tarball } from '../helpers/paths.js';
import { run, startUntilFirstLine } from '../helpers/processes.js';
import { describeNats, useBroker } from '../nats/brokers.js';
import { install, samplesIn, temporaryFolder, tool, withTsx } from './project.js';

const [project, elsewhere] = [temporaryFolder(), temporaryFolder()];
const node = (...args: string[]) => run(project, process.execPath, ...args);

function bundle(contents: string, options) {
  const stdin = { contents, resolveDir: project };
  const { outputFiles, warnings } = buildSync({ bundle: true, write: false, stdin, ...options });
  expect(warnings).toEqual([]);
  return outputFiles[0].text;
}

describeNats('the package and NATS', () => {
  const broker = useBroker();

  /** How reaching a device that nobody offers fails from ESM, from CommonJS and from a bundle. */
  function failures() {
    const use = `acquire('${broker.url}/none/battery').catch(({ code, message }) => console.log(code, message))`;
    const [esm, cjs] = [`import { acquire } from 'qmeta/rpc'; ${use}`, `require('qmeta/rpc').${use}`];
    writeFileSync(join(elsewhere, 'app.cjs'), bundle(esm, { platform: 'node' }));
    return Promise.all([
      node('--input-type=module', '-e', esm),
      node('--input-type=commonjs', '-e', cjs),
      node(join(elsewhere, 'app.cjs')),
    ]);
  }

  describe('without the peer', () => {
    beforeAll(() => install(project, tarball));

    test('it is not installed, and a nats: URL says what to install', async () => {
      expect(existsSync(join(project, 'node_modules/@nats-io'))).toBe(false);
      const advice = expect.stringMatching(/^NOT_SUPPORTED .* npm install @nats-io\/transport-node/);
      expect(await failures()).toEqual([advice, advice, advice]);
      const serve = `require('qmeta/nats').serveNats(new (require('qmeta/rpc').QSimulatorServer)(), '${broker.url}', 'x', { wait: true })
        .catch(({ code, message }) => console.log(code, message))`;
      expect(await node('--input-type=commonjs', '-e', serve)).toEqual(advice);
    });

    test("a browser's bundle does not mention it, and refuses the URL", async () => {
      const code = `import { acquire } from 'qmeta/rpc'; acquire('${broker.url}/a/b').catch(({ code }) => console.log(code))`;
      const text = bundle(code, { platform: 'browser' });
      expect(text).not.toContain('@nats-io');
      writeFileSync(join(elsewhere, 'page.cjs'), text);
      expect(await node(join(elsewhere, 'page.cjs'))).toBe('NOT_SUPPORTED\n');
    });
  });

  describe('with the peer', () => {
    const samples = samplesIn('docs/nats.md');

    beforeAll(async () => {
      await install(project, tarball, '@nats-io/transport-node@3.3', '@types/node@20');
      for (const { file, code } of [...samples, samplesIn('README.md')[0]])
        writeFileSync(join(project, file), code.replaceAll(':4222', `:${broker.port}`));
    });

    test('ESM, CommonJS and a bundle all reach the broker', async () => {
      expect(await failures()).toEqual(Array(3).fill(expect.stringContaining('No server offers the device')));
    });

    test('the samples compile and run', async () => {
      const [device, ...clients] = samples;
      expect(await startUntilFirstLine(project, process.execPath, ...withTsx, device.file)).toBe(`${broker.url}/rig-1`);
      for (const { file, output } of clients) expect(await node(...withTsx, file)).toBe(output);
      const flags = ['--noEmit', '--strict', '--skipLibCheck', '--target', 'es2022', '--module', 'nodenext'];
      expect(await run(project, tool('tsc'), ...flags, ...samples.map(({ file }) => file))).toBe('');
    });
  });
});
