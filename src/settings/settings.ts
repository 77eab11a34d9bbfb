import { resolve } from 'node:path';
import { QMetaError } from '../support/error.js';
import { checkOptions, FUNCTION } from '../support/options.js';
import { reportError, warn } from '../support/report.js';
import { brand } from '../support/shared.js';
import { t } from '../types/t.js';
import { checked } from '../types/values/value.js';
import { QVariant } from '../types/variant/variant.js';
import { canWrite } from './files.js';
import { normalizeKey } from './keys.js';
import { Status } from './settings-file.js';
import { SettingsStore } from './store.js';

/** Something wrong with a settings file. */
export interface SettingsProblem {
  /** The whole report. It starts with the file and the line. */
  message: string;
  file: string;
  /** Counted from 1. */
  line?: number;
}

export interface SettingsOptions {
  /** Called for each problem, also from within the constructor. By default a problem is a warning on the console. */
  onProblem?(this: void, problem: SettingsProblem): void;
}

/** An open group or array. */
interface Level {
  /** The prefix of its keys, without the array index. */
  readonly prefix: string;
  readonly isArray: boolean;
  /** Counted from 1, as in the file. */
  index?: number;
  /** For an array that is written without a given size, the highest index so far. */
  size?: number;
}

/** Values by key, kept in a file in Qt's INI format. Changes are saved automatically, about 200 ms after the first. */
export class QSettings {
  static {
    brand(this, 'QSettings');
  }

  /** Values of `status()`. */
  static readonly NoError = 0;
  static readonly AccessError = 1;
  static readonly FormatError = 2;

  private readonly store: SettingsStore;
  private readonly levels: Level[] = [];

  /** Reads the file, which need not exist. Without a name, the settings live in memory. */
  constructor(fileName?: string, options?: SettingsOptions) {
    const { onProblem = ({ message }: SettingsProblem) => warn(message) } = checkOptions<SettingsOptions>(
      'QSettings',
      options,
      { onProblem: FUNCTION },
      'INVALID_ARGUMENT',
    );
    if (fileName === '') {
      throw new QMetaError(
        'INVALID_ARGUMENT',
        'QSettings is given an empty file name. For settings in memory, give none.',
      );
    }
    const file = fileName === undefined ? '' : resolve(checked(t.string, fileName, "A QSettings' file name"));
    this.store = new SettingsStore(file, (text, line) => {
      try {
        onProblem(
          line === undefined
            ? { message: `${file}: ${text}`, file }
            : { message: `${file}:${line}: ${text}`, file, line },
        );
      } catch (error) {
        reportError(error);
      }
    });
  }

  /**
   * The stored value, or the default if there is none or it cannot be read.
   * As in Qt, numbers and booleans come from a file as strings, so convert them: `value('port').toInt()`.
   */
  value(key: string, defaultValue?: unknown): QVariant {
    return this.store.get(this.fullKey(key)) ?? QVariant.fromValue(defaultValue);
  }

  /** Takes a native value or a `QVariant`, and throws if it cannot be streamed. An unchanged value is not written. */
  setValue(key: string, value: unknown): void {
    const full = this.fullKey(key);
    if (full === this.prefix()) throw new QMetaError('INVALID_ARGUMENT', 'QSettings.setValue() is given an empty key.');
    this.store.set(full, QVariant.fromValue(value));
  }

  contains(key: string): boolean {
    return this.store.has(this.fullKey(key));
  }

  /** Removes the key and all keys below it. The empty key removes the current group. */
  remove(key: string): void {
    this.store.remove(normalizeKey(this.fullKey(key)));
  }

  /** Removes every key, whatever the current group. */
  clear(): void {
    this.store.remove('');
  }

  /** The keys of the current group and its subgroups, sorted. */
  allKeys(): string[] {
    return this.store.keys(this.prefix());
  }

  childKeys(): string[] {
    return this.allKeys().filter((key) => !key.includes('/'));
  }

  childGroups(): string[] {
    const nested = this.allKeys().filter((key) => key.includes('/'));
    return [...new Set(nested.map((key) => key.slice(0, key.indexOf('/'))))].sort();
  }

  /** Until `endGroup()`, keys are relative to this group. Groups nest. */
  beginGroup(prefix: string): void {
    this.begin(prefix, false);
  }

  endGroup(): void {
    this.current(false, 'endGroup');
    this.levels.pop();
  }

  group(): string {
    return this.prefix().slice(0, -1);
  }

  /** @returns The array's size. */
  beginReadArray(prefix: string): number {
    this.begin(prefix, true);
    return this.value('size').toInt() ?? 0;
  }

  /** Without a size, `endArray()` stores one that covers the highest index. Old entries past the size stay. */
  beginWriteArray(prefix: string, size = -1): void {
    const isOpen = checked(t.int, size, "An array's size") < 0;
    const level = this.begin(prefix, true);
    if (!isOpen) return this.setValue('size', size);
    level.size = 0;
    this.remove('size');
  }

  /** Counted from 0. */
  setArrayIndex(index: number): void {
    const level = this.current(true, 'setArrayIndex');
    level.index = Math.max(checked(t.int, index, "An array's index"), 0) + 1;
    if (level.size !== undefined) level.size = Math.max(level.size, level.index);
  }

  endArray(): void {
    const { prefix, size } = this.current(true, 'endArray');
    this.levels.pop();
    if (size !== undefined) this.store.set(`${prefix}size`, new QVariant(size));
  }

  /** Ends every open group and array. @internal */
  leaveAllGroups(): void {
    while (this.levels.length > 0) {
      if (this.levels.at(-1)!.isArray) this.endArray();
      else this.endGroup();
    }
  }

  /** The absolute path; empty for settings in memory. */
  fileName(): string {
    return this.store.path;
  }

  isWritable(): boolean {
    return this.store.file === undefined || canWrite(this.store.path);
  }

  /** As in Qt, the first error that was met. */
  status(): 0 | 1 | 2 {
    return this.store.file?.status ?? Status.NoError;
  }

  /** Writes the changes now, and reads other writers' changes from the file. A failure is reported, not thrown. */
  sync(): void {
    this.store.sync();
  }

  /**
   * Copies the file, as it is on disk, to `<file>.<number>.bak`. An earlier backup with the same content is reused.
   * @returns The backup's path; `undefined` if there is no file, or on a failure, which is reported.
   */
  backUp(): string | undefined {
    return this.store.backUp();
  }

  private prefix(): string {
    const { prefix = '', index } = this.levels.at(-1) ?? {};
    return index === undefined ? prefix : `${prefix}${index}/`;
  }

  private fullKey(key: string): string {
    return this.prefix() + normalizeKey(checked(t.string, key, 'A settings key'));
  }

  private begin(name: string, isArray: boolean): Level {
    const group = normalizeKey(this.fullKey(name));
    const level = { prefix: group === '' ? '' : `${group}/`, isArray };
    this.levels.push(level);
    return level;
  }

  private current(isArray: boolean, caller: string): Level {
    const level = this.levels.at(-1);
    if (level?.isArray === isArray) return level;
    const opener = isArray ? 'beginReadArray() or beginWriteArray()' : 'beginGroup()';
    const needed = level === undefined ? opener : isArray ? 'endGroup()' : 'endArray()';
    throw new QMetaError('INVALID_ARGUMENT', `QSettings.${caller}() needs ${needed} first.`);
  }
}
