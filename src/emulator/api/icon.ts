import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { messageOf, QMetaError } from '../../support/error.js';

/** SVG text, a `data:` URL, or an image file (a URL, or a path from the plugin's folder). It is shown at 32 × 32. */
export type Icon = string | URL;

const MAX_ICON_BYTES = 64 * 1024;

const MEDIA_TYPES = new Map(
  Object.entries({ '.svg': 'svg+xml', '.png': 'png', '.jpg': 'jpeg', '.jpeg': 'jpeg', '.webp': 'webp', '.gif': 'gif' }),
);

function dataUrl(mediaType: string, bytes: Buffer): string {
  if (bytes.length > MAX_ICON_BYTES) throw new Error(`it is larger than ${MAX_ICON_BYTES} bytes`);
  return `data:image/${mediaType};base64,${bytes.toString('base64')}`;
}

/**
 * A `data:` URL, or empty for no icon. The panel shows it as an image, in which no script can run.
 * @param locate - Gives the path of a file that a plugin names.
 */
export function iconUrl(icon: Icon | undefined, locate: (file: string | URL) => string): string {
  const text = String(icon ?? '').trim();
  try {
    if (text === '' || (text.startsWith('data:image/') && text.length <= 2 * MAX_ICON_BYTES)) return text;
    if (text.startsWith('<')) {
      // An inline SVG needs no namespace, so authors often omit it, but an SVG used as an image needs one.
      const whole = text.includes('xmlns=') ? text : text.replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg"');
      return dataUrl('svg+xml', Buffer.from(whole));
    }
    const path = locate(icon!);
    const mediaType = MEDIA_TYPES.get(extname(path).toLowerCase());
    if (mediaType !== undefined) return dataUrl(mediaType, readFileSync(path));
    throw new Error(
      `it is no SVG text, no data: URL of up to ${MAX_ICON_BYTES} bytes, and no ${[...MEDIA_TYPES.keys()].join(', ')} file`,
    );
  } catch (cause) {
    throw new QMetaError('INVALID_ARGUMENT', `An icon cannot be used: ${messageOf(cause)}.`, { cause });
  }
}
