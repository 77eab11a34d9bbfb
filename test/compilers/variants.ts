export interface Variant {
  name: string;
  compiler: 'tsc' | 'esbuild' | 'swc' | 'swc+esbuild' | 'vitest';
  /** `experimentalDecorators`. */
  legacy: boolean;
  /** `emitDecoratorMetadata`. */
  designTypes?: boolean;
  /** `useDefineForClassFields: false`. */
  assignFields?: boolean;
  /** Lowers private fields and accessors too. */
  target?: 'es2020';
  /** The draft of standard decorators that swc follows. Default: 2023-11. */
  draft?: '2022-03';
  /** Loads reflect-metadata before or after qmeta. */
  polyfill?: 'before' | 'after';
  minify?: boolean;
  /** Takes the decorators from one installed copy and everything else from another. */
  twoCopies?: boolean;
}

const settings: Omit<Variant, 'name'>[] = [
  { compiler: 'tsc', legacy: true, designTypes: true, polyfill: 'before' },
  { compiler: 'tsc', legacy: true, designTypes: true, assignFields: true },
  { compiler: 'tsc', legacy: true },
  { compiler: 'tsc', legacy: true, assignFields: true, target: 'es2020' },
  { compiler: 'tsc', legacy: false },
  { compiler: 'tsc', legacy: false, assignFields: true },
  { compiler: 'esbuild', legacy: true },
  { compiler: 'esbuild', legacy: true, assignFields: true },
  { compiler: 'esbuild', legacy: false },
  { compiler: 'swc', legacy: true, designTypes: true, polyfill: 'after' },
  { compiler: 'swc', legacy: true, assignFields: true },
  { compiler: 'swc', legacy: false },
  { compiler: 'swc', legacy: false, draft: '2022-03', target: 'es2020' },
  // What tsup does when it is asked for design types.
  { compiler: 'swc+esbuild', legacy: true, designTypes: true },
  { compiler: 'esbuild', legacy: true, minify: true },
  { compiler: 'esbuild', legacy: false, minify: true },
  { compiler: 'tsc', legacy: true, designTypes: true, twoCopies: true },
  { compiler: 'esbuild', legacy: false, twoCopies: true },
];

export const variants: Variant[] = settings.map((variant) => {
  const { compiler, legacy, ...rest } = variant;
  const details = Object.entries(rest).map(([key, value]) => (value === true ? key : `${key}-${value}`));
  return { name: [compiler, legacy ? 'legacy' : 'standard', ...details].join('_'), ...variant };
});
