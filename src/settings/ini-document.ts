// An INI file line by line, so that a rewrite touches only the keys that have changed. Lines are byte strings.

/** A value after unquoting and unescaping. More than one item makes a list. */
export type Items = readonly string[];

export interface Entry {
  readonly key: string;
  readonly items: Items;
  /** The line's text before the value (`head`) and after it (`comment`). */
  readonly head: string;
  readonly comment: string;
}

export interface Line {
  /** The text to write back, without the line end. */
  readonly text: string;
  readonly entry?: Entry;
  /** The line is kept in the file, but may be parsed differently from what its author meant. */
  readonly isSuspect?: boolean;
}

export interface Section {
  /** The prefix of the section's keys: empty, or a group and a slash. */
  readonly prefix: string;
  /** `undefined` for the lines before the first header. */
  readonly header?: string;
  readonly lines: Line[];
}

export interface IniDocument {
  readonly sections: readonly Section[];
  /** The effective line of each key: the last one, if the key is repeated. */
  readonly entries: ReadonlyMap<string, Line & { entry: Entry }>;
  readonly lineEnd: string;
  readonly problems: readonly { line: number; message: string }[];
  /** Writing the document back would drop or repair a line. */
  readonly isDamaged: boolean;
  readonly hasFormatError: boolean;
}

export function areSameItems(a: Items | undefined, b: Items | undefined): boolean {
  return a?.length === b?.length && (a ?? []).every((item, i) => item === b![i]);
}
