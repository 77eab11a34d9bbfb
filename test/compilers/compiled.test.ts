// Runs test/behaviour as one of the compilers in variants.ts builds it.
import { inject } from 'vitest';
import { compileSuite } from './compile.js';

await import(compileSuite(inject('variant')));
