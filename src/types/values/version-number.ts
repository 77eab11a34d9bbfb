import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { naturalOrder } from '../order.js';
import { scalars } from '../scalars.js';
import { traits } from '../traits.js';
import { checked, checkedInstance, declareValue, fromText, itemAt, Value } from './value.js';

const MAX_SEGMENT = 2 ** 31 - 1;

function parse(text: string): { segments: number[]; end: number } {
  const parsed = { segments: [] as number[], end: 0 };
  for (const [whole, digits] of checked(scalars.string, text, "A version's text").matchAll(
    /(?:^|(?!^)\.)[\t-\r ]*\+?(\d+)/gy,
  )) {
    if (Number(digits) > MAX_SEGMENT) break;
    parsed.segments.push(Number(digits));
    parsed.end += whole.length;
  }
  return parsed;
}

/** A version with any number of segments. As in Qt, `1.0` and `1.0.0` differ until they are normalised. */
export class QVersionNumber extends Value {
  static {
    declareValue(this, 'QVersionNumber', {
      traits: traits(8),
      from: fromText((text) =>
        [new QVersionNumber(text.match(/-?\d+/g)?.map(Number) ?? [])].find((version) => version.toString() === text),
      ),
      order: (a, b) => naturalOrder(QVersionNumber.compare(a, b), 0),
    });
  }

  private readonly parts: readonly number[];

  constructor(segments: readonly number[]);
  constructor(...segments: number[]);
  constructor(...given: (number | readonly number[])[]) {
    super();
    this.parts = given.flat();
    for (const segment of this.parts) {
      if (typeof segment === 'number' && (segment | 0) === segment) continue;
      const message = `A version segment must be an integer, not ${describeValue(segment)}. Parse text with fromString().`;
      throw new QMetaError('INVALID_ARGUMENT', message);
    }
  }

  /** Reads the leading segments and ignores a suffix such as `-beta`. Without any, the version is null. */
  static fromString(text: string): QVersionNumber {
    return new QVersionNumber(parse(text).segments);
  }

  /** Where the text that `fromString` ignores begins: Qt's second argument of `fromString`. */
  static suffixIndex(text: string): number {
    return parse(text).end;
  }

  /** Negative, zero or positive as `a` is older than, the same as or newer than `b`. */
  static compare(a: QVersionNumber, b: QVersionNumber): number {
    const common = QVersionNumber.commonPrefix(a, b).segmentCount();
    const [left, right] = [a.parts[common], b.parts[common]];
    if (left !== undefined && right !== undefined) return Math.sign(left - right);
    if (left !== undefined) return left < 0 ? -1 : 1;
    return right === undefined ? 0 : right < 0 ? 1 : -1;
  }

  static commonPrefix(a: QVersionNumber, b: QVersionNumber): QVersionNumber {
    for (const version of [a, b]) checkedInstance(QVersionNumber, version, 'A version');
    const firstDifference = a.parts.findIndex((segment, i) => segment !== b.parts[i]);
    return firstDifference < 0 ? a : new QVersionNumber(a.parts.slice(0, firstDifference));
  }

  isNull(): boolean {
    return this.parts.length === 0;
  }

  majorVersion(): number {
    return this.segmentAt(0);
  }

  minorVersion(): number {
    return this.segmentAt(1);
  }

  microVersion(): number {
    return this.segmentAt(2);
  }

  /** 0 past the last segment. */
  segmentAt(index: number): number {
    return itemAt(this.parts, index) ?? 0;
  }

  segmentCount(): number {
    return this.parts.length;
  }

  segments(): number[] {
    return [...this.parts];
  }

  /** Without trailing zeros. */
  normalized(): QVersionNumber {
    let count = this.parts.length;
    while (this.parts[count - 1] === 0) count--;
    return new QVersionNumber(this.parts.slice(0, count));
  }

  isPrefixOf(other: QVersionNumber): boolean {
    return QVersionNumber.commonPrefix(this, other).segmentCount() === this.segmentCount();
  }

  override toString(): string {
    return this.parts.join('.');
  }

  toJSON(): string {
    return this.toString();
  }
}
