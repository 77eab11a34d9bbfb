// Compares the built declarations with the reports in api/. With --update, rewrites the reports.
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { resolve } from 'node:path';
import { entryPoints } from './entry-points.js';

const declarationFiles = Object.keys(entryPoints).map((entry) => resolve(`dist/${entry}.d.ts`));
// One program serves all of the reports.
let compilerState;

for (const entry of Object.keys(entryPoints)) {
  const reportFileName = entry === 'index' ? 'qmeta' : `qmeta-${entry}`;
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: resolve(`dist/${entry}.d.ts`),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { target: 'ES2022', module: 'NodeNext', types: [] },
          files: declarationFiles,
        },
      },
      apiReport: {
        enabled: true,
        reportFileName,
        reportFolder: resolve('api'),
        reportTempFolder: resolve('node_modules/.cache/api'),
        // Helper types shape the API even though they are not exported.
        includeForgottenExports: true,
      },
    },
  });
  compilerState ??= CompilerState.create(config);
  const isUpdate = process.argv.includes('--update');
  const { succeeded } = Extractor.invoke(config, {
    compilerState,
    localBuild: isUpdate,
    messageCallback: (message) => (message.handled = message.logLevel !== 'error'),
  });
  if (succeeded) continue;
  console.error(`api/${reportFileName}.api.md is out of date. Run \`npm run api\` and review the difference.`);
  process.exitCode = 1;
}
