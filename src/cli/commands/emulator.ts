import { existsSync } from 'node:fs';
import { Emulator } from '../../emulator/host/emulator.js';
import { describeProblem } from '../../emulator/host/problems.js';
import { serveNats } from '../../rpc/nats/index.js';
import { QMetaError } from '../../support/error.js';
import { describeUrl } from '../../transport/address.js';
import { splitBrokerUrl } from '../../transport/broker-url.js';
import { printError, exit, fail, print } from '../output.js';

interface Flags {
  plugins?: string[];
  settings: string | false;
  host: string;
  port?: number;
  token?: string;
  allowOrigin?: string[];
  allowHost?: string[];
  nats?: string;
  device?: string;
  watch?: boolean;
  builtins: boolean;
}

/** QMETA_NATS applies only together with --device, so that a whole lab can export it. */
function brokerUrl(given: string | undefined, device: string | undefined): string | undefined {
  if (given === undefined && device === undefined) return undefined;
  const url = given ?? process.env.QMETA_NATS;
  if (url !== undefined && splitBrokerUrl(url)?.device !== '') {
    const message = `--nats takes nats://host:port, not ${describeUrl(url)}. The device's name goes in --device.`;
    throw new QMetaError('INVALID_ARGUMENT', message);
  }
  if (url !== undefined && device !== undefined) return url;
  throw new QMetaError('INVALID_ARGUMENT', '--nats URL (or QMETA_NATS) and --device NAME go together.');
}

export async function runEmulator(flags: Flags): Promise<void> {
  const { plugins, settings, allowOrigin, allowHost, nats: given, device, ...rest } = flags;
  const nats = brokerUrl(given, device);
  const emulator = new Emulator({
    // One machine may run many devices, which are found by name.
    port: nats === undefined ? undefined : 0,
    ...rest,
    plugins: plugins ?? (existsSync('plugins') ? 'plugins' : []),
    settings: settings === false ? undefined : settings,
    allowedOrigins: allowOrigin,
    allowedHosts: allowHost,
    onProblem: (problem) => printError(describeProblem(problem)),
  });
  // So that a plugin's frame is still in the stack of an error from deep inside a library.
  Error.stackTraceLimit = 50;
  process.on('uncaughtException', (error) => emulator.reportUncaught(error));
  // Each signal is handled only once, so that a second signal ends a process that is stuck.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.once(signal, () => void emulator.close().then(() => exit(0), fail));
  const addresses: { url: string }[] = [await emulator.start()];
  try {
    if (nats !== undefined) addresses.push(await serveNats(emulator.server, nats, device!));
  } catch (error) {
    await emulator.close();
    throw error;
  }
  for (const { url } of addresses) print(url);
}
