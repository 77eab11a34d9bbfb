import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const releasesFolder = fileURLToPath(new URL('releases', import.meta.url));

/** One for each folder that record.ts has made. A folder is never edited: it is what users of that release have. */
export function releases() {
  return readdirSync(releasesFolder).map((name) => {
    const path = (file: string) => join(releasesFolder, name, file);
    return {
      name,
      path,
      read: (file: string) => readText(path(file)),
      /** The names of a subfolder's files, without their extensions. */
      list: (folder: string) => readdirSync(path(folder)).map((file) => file.replace(/\.\w+$/, '')),
    };
  });
}

/** Git may check a text file out with CRLF. */
export const readText = (path: string) => readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
