import { buildSync } from 'esbuild';
import { execSync } from 'node:child_process';
import { chromium, type Browser } from 'playwright-core';
import { afterAll, beforeAll } from 'vitest';
import { root } from './paths.js';

/** Debian's Chromium, for the tests of one suite. */
export function useBrowser(): () => Browser {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: execSync('command -v chromium', { encoding: 'utf8' }).trim() });
  });
  afterAll(() => browser?.close());
  return () => browser;
}

/** A script for a page, made from the built package with no stand-ins for Node. Its exports become `globalThis.app`. */
export function bundleForBrowser(contents: string): string {
  const options = { bundle: true, write: false, platform: 'browser', target: 'es2022', globalName: 'app' } as const;
  return buildSync({ ...options, tsconfigRaw: {}, stdin: { contents, loader: 'ts', resolveDir: root } }).outputFiles[0]
    .text;
}
