// The values as the program sees them: the file's values, overlaid with the changes that are not yet written.
import { describeValue } from '../support/values.js';
import { QVariant } from '../types/variant/variant.js';
import { cancelSave, isExiting, saveLater, saveNow, watchForExit } from './autosave.js';
import { areSameItems, type Items } from './ini-document.js';
import { decodeValue, encodeValue } from './ini-values.js';
import { KeyTree } from './keys.js';
import { SettingsFile, type Report } from './settings-file.js';

const SAVE_DELAY_MS = 200;
const RETRY_DELAY_MS = 1000;

interface Stored {
  readonly items: Items;
  /** The variant that was set. A value from the file is decoded on each use, as its type may be registered late. */
  readonly value?: QVariant;
  isReported?: boolean;
}

export class SettingsStore {
  readonly file: SettingsFile | undefined;
  private values = new KeyTree<Stored>();
  /** The dirty keys. Only values that differ from the file are here, so restoring a value leaves nothing to write. */
  private readonly changes = new Map<string, Items | undefined>();
  private readonly unreported: Parameters<Report>[] = [];

  /** @param path - Absolute, or empty for settings in memory. */
  constructor(
    readonly path: string,
    private readonly report: Report,
  ) {
    if (path === '') return;
    this.file = new SettingsFile(path, (...problem) => this.unreported.push(problem));
    watchForExit();
    // As in Qt, a new object sees the changes of the other QSettings objects in this process.
    saveNow(path);
    this.sync();
  }

  has(key: string): boolean {
    return this.values.get(this.storedKey(key)) !== undefined;
  }

  /** `undefined` if the key is missing, or its value cannot be decoded. */
  get(key: string): QVariant | undefined {
    const stored = this.values.get(this.storedKey(key));
    if (stored === undefined) return undefined;
    if (stored.value !== undefined) return new QVariant(stored.value);
    const { value, problem } = decodeValue(stored.items);
    if (problem !== undefined && !stored.isReported) {
      stored.isReported = true;
      this.report(`The value of ${describeValue(key)} cannot be read properly. ${problem}`);
    }
    return value;
  }

  set(key: string, value: QVariant): void {
    this.change(this.storedKey(key), { items: encodeValue(value), value });
    this.schedule();
  }

  keys(prefix: string): string[] {
    return [...this.values.keys(this.storedKey(prefix))].sort();
  }

  /** Removes a key and the group of that name. The empty key stands for everything. */
  remove(key: string): void {
    const prefix = key === '' ? '' : this.storedKey(`${key}/`);
    for (const rest of this.keys(prefix)) this.change(prefix + rest, undefined);
    this.change(this.storedKey(key), undefined);
    this.schedule();
  }

  sync(): void {
    if (this.file === undefined) return;
    cancelSave(this);
    const { document } = this.file;
    if (this.file.sync(this.changes)) this.changes.clear();
    else if (this.changes.size > 0) saveLater(this, RETRY_DELAY_MS);
    if (this.file.document !== document) this.reload(this.file);
    this.deliverProblems();
  }

  backUp(): string | undefined {
    const backup = this.file?.backUp();
    this.deliverProblems();
    return backup;
  }

  /** Qt writes the group `general`, in any case, as `General`. Its keys must still be found afterwards. */
  private storedKey(key: string): string {
    const [prefix] = /^general\//i.exec(key) ?? [];
    if (prefix === undefined || !this.values.keys(prefix).next().done) return key;
    return `General/${key.slice(prefix.length)}`;
  }

  private change(key: string, stored: Stored | undefined): void {
    if (stored === undefined) this.values.delete(key);
    else this.values.set(key, stored);
    if (this.file === undefined) return;
    if (areSameItems(stored?.items, this.file.itemsOf(key))) this.changes.delete(key);
    else this.changes.set(key, stored?.items);
  }

  private schedule(): void {
    if (this.changes.size === 0) cancelSave(this);
    else if (isExiting()) this.sync();
    else saveLater(this, SAVE_DELAY_MS);
  }

  private reload({ document }: SettingsFile): void {
    const before = this.values;
    this.values = new KeyTree();
    const take = (key: string, items: Items | undefined): void => {
      const known = before.get(key);
      if (items === undefined) this.values.delete(key);
      else this.values.set(key, known !== undefined && areSameItems(known.items, items) ? known : { items });
    };
    for (const [key, { entry }] of document.entries) take(key, entry.items);
    for (const [key, items] of this.changes) take(key, items);
  }

  /** Call only once the file is unlocked and the values are consistent, as a handler may use the settings. */
  private deliverProblems(): void {
    for (const problem of this.unreported.splice(0)) this.report(...problem);
  }
}
