import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PLUGIN_NAME_RULE } from '../../emulator/api/plugin.js';
import { entryIn } from '../../emulator/host/plugin-loader.js';
import { globalNameOf, labelOf } from '../../emulator/labels.js';
import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { print } from '../output.js';

function template(name: string): string {
  const capitalised = globalNameOf(name).replace(/^./, (first) => first.toUpperCase());
  // The file imports Signal, and the class should not shadow JavaScript's own classes.
  const className =
    capitalised === 'Signal' || capitalised in globalThis || /^_+$/.test(capitalised)
      ? `${capitalised}Plugin`
      : capitalised;
  return `import { Signal, property, signal, slot, t } from 'qmeta';
import { plugin } from 'qmeta/emulator';

@plugin({ name: '${name}', title: '${labelOf(name) || name}' })
export default class ${className} {
  @property(t.bool, { persist: true }) accessor on = false;
  @property(t.int, { min: 0, max: 100, unit: '%', persist: true }) accessor level = 50;
  @signal(t.bool) readonly toggled = new Signal<[on: boolean]>();

  @slot() toggle(): void {
    this.on = !this.on;
    this.toggled.emit(this.on);
  }
}
`;
}

export function scaffold(name: string, pluginsFolder: string): void {
  const [expected, isName] = PLUGIN_NAME_RULE;
  if (!isName(name))
    throw new QMetaError('INVALID_ARGUMENT', `${describeValue(name)} is no name for a plugin. Use ${expected}.`);
  const folder = join(pluginsFolder, name);
  const existing = entryIn(folder);
  if (existing !== undefined) throw new QMetaError('DUPLICATE_NAME', `${existing} is there already. Use another name.`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'index.ts'), template(name), { flag: 'wx' });
  const shown = /^[\w./-]+$/.test(pluginsFolder) ? pluginsFolder : `'${pluginsFolder.replaceAll("'", `'\\''`)}'`;
  print(
    `Made ${join(folder, 'index.ts')}. Run it with: qmeta emulator --watch${pluginsFolder === 'plugins' ? '' : ` --plugins ${shown}`}`,
  );
}
