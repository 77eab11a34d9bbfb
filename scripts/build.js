// Brings dist up to date. With --no-declarations, builds only what runs. Paths are from the repository's root.
import { rmSync } from 'node:fs';
import { builtParts, hashInputs, recordBuild } from './build/last-build.js';

// The tools are imported on demand, as loading them takes longer than finding that nothing has changed.
const builders = {
  panel: async () => (await import('./build/panel.js')).buildPanel(),
  JavaScript: async () => (await import('tsup')).build({}),
  declarations: async () => (await import('./build/declarations.js')).buildDeclarations(),
};

// On stderr, as `npm pack` passes a script's stdout on to callers who expect only the tarball's name there.
const say = console.error;

const inputs = hashInputs();
const built = builtParts(inputs);
const wanted = Object.keys(builders).filter((part) => !process.argv.includes(`--no-${part}`));
const missing = wanted.filter((part) => !built.includes(part));

if (missing.length === 0) {
  say('dist is up to date.');
} else {
  say(`Building dist: ${missing.join(', ')}...`);
  if (built.length === 0) rmSync('dist', { recursive: true, force: true });
  await Promise.all(
    missing.map(async (part) => {
      await builders[part]();
      say(`Built the ${part} in ${process.uptime().toFixed(1)} s.`);
    }),
  );
  recordBuild(inputs, [...built, ...missing]);
}
