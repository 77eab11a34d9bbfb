// The host of a QUrl.

/** Qt shows Unicode names only under the top-level domains that guard against look-alikes. */
const TRUSTED_DOMAINS =
  /\.(a[crt]|asia|biz|br|cat|c[hln]|com|d[ek]|es|fi|gr|hu|i[lors]|info|jp|kr|l[ituv]|museum|name|net|n[ouz]|org|p[lr]|s[eh]|tel|t[hmw]|ua|vn|xn--[^.]+)?$/;

/** Room for the longest name, percent-encoded. */
const MAX_HOST_TEXT = 4096;

/** The platform's parser knows IDNA and both kinds of address. */
function platformHost(host: string): string | undefined {
  try {
    return new URL(`http://${host}/`).hostname;
  } catch {
    return undefined;
  }
}

function normalizeBracketed(inside: string): string | undefined {
  if (/^v[\da-f]\.[\w.~!$&'()*+,;=:-]+$/i.test(inside)) return `[${inside}]`;
  const [, address, zone = ''] = /^([\da-f:.]+)(%25[\w.~-]+)?$/i.exec(inside) ?? [];
  const short = address === undefined ? undefined : platformHost(`[${address}]`)?.slice(1, -1);
  if (short === undefined) return undefined;
  const [, prefix, high, low] = /^(::(?:ffff:)?)(\w+):(\w+)$/.exec(short) ?? [];
  if (prefix === undefined) return `[${short}${zone}]`;
  return `[${prefix}${platformHost(`0x${high}${low!.padStart(4, '0')}`)}${zone}]`;
}

/** The host in ASCII and in its shortest form, or `undefined` if it is invalid. */
export function normalizeHost(host: string): string | undefined {
  if (host === '') return host;
  if (host.length > MAX_HOST_TEXT) return undefined;
  if (host.startsWith('[')) return host.endsWith(']') ? normalizeBracketed(host.slice(1, -1)) : undefined;
  // Qt reads the numbers of an address as C does, which lets spaces and a plus sign come first.
  const numbers = host.replace(/(^|\.)(?: |%20)*\+?(?=\d)/g, '$1');
  const address = /^\d[\da-fx.]*(?<!\.)$/i.test(numbers) ? platformHost(numbers) : undefined;
  if (/^[\d.]+$/.test(address ?? '')) return address;
  if (/[\s:@\\]/.test(host)) return undefined;
  // The last label is added so that the platform does not take a name that ends in a number for a faulty address.
  const name = platformHost(`${host}.x`)?.slice(0, -2);
  const labels = name?.replace(/\.$/, '').split('.');
  return labels?.every((label) => /^(?!-)[\w-]{1,63}(?<!-)$/.test(label)) === true ? name : undefined;
}

/** RFC 3492. The label has passed the platform's parser, so it is well-formed. */
function fromPunycode(label: string): string {
  const split = label.lastIndexOf('-');
  const points = Array.from(label.slice(0, Math.max(0, split)), (letter) => letter.charCodeAt(0));
  const digits = Array.from(label.slice(split + 1), (letter) => (parseInt(letter, 36) + 26) % 36);
  for (let point = 128, position = 0, bias = 72, damping = 700; digits.length > 0; position++, damping = 2) {
    let delta = 0;
    for (let weight = 1, k = 36; digits.length > 0; k += 36) {
      const [digit, threshold] = [digits.shift()!, Math.max(1, Math.min(26, k - bias))];
      delta += digit * weight;
      if (digit < threshold) break;
      weight *= 36 - threshold;
    }
    const length = points.length + 1;
    point += Math.floor((position + delta) / length);
    position = (position + delta) % length;
    points.splice(position, 0, Math.min(point, 0x10ffff));
    let scaled = Math.floor(delta / damping);
    scaled += Math.floor(scaled / length);
    for (bias = 0; scaled > 455; bias += 36) scaled = Math.floor(scaled / 35);
    bias += Math.floor((36 * scaled) / (scaled + 38));
  }
  return String.fromCodePoint(...points);
}

export function displayHost(host: string): string {
  if (!TRUSTED_DOMAINS.test(host)) return host;
  return host.replace(/(?<=^|\.)xn--([^.]+)/g, (_, label: string) => fromPunycode(label));
}
