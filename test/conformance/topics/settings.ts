import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { QSettings } from 'qmeta/emulator';
import { bytes } from '../notation.js';
import { NotUnderstood, topic } from '../topic.js';
import { toTyped, toVariant } from '../typed-values.js';

const CALLS = ['setValue', 'remove', 'beginGroup', 'endGroup', 'beginWriteArray', 'setArrayIndex', 'endArray'];

// Qt has no reports to compare ours with.
const open = (file: string) => new QSettings(file, { onProblem() {} });

function withFile<T>(use: (file: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'qmeta-'));
  try {
    return use(join(folder, 'settings.ini'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function read(file: string) {
  const opened = open(file);
  const values = Object.fromEntries(opened.allKeys().map((key) => [key, toTyped(opened.value(key))]));
  return { values, status: ['NoError', 'AccessError', 'FormatError'][opened.status()] };
}

export const settings = topic({
  'op=read hex values status': ({ hex, values, status }) =>
    withFile((file) => {
      writeFileSync(file, bytes.parse(hex));
      return { ours: read(file), qts: { values, status } };
    }),

  'op=write calls text values status': ({ calls, text, values, status }) =>
    withFile((file) => {
      const written = open(file);
      try {
        for (const [method, ...args] of calls) {
          if (!CALLS.includes(method)) throw new NotUnderstood(`there is no call ${method}`);
          if (method === 'setValue') written.setValue(args[0], toVariant(args[1]));
          else written[method](...args);
        }
      } finally {
        written.sync();
      }
      return { ours: { text: readFileSync(file, 'utf8'), ...read(file) }, qts: { text, values, status } };
    }),
});
