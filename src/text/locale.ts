// The default locale, which `%L` and `localeAwareCompare` go by. Every copy of qmeta shares the choice.

const DEFAULT_LOCALE: unique symbol = Symbol.for('qmeta.v2.defaultLocale');
const host = globalThis as { [DEFAULT_LOCALE]?: string };

/** @param tag - A BCP 47 tag, or `C`. */
export function setDefaultLocale(tag: string): void {
  host[DEFAULT_LOCALE] = tag;
}

/** Turns an unsigned number, as the C locale writes it, into a locale's form. */
export interface NumberStyle {
  readonly minus: string;
  readonly zero: string;
  localize(number: string): string;
}

export const C_STYLE: NumberStyle = { minus: '-', zero: '0', localize: (number) => number };

function styleOf(tag: string | undefined): NumberStyle {
  const whole = new Intl.NumberFormat(tag);
  const parts = new Intl.NumberFormat(tag, { notation: 'scientific' }).formatToParts(-1.5);
  const symbol = (type: string): string => parts.find((part) => part.type === type)!.value;
  const minus = parts
    .slice(
      0,
      parts.findIndex((part) => part.type === 'integer'),
    )
    .map((part) => part.value)
    .join('');
  const symbols: Record<string, string> = { '.': symbol('decimal'), '-': minus };
  // A system without a locale reports en-US, and there Qt writes the exponent as the C locale does.
  if (tag !== undefined || whole.resolvedOptions().locale !== 'en-US')
    symbols.e = symbols.E = symbol('exponentSeparator');
  for (let digit = 0; digit < 10; digit++) symbols[digit] = whole.format(digit);
  return {
    minus,
    zero: symbols[0]!,
    localize: (number) =>
      number.replace(/^\d+|./g, (part, at) =>
        at === 0 && part < ':' ? whole.format(BigInt(part)) : (symbols[part] ?? part),
      ),
  };
}

/** `Intl`'s objects are slow to make, so the object for the current locale is cached. */
function perLocale<T>(make: (tag: string | undefined) => T): () => T | undefined {
  let last: { tag: string | undefined; made: T } | undefined;
  return () => {
    const tag = host[DEFAULT_LOCALE];
    if (tag === 'C') return undefined;
    if (last === undefined || last.tag !== tag) last = { tag, made: make(tag) };
    return last.made;
  };
}

const currentStyle = /* @__PURE__ */ perLocale(styleOf);
const currentCollator = /* @__PURE__ */ perLocale((tag) => new Intl.Collator(tag));

export function defaultNumberStyle(): NumberStyle {
  return currentStyle() ?? C_STYLE;
}

/** `undefined` in the C locale, which has no order of its own. */
export function compareInLocale(a: string, b: string): -1 | 0 | 1 | undefined {
  const order = currentCollator()?.compare(a, b);
  return order === undefined ? order : (Math.sign(order) as -1 | 0 | 1);
}
