// Qt's canonical spelling of C++ type names and method signatures.

const INTEGER_WORDS = /* @__PURE__ */ new Set(['unsigned', 'signed', 'long', 'short', 'int', 'char']);
const TAG_WORDS = /* @__PURE__ */ new Set(['struct', 'class', 'enum']);
const RENAMED_TEMPLATES = /* @__PURE__ */ new Map([
  ['QVector', 'QList'],
  ['QPair', 'std::pair'],
]);
/** Qt knows these containers by their typedefs, but writes them out where they are a template's argument. */
const LONG_NAMES = /* @__PURE__ */ new Map([
  ['QVariantList', 'QList<QVariant>'],
  ['QStringList', 'QList<QString>'],
  ['QByteArrayList', 'QList<QByteArray>'],
  ['QVariantMap', 'QMap<QString,QVariant>'],
  ['QVariantHash', 'QHash<QString,QVariant>'],
  ['QVariantPair', 'std::pair<QVariant,QVariant>'],
]);
const SHORT_NAMES = /* @__PURE__ */ new Map(/* @__PURE__ */ Array.from(LONG_NAMES, ([short, long]) => [long, short]));
const TYPEDEFS = /* @__PURE__ */ new Map([
  ['qreal', 'double'],
  ['qint8', 'signed char'],
  ['quint8', 'uchar'],
  ['qint16', 'short'],
  ['quint16', 'ushort'],
  ['qint32', 'int'],
  ['quint32', 'uint'],
  ['qint64', 'qlonglong'],
  ['quint64', 'qulonglong'],
]);

function tokenize(text: string): string[] {
  return text.match(/[\w$\u0080-\uffff]+|\S/g) ?? [];
}

/** Joins tokens with a space only where two words would run together. */
function join(tokens: readonly string[]): string {
  return tokens.reduce(
    (text, token) => text + (/\w$/.test(text.slice(-1)) && /^\w/.test(token) ? ' ' : '') + token,
    '',
  );
}

/** Splits the list that opens at `start` on its own commas. `end` is the index of its closing bracket. */
function splitList(tokens: readonly string[], start: number): { items: string[][]; end: number } {
  const items: string[][] = [[]];
  let depth = 0;
  let end = start + 1;
  for (; end < tokens.length; end++) {
    const token = tokens[end]!;
    if (token === '<' || token === '(') depth++;
    if ((token === '>' || token === ')') && depth-- === 0) break;
    if (token === ',' && depth === 0) items.push([]);
    else items.at(-1)!.push(token);
  }
  return { items, end };
}

/** Replaces each template argument list with one token that holds its normal form. */
function foldTemplates(tokens: readonly string[]): string[] {
  const folded: string[] = [];
  for (let i = 0; i < tokens.length; i++) {
    if (tokens[i] !== '<') {
      folded.push(tokens[i]!);
      continue;
    }
    const { items, end } = splitList(tokens, i);
    folded.push(`<${items.map((item) => normalizeTokens(item, true)).join()}${tokens[end] ?? ''}`);
    i = end;
  }
  return folded;
}

function integerName(words: readonly string[]): string {
  const longs = words.filter((word) => word === 'long').length;
  const unsigned = words.includes('unsigned');
  if (longs > 1) return unsigned ? 'qulonglong' : 'qlonglong';
  const base = longs === 1 ? 'long' : (words.find((word) => word === 'short' || word === 'char') ?? 'int');
  if (unsigned) return `u${base}`;
  return base === 'char' && words.includes('signed') ? 'signed char' : base;
}

function normalizeBase(tokens: readonly string[]): string[] {
  const words = tokens.filter((token, i) => !(i === 0 && TAG_WORDS.has(token)));
  let integerWords = 0;
  while (INTEGER_WORDS.has(words[integerWords] ?? '')) integerWords++;
  if (integerWords > 0) return [integerName(words.slice(0, integerWords)), ...words.slice(integerWords)];
  return words.map((word, i) => (i === 0 ? (RENAMED_TEMPLATES.get(word) ?? word) : word));
}

function normalizeTokens(unfolded: readonly string[], keepsConst: boolean): string {
  const tokens = foldTemplates(unfolded);
  const declarator = tokens.findIndex((token) => token === '*' || token === '&');
  const base = declarator < 0 ? tokens : tokens.slice(0, declarator);
  let suffix = tokens.slice(base.length);
  let isConst = base.includes('const');
  // A const value and a const reference are passed like the plain value, so they are spelt like it.
  if (!keepsConst && isConst && /^&?$/.test(suffix.join(''))) [isConst, suffix] = [false, []];
  if (!keepsConst && /const&?$/.test(suffix.join(''))) suffix = suffix.slice(0, suffix.lastIndexOf('const'));
  return join([...(isConst ? ['const'] : []), ...normalizeBase(base.filter((token) => token !== 'const')), ...suffix]);
}

export function normalizedType(name: string): string {
  return normalizeTokens(tokenize(name), false);
}

export function normalizedSignature(signature: string): string {
  const tokens = tokenize(signature);
  const open = tokens.indexOf('(');
  if (open < 0) return join(tokens);
  const { items, end } = splitList(tokens, open);
  const parameters = items.map((item) => normalizeTokens(item, false));
  if (parameters.at(-1) === 'void') parameters[parameters.length - 1] = '';
  return `${join(tokens.slice(0, open))}(${parameters.join()}${join(tokens.slice(end))}`;
}

/** The name that Qt registers a type under, given any normalised spelling of it. */
export function registeredName(normalized: string): string {
  const long = normalized.replace(
    /[\w$:\u0080-\uffff]+/g,
    (word) => LONG_NAMES.get(word) ?? TYPEDEFS.get(word) ?? word,
  );
  return SHORT_NAMES.get(long) ?? long;
}

/** The registered name of a template, given those of its arguments. */
export function templateName(template: string, ...names: string[]): string {
  const long = `${template}<${names.map((name) => LONG_NAMES.get(name) ?? name).join()}>`;
  return SHORT_NAMES.get(long) ?? long;
}

/** A registered name as signatures and Qt 5's streams have it, where a template's arguments keep their typedefs. */
export function spellingOf(name: string): string {
  if (name.indexOf('<') === name.lastIndexOf('<')) return name;
  const tokens = tokenize(name);
  const open = tokens.indexOf('<');
  const { items, end } = splitList(tokens, open);
  const names = items.map((item) => registeredName(join(item)));
  return `${join(tokens.slice(0, open))}<${names.join()}${join(tokens.slice(end))}`;
}

/** The parts of `name(type,type)`, each spelt by `spellingOf`; `undefined` if it is not a signature. */
export function parseSignature(signature: string): { name: string; parameters: string[] } | undefined {
  const tokens = tokenize(normalizedSignature(signature));
  const open = tokens.indexOf('(');
  const { items, end } = splitList(tokens, open);
  if (open < 0 || end !== tokens.length - 1) return undefined;
  const parameters = end === open + 1 ? [] : items.map((item) => spellingOf(registeredName(join(item))));
  return { name: join(tokens.slice(0, open)), parameters };
}
