import { fromLatin1 } from '../latin1.js';
import type { Units } from './alphabet.js';

const MAX_SHOWN = 1000;

function escapeByte(character: string): string {
  const escaped = JSON.stringify(character).slice(1, -1);
  return escaped.length === 2 ? escaped : `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}

/** For `console.log`: a string literal, in which bytes other than printable ASCII are escaped. */
export function quoted(units: Units): string {
  const shown = units.slice(0, MAX_SHOWN);
  const literal =
    typeof shown === 'string' ? JSON.stringify(shown) : `"${fromLatin1(shown).replace(/[^ -~]|["\\]/g, escapeByte)}"`;
  return units.length > MAX_SHOWN ? `${literal} and ${units.length - MAX_SHOWN} more` : literal;
}
