/** The constants of the `Qt` namespace that the text classes take. */
export const Qt = {
  CaseInsensitive: 0,
  CaseSensitive: 1,
  KeepEmptyParts: 0,
  SkipEmptyParts: 1,
} as const;

/** `Qt.CaseInsensitive` or `Qt.CaseSensitive`. */
export type CaseSensitivity = 0 | 1;

/** `Qt.KeepEmptyParts` or `Qt.SkipEmptyParts`. */
export type SplitBehavior = 0 | 1;
