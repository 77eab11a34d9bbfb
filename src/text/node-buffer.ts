/** The part of Node's `Buffer` that has no equally fast counterpart in the language. */
interface NodeBuffer {
  compare(a: Uint8Array, b: Uint8Array): -1 | 0 | 1;
  readonly prototype: Record<
    'indexOf' | 'lastIndexOf',
    (this: Uint8Array, needle: Uint8Array | number, from: number) => number
  > & { latin1Slice(this: Uint8Array): string };
}

function findBuffer(): NodeBuffer | undefined {
  const found = (globalThis as unknown as { Buffer?: NodeBuffer }).Buffer;
  // Browser polyfills of Buffer lack this method, and refuse a plain Uint8Array.
  return typeof found?.prototype?.latin1Slice === 'function' ? found : undefined;
}

/** `undefined` in a browser. */
export const nodeBuffer: NodeBuffer | undefined = /* @__PURE__ */ findBuffer();
