import { generate } from '../support/generate.js';

/** A larger function would not be optimised, and a peer chooses how many fields its types have. */
const MAX_UNROLLED_FIELDS = 64;

/**
 * A loop over a structure's fields as a function of its own, if one can be generated. Its code has each field's name as
 * `name0` and so on, and what `operations` holds for it as `operation0`.
 * @param body - Given `each`, which repeats a piece of code with the index of every field.
 */
export function unrolled<T>(
  { fields }: { readonly fields: readonly { readonly name: string }[] },
  operations: readonly unknown[],
  constants: Record<string, unknown>,
  body: (each: (piece: (i: number) => string) => string) => string,
): T | undefined {
  if (fields.length > MAX_UNROLLED_FIELDS) return undefined;
  const each = (piece: (i: number) => string): string => fields.map((_, i) => piece(i)).join('');
  const names = fields.map(({ name }) => name);
  const prelude = each((i) => `const name${i} = names[${i}], operation${i} = operations[${i}];`);
  return generate<T>(prelude + body(each), { ...constants, names, operations });
}
