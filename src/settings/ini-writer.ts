// Applies changes to an INI file. A new file comes out as Qt writes it.
import { naturalOrder } from '../types/order.js';
import type { IniDocument, Items, Line, Section } from './ini-document.js';
import { escapeKey, escapeValue } from './ini-escapes.js';

/** The new value of each key; `undefined` removes it. */
export type Changes = ReadonlyMap<string, Items | undefined>;

const isBlank = ({ text }: Line): boolean => /^[ \t]*$/.test(text);

function headerOf(prefix: string): string {
  if (prefix === '') return '[General]';
  return /^general\/$/i.test(prefix) ? '[%General]' : `[${escapeKey(prefix.slice(0, -1))}]`;
}

function changeLine(line: Line, document: IniDocument, changes: Changes): Line[] {
  const { entry } = line;
  if (entry === undefined || !changes.has(entry.key)) return [line];
  const items = changes.get(entry.key);
  if (items === undefined) return entry.comment === '' ? [] : [{ text: entry.comment.trimStart() }];
  const isOverridden = document.entries.get(entry.key) !== line;
  return [isOverridden ? line : { text: entry.head + escapeValue(items) + entry.comment, entry }];
}

/** The lines of the keys that the file lacks, by the prefix of their section, all sorted. */
function newLines(document: IniDocument, changes: Changes): Map<string, Line[]> {
  const added = new Map<string, Line[]>();
  for (const key of [...changes.keys()].sort()) {
    const items = changes.get(key);
    if (items === undefined || document.entries.has(key)) continue;
    const prefix = key.slice(0, key.indexOf('/') + 1);
    if (!added.has(prefix)) added.set(prefix, []);
    added.get(prefix)!.push({ text: `${escapeKey(key.slice(prefix.length))}=${escapeValue(items)}` });
  }
  return new Map([...added].sort(([a], [b]) => naturalOrder(a.slice(0, -1), b.slice(0, -1))!));
}

/** @returns A byte string. */
export function writeIni(document: IniDocument, changes: Changes): string {
  const added = newLines(document, changes);
  const output: string[] = [];
  const append = (header: Section['header'], lines: Line[]): void => {
    if (header !== undefined) output.push(header);
    for (const { text } of lines) output.push(text);
  };

  let hasDroppedLast = false;
  for (const { prefix, header, lines } of document.sections) {
    // New keys go straight after the last key, as the comments that follow it are usually about the next section.
    let end = lines.length;
    while (end > 0 && lines[end - 1]!.entry === undefined) end--;
    const takesKeys = header !== undefined || end > 0;
    const changed = [
      ...lines.slice(0, end).flatMap((line) => changeLine(line, document, changes)),
      ...((takesKeys && added.get(prefix)) || []),
      ...lines.slice(end),
    ];
    if (takesKeys) added.delete(prefix);
    hasDroppedLast = end > 0 && changed.every(isBlank) && !header?.includes(';');
    if (!hasDroppedLast) append(header, changed);
  }
  if (hasDroppedLast && output.at(-1) === '') output.pop();

  for (const [prefix, lines] of added) {
    if (output.at(-1)) output.push('');
    append(headerOf(prefix), lines);
  }
  return output.map((text) => text + document.lineEnd).join('');
}
