import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** A file of the installed package, whichever of its builds is running. */
export function packageFile(...path: string[]): string {
  return join(dirname(createRequire(import.meta.url).resolve('qmeta/package.json')), ...path);
}
