// Drives Chromium for the parent process, and ends with it.
import { execSync } from 'node:child_process';
import { chromium } from 'playwright-core';

const executablePath = execSync('command -v chromium', { encoding: 'utf8' }).trim();
const launching = chromium.launchServer({ executablePath, host: '127.0.0.1' });
process.once('disconnect', async () => (await launching).close());
process.send((await launching).wsEndpoint());
