import { spawnSync } from 'node:child_process';
import { describe, test } from 'vitest';

/**
 * A suite that needs a system package. Without it the suite is skipped, loudly, and under CI=true it fails.
 * @param probe - A shell command that succeeds if the package is there.
 */
export function describeWith(name: string, { probe, install }: { probe: string; install: string }, suite: () => void) {
  if (spawnSync(probe, { shell: true }).status === 0) return describe(name, suite);
  const advice = `"${name}" needs a system package. On Debian: ${install}`;
  if (process.env.CI === 'true') {
    return test(name, () => {
      throw new Error(advice);
    });
  }
  process.stderr.write(`\n${'!'.repeat(80)}\nSKIPPED: ${advice}\n${'!'.repeat(80)}\n\n`);
  return describe.skip(name, suite);
}

export const CHROMIUM = { probe: 'chromium --version', install: 'apt-get install chromium' };

/** Debian puts it in a folder that only root's PATH has. */
export const NATS = { probe: 'PATH=$PATH:/usr/sbin nats-server --version', install: 'apt-get install nats-server' };

export const QT = {
  probe: 'pkg-config --exists Qt6Core Qt6Gui Qt6Network && g++ --version && cmake --version && make --version',
  install: 'apt-get install qt6-base-dev g++ cmake make pkg-config',
};

export const WEBCHANNEL = {
  probe: 'pkg-config --exists Qt6WebChannel Qt6WebSockets Qt5WebChannel Qt5WebSockets && cmake --version',
  install:
    'apt-get install qt6-webchannel-dev qt6-websockets-dev libqt5webchannel5-dev libqt5websockets5-dev cmake make g++ pkg-config',
};
