/* eslint-disable @typescript-eslint/no-explicit-any -- JSON in, any of our values out */

/** How the vectors write the values of one type. */
export interface Notation {
  parse(value: any): any;
  show(data: any): any;
}

export const plain: Notation = { parse: (value) => value, show: (data) => data };

export const integer64: Notation = { parse: BigInt, show: String };

const SPECIAL_NUMBERS = Object.entries({ nan: NaN, inf: Infinity, '-inf': -Infinity, '-0': -0 });

export const real: Notation = {
  parse: (value) => SPECIAL_NUMBERS.find(([text]) => text === value)?.[1] ?? value,
  show: (data) => SPECIAL_NUMBERS.find(([, number]) => Object.is(number, data))?.[0] ?? data,
};

export const bytes: Notation = {
  parse: (value) => new Uint8Array(Buffer.from(value, 'hex')),
  show: (data) => Buffer.from(data).toString('hex'),
};
