import namedColors from 'color-name';
import { QMetaError } from '../../support/error.js';
import { isPlainObject } from '../../support/values.js';
import { toHex } from '../../text/hex.js';
import { fromHalf } from '../qt-math.js';
import { t } from '../t.js';
import { traits } from '../traits.js';
import { checked, declareValue, fromText, Value } from './value.js';

const FULL = 0xffff;
/** Hues are in hundredths of a degree. A grey has `FULL` in place of one. */
const FULL_CIRCLE = 36000;

/** Red, green and blue from 0 to 1, of a hue between the lowest and the highest of them. */
function fromHue(hue: number, lowest: number, highest: number): number[] {
  return [5, 3, 1].map((shift) => {
    const sector = (shift + (hue * 6) / FULL_CIRCLE) % 6;
    return highest - (highest - lowest) * Math.max(0, Math.min(sector, 4 - sector, 1));
  });
}

/** Alpha, red, green and blue from 0 to 1. */
function toArgb(spec: number, components: readonly number[]): number[] {
  const fractions = components.map((component) => component / FULL);
  const [alpha, , saturation, level, black] = fractions as [number, number, number, number, number];
  const hue = components[1]!;
  const colorfulness = hue === FULL ? 0 : saturation;
  const spread = colorfulness * Math.min(level, 1 - level);
  if (spec === QColor.Hsv) return [alpha, ...fromHue(hue, level * (1 - colorfulness), level)];
  if (spec === QColor.Hsl) return [alpha, ...fromHue(hue, level - spread, level + spread)];
  if (spec === QColor.Cmyk) return [alpha, ...fractions.slice(1, 4).map((ink) => (1 - ink) * (1 - black))];
  return spec === QColor.ExtendedRgb
    ? components.map((half) => Math.max(0, Math.min(1, fromHalf(half) || 0)))
    : fractions;
}

/** Alpha, red, green and blue in 16 bits. */
function parse(text: string): number[] | undefined {
  const name = text.replace(/[ \t]/g, '').toLowerCase();
  if (name === 'transparent') return [0, 0, 0, 0];
  // Qt has SVG's names, which are those of CSS except for this later addition.
  if (Object.hasOwn(namedColors, name) && name !== 'rebeccapurple') {
    return [255, ...namedColors[name as 'red']].map((byte) => byte * 257);
  }
  const digits = /^#([\da-f]{8}|(?:[\da-f]{3}){1,4})$/i.exec(text)?.[1];
  if (digits === undefined) return undefined;
  const groups = digits.match(new RegExp(`.{${Math.floor(digits.length / 3)}}`, 'g'))!;
  return [FULL, ...groups.map((group) => parseInt(group.repeat(4).slice(0, 4), 16))].slice(-4);
}

/** A colour. A colour read from a stream keeps its model and its 16 bits per channel. */
export class QColor extends Value {
  /** Values of `spec()`. */
  static readonly Invalid = 0;
  static readonly Rgb = 1;
  static readonly Hsv = 2;
  static readonly Cmyk = 3;
  static readonly Hsl = 4;
  static readonly ExtendedRgb = 5;

  /** Formats of `name()`. */
  static readonly HexRgb = 0;
  static readonly HexArgb = 1;

  static {
    const fromName = fromText(
      (text) => parse(text) && new QColor(text),
      () => new QColor(),
    );
    declareValue(this, 'QColor', {
      traits: traits(16, { align: 4 }),
      from: (value, convert) =>
        isPlainObject(value) && 'spec' in value
          ? QColor.fromComponents(value.spec as number, value.components as number[])
          : fromName(value, convert),
    });
  }

  private model: number = QColor.Invalid;
  private channels: readonly number[] = [FULL, 0, 0, 0, 0];

  /** @param name - `#rgb`, `#rrggbb`, `#aarrggbb` or an SVG name. As in Qt, any other gives an invalid colour. */
  constructor(name?: string);
  /** Each from 0 to 255. */
  constructor(red: number, green: number, blue: number, alpha?: number);
  constructor(first?: string | number, green?: number, blue?: number, alpha = 255) {
    super();
    if (first === undefined) return;
    const byte = ([name, value]: [string, unknown]): number => checked(t.uchar, value, `A QColor's ${name}`) * 257;
    const argb =
      typeof first === 'string' ? parse(first) : Object.entries({ alpha, red: first, green, blue }).map(byte);
    if (argb !== undefined) [this.model, this.channels] = [QColor.Rgb, [...argb, 0]];
  }

  static fromString(name: string): QColor {
    return new QColor(name);
  }

  /** @param components - The five 16-bit numbers that Qt streams, alpha first. */
  static fromComponents(spec: number, components: readonly number[]): QColor {
    const color = new QColor();
    color.model = checked(t.uchar, spec, "A QColor's spec");
    color.channels = [...checked(t.list(t.ushort), components, "A QColor's components")];
    if (spec <= QColor.ExtendedRgb && components.length === 5) return color;
    throw new QMetaError('OUT_OF_RANGE', 'A QColor has a spec from 0 to 5, and five components.');
  }

  isValid(): boolean {
    return this.model !== QColor.Invalid;
  }

  spec(): number {
    return this.model;
  }

  components(): number[] {
    return [...this.channels];
  }

  /** From 0 to 255, whatever the model. So are `green`, `blue` and `alpha`. */
  red(): number {
    return this.argb()[1]!;
  }

  green(): number {
    return this.argb()[2]!;
  }

  blue(): number {
    return this.argb()[3]!;
  }

  alpha(): number {
    return this.argb()[0]!;
  }

  name(format: 0 | 1 = QColor.HexRgb): string {
    return `#${toHex(this.argb().subarray(format === QColor.HexArgb ? 0 : 1))}`;
  }

  /** `#rrggbb`, or `#aarrggbb` if it is not opaque. Note that CSS puts alpha last. */
  override toString(): string {
    return this.name(this.alpha() === 255 ? QColor.HexRgb : QColor.HexArgb);
  }

  /** The name, unless that would lose something. */
  toJSON(): string | { spec: number; components: number[] } | null {
    if (!this.isValid()) return null;
    return this.equals(new QColor(this.toString()) as this)
      ? this.toString()
      : { spec: this.model, components: this.components() };
  }

  private argb(): Uint8Array {
    const fractions = toArgb(this.model, this.channels).slice(0, 4);
    return Uint8Array.from(fractions, (fraction) => Math.round(Math.round(fraction * FULL) / 257));
  }
}
