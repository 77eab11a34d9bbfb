// Makes a release's folder of fixtures, from a checkout of that release in which `npm run build` has been run:
//
//   npx tsx --tsconfig test/tsconfig.json test/compatibility/record.ts <checkout> <name of the release>
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { register } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { listCommands } from './api/commands.js';
import { entryPointOf, readReports, shorten } from './api/declarations.js';
import { releasesFolder } from './releases.js';

const [checkout, name] = process.argv.slice(2);
if (name === undefined) throw new Error('Give a built checkout, and a name for the release.');
const folder = join(releasesFolder, name);
if (existsSync(folder)) throw new Error(`${name} is recorded already, and what a release wrote does not change.`);

// From here on, `qmeta` is the checkout's build. So what imports it is loaded with `import()`.
const { exports } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
const urls = Object.entries(exports)
  .filter(([, conditions]) => conditions.import !== undefined)
  .map(([path, { import: files }]) => [
    `qmeta${path.slice(1)}`,
    pathToFileURL(resolve(checkout, files.node ?? files.default)),
  ]);
const hook = `const urls = new Map(${JSON.stringify(urls)});
  export const resolve = (specifier, context, next) => next(urls.get(specifier) ?? specifier, context);`;
register(`data:text/javascript,${encodeURIComponent(hook)}`);

const { setErrorHandler } = await import('qmeta');
const { conversations } = await import('./conversations/index.js');
const { play } = await import('./conversations/transcript.js');
const { streamFormats, streamedHex, streamedValues } = await import('./storage/values.js');
const { emulatorValues, settingsValues, writeEmulatorSettings, writeSettings } = await import('./storage/settings.js');

function write(file: string, content: string | object): void {
  mkdirSync(dirname(join(folder, file)), { recursive: true });
  writeFileSync(join(folder, file), typeof content === 'string' ? content : `${JSON.stringify(content, null, 2)}\n`);
}

const exportedValues = {};
for (const [report, code] of Object.entries(shorten(readReports(checkout)))) {
  write(`api/${report}.txt`, code);
  exportedValues[report] = Object.keys(await import(entryPointOf(report))).join(' ');
}
write('exports.json', exportedValues);
write('commands.txt', `${listCommands(checkout).join('\n')}\n`);

for (const format of Object.keys(streamFormats)) {
  const values = Object.keys(streamedValues).map((value) => [value, streamedHex(format, value)]);
  write(`streams/${format}.json`, Object.fromEntries(values));
}

write('settings/keys.json', {
  values: Object.keys(settingsValues),
  emulator: Object.entries(emulatorValues).flatMap(([plugin, values]) =>
    Object.keys(values).map((key) => `${plugin}/${key}`),
  ),
});
writeSettings(join(folder, 'settings/values.ini'));
await writeEmulatorSettings(join(folder, 'settings/emulator.ini'));

// The clock is real here. If a stall lets a timer fire in the wrong step, the replay fails, and you record again.
setErrorHandler((error) => console.warn(String(error)));
for (const [title, conversation] of Object.entries(conversations)) {
  const steps = [];
  for await (const step of play(conversation, sleep)) steps.push(step);
  write(`conversations/${title}.txt`, `${steps.join('\n\n')}\n`);
}
