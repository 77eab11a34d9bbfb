export const SECTION_FLAGS = { skipEmpty: 1, leadingSeparator: 2, trailingSeparator: 4, ignoreCase: 8 } as const;

/**
 * The fields from `first` to `last`, where negative numbers count from the end.
 * @param separatorAfter - The separator between a field and the next one.
 */
export function section(
  fields: readonly string[],
  separatorAfter: (index: number) => string,
  [first, last]: readonly [number, number],
  flags: number,
): string {
  const counts = (field: string): boolean => field !== '' || (flags & SECTION_FLAGS.skipEmpty) === 0;
  const total = fields.filter(counts).length;
  const [start, end] = [first < 0 ? first + total : first, last < 0 ? last + total : last];
  if (start >= fields.length || end < 0 || start > end) return '';

  // A skipped field has the number of the next one that counts. Where no field has the number that was asked for,
  // Qt takes that number as an index when it looks for the separators at the ends.
  let [text, startIndex, endIndex, number] = ['', start, end, 0];
  for (const [index, field] of fields.entries()) {
    if (number > end) break;
    if (number === start) startIndex = index;
    if (number === end) endIndex = index;
    if (number >= start) text += (number > start && index > 0 ? separatorAfter(index - 1) : '') + field;
    if (counts(field)) number++;
  }
  const outer = (flag: number, index: number): string =>
    (flags & flag) !== 0 && index >= 0 && index < fields.length - 1 ? separatorAfter(index) : '';
  return (
    outer(SECTION_FLAGS.leadingSeparator, startIndex - 1) + text + outer(SECTION_FLAGS.trailingSeparator, endIndex)
  );
}
