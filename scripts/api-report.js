// Compares the built declarations with the reports in api/. With --update, rewrites the reports.
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { resolve } from 'node:path';

const reports = {
  index: 'qmeta',
  text: 'qmeta-text',
  rpc: 'qmeta-rpc',
  webchannel: 'qmeta-webchannel',
  nats: 'qmeta-nats',
  emulator: 'qmeta-emulator',
};

for (const [entry, reportFileName] of Object.entries(reports)) {
  const declarations = resolve(`dist/${entry}.d.ts`);
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: declarations,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { target: 'ES2022', module: 'NodeNext', types: [] },
          files: [declarations],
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
  const isUpdate = process.argv.includes('--update');
  const { succeeded } = Extractor.invoke(config, {
    localBuild: isUpdate,
    messageCallback: (message) => (message.handled = message.logLevel !== 'error'),
  });
  if (succeeded) continue;
  console.error(`api/${reportFileName}.api.md is out of date. Run \`npm run api\` and review the difference.`);
  process.exitCode = 1;
}
