/** Qt maps each character by itself, so a capital sigma at the end of a word is no special case. */
export function toLower(text: string): string {
  return text.replaceAll('Σ', 'σ').toLowerCase();
}

const folded = new Map<string, string>();

/** The language has no simple case folding, but it is the round trip through upper case, with these exceptions. */
function foldCharacter(character: string): string {
  if (character === 'ı') return character;
  const unlessLonger = (mapped: string): string => (mapped.length === character.length ? mapped : character);
  const upper = unlessLonger(character.toUpperCase());
  return /\p{Script=Cherokee}/u.test(character) ? upper : unlessLonger(upper.toLowerCase());
}

/** Unicode's simple case folding, which keeps every character at its position. */
export function foldCase(text: string): string {
  // Latin-1 folds to lower case, except for the micro sign.
  if (!/[\xb5\u0100-\uffff]/.test(text)) return text.toLowerCase();
  return text.replace(/[A-Z]+|(?![a-z])\p{Changes_When_Casemapped}/gu, (found) => {
    if (found < '\x80') return found.toLowerCase();
    if (!folded.has(found)) folded.set(found, foldCharacter(found));
    return folded.get(found)!;
  });
}
