// Checks the imports of the source against the layers and the limits on cycles. Paths are from the repository's root.
import { readdirSync, readFileSync } from 'node:fs';
import { checkLayers } from './layers/rules.js';

const files = ['src', 'decorators']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((path) => `${folder}/${path}`))
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => /\.[cm]?[jt]sx?$/.test(path))
  .sort();

const { problems, largestCycle } = checkLayers(new Map(files.map((file) => [file, readFileSync(file, 'utf8')])));
for (const problem of problems) console.log(problem);
console.log(`Layers: ${files.length} files, ${largestCycle} in the largest cycle, ${problems.length} problems`);
if (problems.length > 0) process.exitCode = 1;
