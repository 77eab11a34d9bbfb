import { noRoom, toBytes, toCodeUnit, toInteger, toText, type BytesLike, type TextLike } from './arguments.js';
import type { Codec } from './codecs/codec.js';
import { nameFromHtml, nameFromStart } from './detect.js';
import { BUILT_IN, codecNamed, decodableNames, encodingNamed } from './encodings.js';
import { Flag, freshState, type State } from './state.js';

const ALL_FLAGS = Flag.Stateless | Flag.ConvertInvalidToNull | Flag.WriteBom | Flag.ConvertInitialBom;
const AN_ENCODING = 'an encoding such as QStringConverter.Utf8';

function builtInCodec(encoding: unknown, where: string): Codec {
  return BUILT_IN[toInteger(encoding, where, AN_ENCODING, BUILT_IN.length - 1)]!;
}

function chosenCodec(encoding: unknown, where: string): Codec | undefined {
  if (encoding === undefined) return undefined;
  if (typeof encoding === 'number') return builtInCodec(encoding, where);
  return codecNamed(toText(encoding, where, `${AN_ENCODING} or its name`));
}

/** What QStringEncoder and QStringDecoder share, and the functions that name or detect an encoding. */
export abstract class QStringConverter {
  static readonly Utf8 = 0;
  /** Reads the byte order from a byte order mark. Without one, and for encoding, it is little-endian. */
  static readonly Utf16 = 1;
  static readonly Utf16LE = 2;
  static readonly Utf16BE = 3;
  /** Chooses its byte order as `Utf16` does. */
  static readonly Utf32 = 4;
  static readonly Utf32LE = 5;
  static readonly Utf32BE = 6;
  static readonly Latin1 = 7;
  /** UTF-8 on every platform, under the name `Locale`. */
  static readonly System = 8;

  /** Combine them with `|`. */
  static readonly Flag = Flag;

  /** The names that QStringDecoder accepts on this platform, without their aliases. */
  static availableCodecs(): string[] {
    return decodableNames();
  }

  static nameForEncoding(encoding: number): string {
    return builtInCodec(encoding, 'QStringConverter.nameForEncoding()').name;
  }

  /** Ignores case, `-` and `_`. An encoding that only the platform knows has no number. */
  static encodingForName(name: TextLike): number | undefined {
    return encodingNamed(toText(name, 'QStringConverter.encodingForName()'));
  }

  /** Goes by a byte order mark, or by how the expected first character is written. */
  static encodingForData(data: BytesLike, expectedFirstCharacter: string | number = 0): number | undefined {
    const where = 'QStringConverter.encodingForData()';
    const name = nameFromStart(toBytes(data, where), toCodeUnit(expectedFirstCharacter, where));
    return name === undefined ? undefined : encodingNamed(name);
  }

  /** Goes by a byte order mark, then by a `meta` charset in the first 1,024 bytes. With neither it is `Utf8`. */
  static encodingForHtml(data: BytesLike): number | undefined {
    return encodingNamed(nameFromHtml(toBytes(data, 'QStringConverter.encodingForHtml()')));
  }

  /** @internal */
  protected readonly codec: Codec | undefined;
  /** @internal */
  protected state: State;

  protected constructor(direction: 'encoding' | 'decoding', encoding: number | TextLike | undefined, flags: number) {
    const where = direction === 'encoding' ? 'new QStringEncoder()' : 'new QStringDecoder()';
    const codec = chosenCodec(encoding, where);
    this.codec = codec?.[direction] && codec;
    this.state = freshState(toInteger(flags, where, 'a combination of QStringConverter.Flag values', ALL_FLAGS));
  }

  /** False without an encoding or with an unknown name. Converting then gives nothing, and sets the error. */
  isValid(): boolean {
    return this.codec !== undefined;
  }

  /** The canonical name of the encoding, if the converter is valid. */
  name(): string | undefined {
    return this.codec?.name;
  }

  /** Whether anything has been replaced since the last `resetState()`. An unfinished character does not count yet. */
  hasError(): boolean {
    return this.state.hasError;
  }

  /** Forgets the error, the byte order and any unfinished character. The next chunk starts a new text. */
  resetState(): void {
    this.state = freshState(this.state.flags);
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${'encode' in this ? 'QStringEncoder' : 'QStringDecoder'}(${this.name() ?? 'invalid'})`;
  }

  /** @internal */
  protected isStateless(): boolean {
    return (this.state.flags & Flag.Stateless) !== 0;
  }

  /** @internal */
  protected endText(): void {
    this.state = freshState(this.state.flags, this.state.hasError);
  }

  /**
   * Runs `convert`, and rolls the state back if the result does not fit, so that the caller can try again.
   * @internal
   */
  protected convertWithin<Out extends { length: number }>(room: number, where: string, convert: () => Out): Out {
    const before = { ...this.state };
    const output = convert();
    if (output.length <= room) return output;
    this.state = before;
    throw noRoom(where, output.length, room);
  }
}
