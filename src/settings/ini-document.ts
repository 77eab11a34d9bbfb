// An INI file line by line, so that a rewrite touches only the keys that have changed. Lines are byte strings.

/** A value with its quotes and escapes undone. More than one item makes a list. */
export type Items = readonly string[];

export interface Entry {
  readonly key: string;
  readonly items: Items;
  /** What stands before the value, and after it. */
  readonly head: string;
  readonly comment: string;
}

export interface Line {
  /** What to write back, without the line end. */
  readonly text: string;
  readonly entry?: Entry;
  /** It is kept, but may not be read as its author meant. */
  readonly isDoubtful?: boolean;
}

export interface Section {
  /** What its keys start with: nothing, or a group and a slash. */
  readonly prefix: string;
  /** The lines before the first header have none. */
  readonly header?: string;
  readonly lines: Line[];
}

export interface IniDocument {
  readonly sections: readonly Section[];
  /** The line that counts for each key, which is its last. */
  readonly entries: ReadonlyMap<string, Line & { entry: Entry }>;
  readonly lineEnd: string;
  readonly problems: readonly { line: number; message: string }[];
  /** Writing it back would drop or mend something. */
  readonly isDamaged: boolean;
  readonly hasFormatError: boolean;
}

export function areSameItems(a: Items | undefined, b: Items | undefined): boolean {
  return a?.length === b?.length && (a ?? []).every((item, i) => item === b![i]);
}
