import { join } from 'node:path';
import { test } from 'vitest';
import { expectAgreement } from '../helpers/conformance.js';
import { recordedVectors, root } from '../helpers/paths.js';
import { run } from '../helpers/processes.js';
import { describeWith, QT } from '../helpers/system.js';
import { temporaryFolder } from '../package/project.js';

const TOPICS = ['qstring', 'qstringview', 'qlatin1string', 'qbytearray', 'qbytearrayview'];
const folder = temporaryFolder();

test('every recorded answer of Qt is ours too', () => expectAgreement(recordedVectors, TOPICS));

describeWith('text vectors from another series', QT, () => {
  test('agree as well', { timeout: 600_000 }, async () => {
    await run(join(root, 'test/qt-oracle/text'), 'sh', 'generate.sh', folder, '20262', '--random-only');
    expectAgreement(folder, TOPICS);
  });
});
