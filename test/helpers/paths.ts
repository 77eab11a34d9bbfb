import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** For generated files. Under node_modules, vitest leaves them to Node as they are. */
export const scratch = join(root, 'node_modules/.cache/qmeta-tests');

export const tarball = join(scratch, 'qmeta.tgz');
export const recordedVectors = join(root, 'test/qt-oracle/vectors');
