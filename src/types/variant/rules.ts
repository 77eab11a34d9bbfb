/** From stored data to stored data. `undefined` means that this value does not convert. */
export type Conversion = (data: never, from: string, to: string) => unknown;

/** A conversion from each of some built-in types to each of others, by name. A later rule overrides an earlier one. */
export type Rule = readonly [from: readonly string[], to: readonly string[], conversion: Conversion];

/** A failure that still leaves a value behind, as `"1e999"` leaves infinity. */
export class Overflow {
  constructor(readonly data: unknown) {}
}
