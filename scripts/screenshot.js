// Remakes docs/panel.png from the built package, with the Chromium that is on the PATH.
import { execSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { Emulator } from '../dist/emulator.js';

const SCRIPT = `for (let i = 0; i < 100; i++) {
  battery.currentFlow = Math.round(
    900 + 600 * Math.sin(i / 7));
  await sleep(100);
}
await trafficLight.next();
await battery.drain(12);
console.log('Level:', battery.level);`;

const emulator = new Emulator({ port: 0, plugins: 'examples/plugins' });
const { url } = await emulator.start();
const browser = await chromium.launch({ executablePath: execSync('command -v chromium', { encoding: 'utf8' }).trim() });
try {
  const page = await browser.newPage({ viewport: { width: 1340, height: 740 } });
  const button = (name) => page.getByRole('button', { name, exact: true });
  await page.goto(url);
  await button('Close Sensors').click();
  await button('Plot Current flow').click();
  const script = page.getByRole('textbox', { name: 'Script' });
  await script.fill(SCRIPT);
  await script.evaluate((box) => (box.rows = 8));
  await button('Run').click();
  await page.getByText('Finished').waitFor();
  await page.getByText('name: Panel console').waitFor({ state: 'detached' });
  await page.screenshot({ path: 'docs/panel.png' });
} finally {
  await browser.close();
  await emulator.close();
}
