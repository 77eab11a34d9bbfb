// One settings file: its last known content, its problems, and the rules for when to back it up.
import { messageOf } from '../support/error.js';
import { describeValue } from '../support/values.js';
import { backUpFile, followLinks, readFile, replaceFile } from './files.js';
import { areSameItems, type IniDocument, type Items } from './ini-document.js';
import { readIni } from './ini-reader.js';
import { decodeValue } from './ini-values.js';
import { writeIni, type Changes } from './ini-writer.js';
import { withLock } from './lock.js';

const MAX_LINES_REPORTED = 20;

export const Status = { NoError: 0, AccessError: 1, FormatError: 2 } as const;

export type Report = (message: string, line?: number) => void;

function suspectLines({ sections }: IniDocument): string[] {
  return sections.flatMap(({ lines }) => lines.filter((line) => line.isSuspect).map((line) => line.text));
}

export class SettingsFile {
  document = readIni('');
  /** As in Qt, only the first error is recorded. */
  status: 0 | 1 | 2 = Status.NoError;
  /** `undefined` until the file has been read. */
  private content: string | undefined;
  /** The next write may replace values that the program has not seen, or could not back up. */
  private needsBackup = false;
  /** Whether the suspect lines are known to be in a backup. */
  private hasSuspectsBackup = false;
  private hasReportedFailure = false;
  private lastBackup: string | undefined;

  constructor(
    readonly path: string,
    private readonly report: Report,
  ) {}

  itemsOf(key: string): Items | undefined {
    return this.document.entries.get(key)?.entry.items;
  }

  /**
   * Reads the file, and applies the changes to its current content.
   * @returns Whether that succeeded. It never throws.
   */
  sync(changes: Changes): boolean {
    let verb = 'read';
    try {
      this.read();
      verb = 'written';
      if (changes.size > 0) {
        const target = followLinks(this.path);
        withLock(target, () => this.write(target, changes));
      }
      this.hasReportedFailure = false;
      return true;
    } catch (error) {
      this.status ||= Status.AccessError;
      this.needsBackup ||= this.content === undefined;
      if (!this.hasReportedFailure) {
        this.report(`The file cannot be ${verb}, so changes wait in memory until it can. ${messageOf(error)}`);
      }
      this.hasReportedFailure = true;
      return false;
    }
  }

  backUp(): string | undefined {
    try {
      const content = readFile(this.path);
      return content === undefined ? undefined : backUpFile(this.path, content);
    } catch (error) {
      if (!this.needsBackup)
        this.report(`The file cannot be backed up, and stays as it is until it can. ${messageOf(error)}`);
      this.needsBackup = true;
      return undefined;
    }
  }

  private read(): string {
    const content = readFile(this.path) ?? '';
    if (content === this.content) return content;
    const known = new Set(this.document.problems.map(({ message }) => message));
    [this.content, this.document, this.hasSuspectsBackup] = [content, readIni(content), false];
    if (this.document.hasFormatError) this.status ||= Status.FormatError;
    const problems = this.document.problems.filter(({ message }) => !known.has(message));
    for (const { message, line } of problems.slice(0, MAX_LINES_REPORTED)) this.report(message, line);
    const [next, more] = [problems[MAX_LINES_REPORTED], problems.length - MAX_LINES_REPORTED];
    if (next !== undefined) this.report(`Problems from this line on are not listed: ${more} more.`, next.line);
    return content;
  }

  private write(target: string, wanted: Changes): void {
    // Read again: another writer may have changed the file before we got the lock.
    const old = this.read();
    const changes = new Map([...wanted].filter(([key, items]) => !areSameItems(items, this.itemsOf(key))));
    if (changes.size === 0) return;
    if (old !== '') this.backUpIfNeeded(old, changes);
    const content = writeIni(this.document, changes);
    replaceFile(target, content);
    [this.content, this.document, this.needsBackup] = [content, readIni(content), false];
  }

  /** Backs the file up if writing these changes could lose data. If that throws, the file is not written. */
  private backUpIfNeeded(content: string, changes: Changes): void {
    const misread = [...changes.keys()].find((key) => this.isMisread(key));
    if (this.document.isDamaged || this.needsBackup || misread !== undefined) {
      const backup = backUpFile(this.path, content);
      const subject = misread === undefined ? 'The file as it was' : `The old value of ${describeValue(misread)}`;
      if (backup !== this.lastBackup) this.report(`${subject} is kept in ${backup}.`);
      this.lastBackup = backup;
    } else if (!this.hasSuspectsBackup && this.document.problems.length > 0) {
      // These lines stay in the file, so a new backup on every run would pile up.
      const suspects = suspectLines(this.document);
      backUpFile(this.path, content, (earlier) => {
        const kept = new Set(suspectLines(readIni(earlier)));
        return suspects.every((line) => kept.has(line));
      });
    }
    this.hasSuspectsBackup = true;
  }

  private isMisread(key: string): boolean {
    const line = this.document.entries.get(key);
    return line !== undefined && (line.isSuspect === true || decodeValue(line.entry.items).problem !== undefined);
  }
}
