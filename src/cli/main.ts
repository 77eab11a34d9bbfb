#!/usr/bin/env node
// The `qmeta` command.
import { readFileSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import { packageFile } from '../emulator/package-files.js';
import { DEFAULT_PORT } from '../transport/address.js';
import { call } from './commands/call.js';
import { inspect } from './commands/inspect.js';
import { get, set, watch } from './commands/values.js';
import { exit, fail } from './output.js';
import { Target, type TargetOptions } from './target.js';

const DEFAULT_SETTINGS = 'qmeta-emulator.ini';

function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Use a whole number from ${min} to ${max}.`);
  };
}

const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string };

const program = new Command('qmeta')
  .description('Runs the device emulator, and talks to any qmeta server or Qt WebChannel host.')
  .version(version)
  .configureOutput({
    outputError: (text, write) =>
      write(
        `qmeta: ${text
          .replace(/^error: /, '')
          .trim()
          .replace(/\n/g, ' ')}\n`,
      ),
  })
  .addHelpText(
    'after',
    `
Examples:
  qmeta new thermostat              make plugins/thermostat/index.ts
  qmeta emulator --watch            run it, with a control panel
  qmeta inspect battery             see what an object has
  qmeta set battery.level 5
  qmeta call battery.plug usb
  qmeta watch battery.currentFlow`,
  );

// The emulator's code, and the compiler with it, is loaded only by the commands that need it.
program
  .command('emulator')
  .description('run plugins, and print the address of their control panel')
  .option(
    '--plugins <dir>',
    'a folder with <name>/index.ts or .js; can be repeated (default: plugins, if it is there)',
    repeatable,
  )
  .option('--settings <file>', 'the INI file to keep settings in', DEFAULT_SETTINGS)
  .option('--no-settings', 'keep no settings')
  .option('--host <host>', 'the address to listen on; any but loopback needs --token', '127.0.0.1')
  .option(
    '--port <port>',
    `the port to listen on; 0 picks a free one (default: ${DEFAULT_PORT}, with --nats 0)`,
    wholeNumber(0, 65535),
  )
  .addOption(new Option('--token <token>', 'a secret that every client must present').env('QMETA_TOKEN'))
  .option(
    '--allow-origin <origin>',
    'let pages from there connect, such as http://localhost:5173; can be repeated',
    repeatable,
  )
  .option('--allow-host <name>', 'answer to this host name too; can be repeated', repeatable)
  .option('--nats <url>', 'serve through this NATS broker too, as in nats://host:4222 (with --device, env: QMETA_NATS)')
  .option('--device <name>', 'the name to have on the broker')
  .option('--watch', 'load a plugin again when its files change, and keep its values')
  .option('--no-builtins', 'leave out battery, sensors and location')
  .action(async (options) => (await import('./commands/emulator.js')).runEmulator(options as never));

program
  .command('new')
  .description('make a plugin to start from')
  .argument('<name>', 'its name, such as thermostat')
  .option('--plugins <dir>', 'the folder to make it in', 'plugins')
  .action(async (name: string, { plugins }: { plugins: string }) =>
    (await import('./commands/new.js')).scaffold(name, plugins),
  );

/** A command that talks to a server. */
function client<Args extends unknown[]>(
  usage: string,
  description: string,
  run: (target: Target, ...args: Args) => Promise<void>,
): Command {
  return program
    .command(usage)
    .description(description)
    .addOption(
      new Option('--url <url>', "the server's: http, ws, tcp, tls, unix, or nats://host:port/device")
        .env('QMETA_URL')
        .default(`http://127.0.0.1:${DEFAULT_PORT}`),
    )
    .addOption(new Option('--token <token>', "the server's secret").env('QMETA_TOKEN'))
    .option('--json', 'print JSON, one value a line')
    .option('--timeout <ms>', 'how long a call may take', wholeNumber(1, 2 ** 31 - 1), 30_000)
    .action(async function (this: Command) {
      const target = new Target(this.opts<TargetOptions>());
      await run(target, ...(this.processedArgs as Args));
      await target.close();
      exit(0);
    });
}

const TYPED_VALUES = `
A value is read by its declared type: 5, true, an enum's name, flags as Read|Write, a date as 2030-01-31T12:00Z, and JSON
for a list or a structure. Put -- before one that starts with a dash and is no number.`;

client('inspect [name]', "list a server's objects and services, with their members, or a broker's devices", inspect);
client('get <path>', 'print a property, as in battery.level, or all of an object', get);
client('set <path> <value>', 'assign a property, and print the value that it settles on', set).addHelpText(
  'after',
  TYPED_VALUES,
);
client(
  'call <path> [args...]',
  'call a slot, as in battery.drain 5, and print its result or its stream',
  call,
).addHelpText('after', TYPED_VALUES);
client('watch <path>', "print a property's changes, a signal's emits, or all of an object's, until interrupted", watch);
client(
  'script <file>',
  'run a TypeScript or JavaScript file, with each script interface as a global',
  async (target, file: string) => (await import('./commands/script.js')).runScript(target, file),
);

client(
  'types [file]',
  "write TypeScript declarations for a server's objects, to a file or the standard output",
  async (target, file?: string) => (await import('./commands/types.js')).types(target, file),
);

// EPIPE means that a reader such as `head` has closed the pipe, which is not an error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => (error.code === 'EPIPE' ? process.exit(0) : fail(error)));

program.parseAsync().catch(fail);
