// Names in generated code. Any name from a peer becomes an identifier or a string literal, and never code.
import { RESERVED_WORDS } from '../../support/reserved-words.js';

/** Further words that TypeScript refuses as type names, and the names that the generated file itself uses. */
const TAKEN = `any as bigint boolean infer keyof never number object readonly require exports string symbol type unique
  unknown globalThis Array Date Map Object Objects Record Set Uint8Array qmeta rxjs`.split(/\s+/);

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** A string literal, in ASCII. */
export function quoted(text: string): string {
  return JSON.stringify(text).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A bare `new` would start a construct signature. */
export function memberName(name: string): string {
  return IDENTIFIER.test(name) && name !== 'new' ? name : quoted(name);
}

export function comment(text: string): string {
  return `/** ${text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}@]/gu, ' ').replaceAll('*/', '* /')} */`;
}

/** Allocates unique identifiers. */
export class Names {
  private readonly taken = new Set([...RESERVED_WORDS, ...TAKEN]);

  claim(wanted: string): string {
    const base = wanted.replace(/[^\w$]+/g, '_').replace(/^(?=\d|$)/, '_');
    let name = base;
    for (let n = 2; this.taken.has(name); n++) name = `${base}${n}`;
    this.taken.add(name);
    return name;
  }
}
