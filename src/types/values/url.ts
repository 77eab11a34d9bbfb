import { fromHex, toHex } from '../../text/hex.js';
import { fromUtf8, fromValidUtf8, toUtf8 } from '../../text/utf8.js';
import { lexicalOrder, naturalOrder } from '../order.js';
import { scalars } from '../scalars.js';
import { traits } from '../traits.js';
import { displayHost, normalizeHost } from './url-host.js';
import { checked, declareValue, fromText, Value } from './value.js';

/** Each part is fully encoded, and `undefined` if its delimiter is absent. */
interface Parts {
  scheme?: string;
  userName?: string;
  password?: string;
  host?: string;
  port?: number;
  path: string;
  query?: string;
  fragment?: string;
}

const ESCAPES = /(?:%[\dA-F]{2})+/g;
const bytesOf = (escapes: string): Uint8Array => fromHex(escapes.replaceAll('%', ''));

/** Qt's tolerant mode: one stray `%` means that the text was not encoded at all. */
function encode(text: string | undefined, forbidden = /[^\w.~!$&'()*+,;=:@/?%[\]-]+/gu): string | undefined {
  return (/%(?![\da-f]{2})/i.test(text ?? '') ? text?.replaceAll('%', '%25') : text)
    ?.replace(/%../g, (escape) => /[\w.~-]/.exec(String.fromCharCode(...bytesOf(escape)))?.[0] ?? escape.toUpperCase())
    .replace(forbidden, (run) => toHex(toUtf8(run)).toUpperCase().replace(/../g, '%$&'));
}

/** Decodes spaces and Unicode, which cannot change what the URL means. */
function prettify(text: string): string {
  const sequence = /%20|%[CD].%[89AB].|%E.(?:%[89AB].){2}|%F.(?:%[89AB].){3}/g;
  return text.replace(sequence, (escapes) => fromValidUtf8(bytesOf(escapes)) ?? escapes);
}

function decode(text = ''): string {
  return text.replace(ESCAPES, (escapes) => fromUtf8(bytesOf(escapes)));
}

function parseAuthority(authority: string): Omit<Parts, 'path'> | undefined {
  const [, userName, password, name, digits = ''] =
    /^(?:([^:@]*)(?::([^@]*))?@)?(\[[^\]]*\]|[^:]*)(?::(\d*))?$/.exec(authority) ?? [];
  const host = name === undefined ? undefined : normalizeHost(name);
  if (host === undefined || Number(digits) > 65535) return undefined;
  const forbidden = /[^\w.~!$&'()*+,;=:%-]+/gu;
  const port = digits === '' ? undefined : Number(digits);
  return { userName: encode(userName, forbidden), password: encode(password, forbidden), host, port };
}

function parse(text: string): Parts | undefined {
  const [, scheme, authority, path = '', query, fragment] =
    /^(?:([a-z][a-z\d+.-]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is.exec(text)!;
  const server = authority === undefined ? {} : parseAuthority(authority);
  if (text === '' || server === undefined || (scheme === undefined && /^[^/]*:/.test(path))) return undefined;
  return {
    scheme: scheme?.toLowerCase(),
    ...server,
    path: encode(path)!,
    query: encode(query),
    fragment: encode(fragment),
  };
}

function join({ scheme, userName, password, host, port, path, query, fragment }: Parts): string {
  const after = (delimiter: string, part?: string | number): string => (part === undefined ? '' : delimiter + part);
  const user = userName === undefined ? '' : `${userName}${after(':', password)}@`;
  const hasSlashes = host !== undefined || (scheme === 'file' && path.startsWith('/'));
  const authority = hasSlashes ? `//${user}${host ?? ''}${after(':', port)}` : '';
  return `${scheme === undefined ? '' : `${scheme}:`}${authority}${path}${after('?', query)}${after('#', fragment)}`;
}

/** A URL or a relative reference, read and written as Qt does, which is not quite as `URL` does. */
export class QUrl extends Value {
  static {
    const fromString = fromText(
      (text) => parse(text) && new QUrl(text),
      () => new QUrl(),
    );
    declareValue(this, 'QUrl', {
      traits: traits(8),
      from: (value, convert) => (value instanceof URL ? new QUrl(value) : fromString(value, convert)),
      order: (a, b) => lexicalOrder(a.sortKeys(), b.sortKeys(), naturalOrder),
    });
  }

  private readonly parts: Parts | undefined;

  /** As in Qt, text that is not a URL gives an invalid QUrl. */
  constructor(url: string | URL = '') {
    super();
    this.parts = parse(url instanceof URL ? url.href : checked(scalars.string, url, "A QUrl's text"));
  }

  /** False for the empty URL too. */
  isValid(): boolean {
    return this.parts !== undefined;
  }

  isRelative(): boolean {
    return this.scheme() === '';
  }

  scheme(): string {
    return this.parts?.scheme ?? '';
  }

  userName(): string {
    return decode(this.parts?.userName);
  }

  password(): string {
    return decode(this.parts?.password);
  }

  host(): string {
    return displayHost(this.parts?.host ?? '').replace(/^\[|\]$/g, '');
  }

  port(defaultPort = -1): number {
    return this.parts?.port ?? defaultPort;
  }

  path(): string {
    return decode(this.parts?.path);
  }

  /** Delimiters in it stay encoded. */
  query(): string {
    return prettify(this.parts?.query ?? '');
  }

  fragment(): string {
    return decode(this.parts?.fragment);
  }

  /** In ASCII, as it is streamed. */
  toEncoded(): string {
    return this.parts === undefined ? '' : join(this.parts);
  }

  /** With spaces and Unicode as they are. */
  override toString(): string {
    const { parts } = this;
    return parts === undefined ? '' : prettify(join({ ...parts, host: parts.host && displayHost(parts.host) }));
  }

  toJSON(): string | null {
    return this.toEncoded() || null;
  }

  private sortKeys(): (string | number)[] {
    if (this.parts === undefined) return [];
    const { userName = '', password = '', path, query, fragment } = this.parts;
    const optional = [query, fragment].map((part) => (part === undefined ? '' : `?${prettify(part)}`));
    return [
      this.scheme(),
      prettify(userName),
      prettify(password),
      this.host(),
      this.port(),
      prettify(path),
      ...optional,
    ];
  }
}
