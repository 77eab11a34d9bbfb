// Lets `npm start` and `npm test` work in a fresh clone, and after a pull that changed the dependencies.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const read = (path) => JSON.parse(readFileSync(path, 'utf8'));
const packagesIn = (path) => (existsSync(path) ? read(path).packages : {});

const installed = packagesIn('node_modules/.package-lock.json');
const isCurrent = Object.entries(packagesIn('package-lock.json')).every(
  ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
);

if (!isCurrent) {
  // `prepare` would build everything, and the caller builds only what it needs. esbuild and swc, the dependencies that
  // have install scripts, work without them.
  const skipBuild = read('package.json').scripts?.prepare ? ' --ignore-scripts' : '';
  const command = `npm ci --include=dev --no-audit --no-fund${skipBuild}`;
  console.log(`Installing the dependencies: ${command}`);
  execSync(command, { stdio: 'inherit' });
}
