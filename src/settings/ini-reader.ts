// Parses an INI file as Qt does, and also records the problems that Qt silently ignores.
import { describeValue } from '../support/values.js';
import { decodeText, isUtf8, normalizeEncoding } from './encoding.js';
import type { Entry, IniDocument, Line, Section } from './ini-document.js';
import { escapeKey, escapeValue, trimBlanksAtEnd, unescapeKey, unescapeValue } from './ini-escapes.js';
import { normalizeKey } from './keys.js';

const LINE_END = /\r\n?|\n/;
const LATER_KEY_OR_HEADER = /[\r\n][ \t]*(?:\[|[\w%\\/.-]+[ \t]*=)/;

/** A line up to its comment. An open quote or a trailing backslash continues it on the next line. */
interface Statement {
  readonly end: number;
  /** Where the first `=` outside quotes is, or -1. */
  readonly equalsAt: number;
  readonly hasOpenQuote: boolean;
}

function endOfLine(file: string, at: number): number {
  while (at < file.length && file[at] !== '\n' && file[at] !== '\r') at++;
  return at;
}

function scanStatement(file: string, start: number, quotesSpanLines = true): Statement {
  let [end, equalsAt, hasOpenQuote] = [start, -1, false];
  for (; end < file.length; end++) {
    const char = file[end];
    if (char === '\\') end += /^(?:\r\n|\n\r)/.test(file.slice(end + 1, end + 3)) ? 2 : 1;
    else if (char === '"') hasOpenQuote = !hasOpenQuote;
    else if ((char === '\n' || char === '\r') && !(hasOpenQuote && quotesSpanLines)) break;
    else if (hasOpenQuote) continue;
    else if (char === ';') break;
    else if (char === '=' && equalsAt < 0) equalsAt = end - start;
  }
  return { end: Math.min(end, file.length), equalsAt, hasOpenQuote };
}

function prefixOf(name: string): string {
  if (/^general$/i.test(name)) return '';
  return `${/^%general$/i.test(name) ? name.slice(1) : unescapeKey(name)}/`;
}

const quoted = (bytes: string): string => describeValue(decodeText(bytes).trim());

class IniReader implements IniDocument {
  readonly sections: Section[] = [{ prefix: '', lines: [] }];
  readonly entries = new Map<string, Line & { entry: Entry }>();
  readonly problems: { line: number; message: string }[] = [];
  readonly lineEnd: string;
  isDamaged = false;
  hasFormatError = false;
  private lineNumber = 1;

  constructor(file: string) {
    this.lineEnd = LINE_END.exec(file)?.[0] === '\r\n' ? '\r\n' : '\n';
    for (let start = 0; start < file.length;) {
      const end = this.readLine(file, start);
      this.lineNumber += file.slice(start, end).split(LINE_END).length;
      start = end + (file.startsWith('\r\n', end) ? 2 : 1);
    }
  }

  private get section(): Section {
    return this.sections.at(-1)!;
  }

  /** @returns Where the line ends. */
  private readLine(file: string, start: number): number {
    const whole = scanStatement(file, start);
    const cut = whole.hasOpenQuote ? scanStatement(file, start, false) : whole;
    // After an unclosed quote, Qt reads the rest of the file into the value and loses the later keys. We stop here.
    const isRunaway = /\S/.test(file.slice(cut.end, whole.end));
    const statement = isRunaway ? cut : whole;
    this.hasFormatError ||= isRunaway;
    const end = endOfLine(file, statement.end);
    const [text, comment] = [file.slice(start, statement.end), file.slice(statement.end, end)];

    if ((text + comment).includes('\0')) this.addDamage('This line holds bytes that are not text, and is ignored.');
    else if (/^[ \t]*$/.test(text)) this.section.lines.push({ text: text + comment });
    else if (/^[ \t]*\[/.test(text)) this.readHeader(text, comment, statement);
    else if (statement.equalsAt >= 0) this.readEntry(text, comment, statement);
    else if (/^[ \t]*(?:#|\/\/)[^\r\n]*$/.test(text)) {
      this.addDamage(`${quoted(text)} is not a comment to Qt. Start it with a semicolon.`);
      this.section.lines.push({ text: `;${text}${comment}` });
    } else this.addDamage(`${quoted(text)} is not key=value, a [section] or a ; comment, and is ignored.`);
    return end;
  }

  private readHeader(text: string, comment: string, { hasOpenQuote }: Statement): void {
    const [, inside = '', bracket, rest = ''] = /\[([^\]\r\n]*)(\])?([^]*)/.exec(text)!;
    const name = trimBlanksAtEnd(inside).replace(/^[ \t]+/, '');
    const isWhole = bracket !== undefined && !hasOpenQuote && !/[^ \t]/.test(rest);
    if (bracket === undefined) this.addDamage(`The section ${quoted(name)} lacks its closing bracket.`);
    else if (hasOpenQuote) this.addDamage(`The section ${quoted(name)} has a quote that is never closed.`, false);
    else if (!isWhole) this.addDamage(`${quoted(rest)} is ignored. Put it on a line of its own.`, false);
    if (!isUtf8(name)) this.addProblem(`The section ${quoted(name)} is not UTF-8. Save the file as UTF-8.`);
    const header = isWhole ? text : `[${name.replace(/[";]/g, escapeKey)}]`;
    this.sections.push({ prefix: prefixOf(name), header: header + comment, lines: [] });
  }

  private readEntry(text: string, comment: string, { equalsAt, hasOpenQuote }: Statement): void {
    const name = trimBlanksAtEnd(text.slice(0, equalsAt)).replace(/^[ \t]+/, '');
    const key = this.section.prefix + unescapeKey(name);
    const value = text.slice(equalsAt + 1);
    const { items, hasUnknownEscape } = unescapeValue(value);
    const head = text.slice(0, equalsAt + 1) + /^[ \t]*/.exec(value)![0];
    const gap = comment === '' ? '' : value.slice(trimBlanksAtEnd(value).length);

    const before = this.problems.length;
    const suspect = (problem: string): void => this.addProblem(`The key ${describeValue(key)} ${problem}`);
    if (!isUtf8(text)) suspect('has text that is not UTF-8, so some characters are misread. Save the file as UTF-8.');
    // In some code pages, half of a character looks like a backslash.
    else if (hasUnknownEscape)
      suspect('has a backslash that starts no escape, and is dropped. Write \\\\ for a backslash.');
    if (name === '' || key !== normalizeKey(key)) suspect('has an empty part in its name.');
    if (LATER_KEY_OR_HEADER.test(text)) suspect('takes in the lines after it. Check its quotes and backslashes.');
    if (hasOpenQuote) suspect('has a quote that is never closed. Write \\" for a quote.');
    const isSuspect = this.problems.length > before;

    // Written back as it is, an open quote or a trailing backslash would swallow the next line.
    const runsOn = scanStatement(text + (comment || this.lineEnd), 0).end > text.length;
    this.isDamaged ||= runsOn;
    const entry = { key, items, head, comment: gap + comment };
    const line = { text: (runsOn ? head + escapeValue(items) : text) + comment, entry, isSuspect };
    this.section.lines.push(line);
    this.entries.set(key, line);
  }

  private addDamage(message: string, isFormatError = true): void {
    this.addProblem(message);
    this.isDamaged = true;
    this.hasFormatError ||= isFormatError;
  }

  private addProblem(message: string): void {
    this.problems.push({ line: this.lineNumber, message });
  }
}

/** @param file - A byte string. No content makes this function throw. */
export function readIni(file: string): IniDocument {
  return new IniReader(normalizeEncoding(file));
}
