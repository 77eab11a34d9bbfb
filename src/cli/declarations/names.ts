// Names in generated code. Whatever a peer calls a thing, it becomes a name or a string, and never code.

/** What TypeScript refuses as a type's name, and what the generated file itself uses. */
const TAKEN = `any as await bigint boolean break case catch class const continue debugger default delete do else enum
  export extends false finally for function if implements import in infer instanceof interface keyof let never new null
  number object package private protected public readonly require exports return static string super switch symbol this
  throw true try type typeof undefined unique unknown var void while with yield arguments eval globalThis
  Array Date Map Object Objects Record Set Uint8Array qmeta rxjs`.split(/\s+/);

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

/** Gives out each name once. */
export class Names {
  private readonly taken = new Set(TAKEN);

  claim(wanted: string): string {
    const base = wanted.replace(/[^\w$]+/g, '_').replace(/^(?=\d|$)/, '_');
    let name = base;
    for (let n = 2; this.taken.has(name); n++) name = `${base}${n}`;
    this.taken.add(name);
    return name;
  }
}
