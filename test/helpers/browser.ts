import { buildSync } from 'esbuild';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { chromium, type Browser } from 'playwright-core';
import { beforeAll } from 'vitest';
import { root } from './paths.js';
import { ALLOW_GENERATION } from './processes.js';

/** Debian's Chromium, for the tests of one suite. Playwright needs `new Function`, so it has a process of its own. */
export function useBrowser(): () => Browser {
  let browser: Browser;
  beforeAll(async () => {
    const driver = fork(new URL('browser-server.js', import.meta.url), { execArgv: [ALLOW_GENERATION] });
    const exited = once(driver, 'exit');
    const [endpoint] = await Promise.race([once(driver, 'message'), exited]);
    if (typeof endpoint !== 'string') throw new Error('Chromium did not start.');
    browser = await chromium.connect(endpoint);
    return async () => {
      await browser.close();
      driver.disconnect();
      await exited;
    };
  });
  return () => browser;
}

/** A script for a page, made from the built package with no stand-ins for Node. Its exports become `globalThis.app`. */
export function bundleForBrowser(contents: string): string {
  const options = { bundle: true, write: false, platform: 'browser', target: 'es2022', globalName: 'app' } as const;
  return buildSync({ ...options, tsconfigRaw: {}, stdin: { contents, loader: 'ts', resolveDir: root } }).outputFiles[0]
    .text;
}
