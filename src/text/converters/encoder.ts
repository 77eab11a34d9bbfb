import { roomIn, toLength, toText, type TextLike } from './arguments.js';
import { QStringConverter } from './converter.js';
import { builtInNames } from './encodings.js';
import { BOM, Flag } from './state.js';
import { converterStream } from './stream.js';
import { splitOpenPair } from './units.js';

/** Turns text into bytes. Unless it is `Stateless`, where the input is cut into chunks makes no difference. */
export class QStringEncoder extends QStringConverter {
  /** Only the built-in encodings: the platform's other encodings cannot be written. */
  static override availableCodecs(): string[] {
    return builtInNames();
  }

  #stream: TransformStream<TextLike, Uint8Array> | undefined;

  /** @param encoding A constant such as `QStringEncoder.Utf8`, or a name. An unknown name gives an invalid encoder. */
  constructor(encoding?: number | TextLike, flags: number = Flag.Default) {
    super('encoding', encoding, flags);
  }

  /** In UTF-8 and UTF-32, keeps a high surrogate at the end for the next call. */
  encode(text: TextLike): Uint8Array {
    return this.#convert(toText(text, 'QStringEncoder.encode()'), this.isStateless());
  }

  /** Ends the text: a waiting high surrogate is replaced, and sets the error. The next chunk starts a new text. */
  finish(): Uint8Array {
    // A stateless encoder has ended its text already, and would write another byte order mark.
    return this.isStateless() ? new Uint8Array(0) : this.#convert('', true);
  }

  /** The most bytes that a chunk of `inputLength` UTF-16 code units can give, whatever came before it. */
  requiredSpace(inputLength: number): number {
    const length = toLength(inputLength, 'QStringEncoder.requiredSpace()');
    return this.codec?.encoding?.space(length) ?? 0;
  }

  /**
   * Encodes into `out` from `offset` on. If there is no room, it throws and changes nothing.
   * @returns The index after the last byte written.
   */
  appendToBuffer(out: Uint8Array, text: TextLike, offset = 0): number {
    const where = 'QStringEncoder.appendToBuffer()';
    const room = roomIn(out, 'Uint8Array', offset, where);
    const bytes = this.convertWithin(room, where, () => this.encode(toText(text, where)));
    out.set(bytes, offset);
    return offset + bytes.length;
  }

  /** With `writable`, this makes the encoder a transform stream for `pipeThrough()`. */
  get readable(): ReadableStream<Uint8Array> {
    return (this.#stream ??= this.#openStream()).readable;
  }

  /** Closing it calls `finish()`. */
  get writable(): WritableStream<TextLike> {
    return (this.#stream ??= this.#openStream()).writable;
  }

  #openStream(): TransformStream<TextLike, Uint8Array> {
    const convert = (chunk: TextLike): Uint8Array => this.encode(chunk);
    return converterStream('QStringEncoder', this.isValid(), convert, () => this.finish());
  }

  #convert(chunk: string, isLast: boolean): Uint8Array {
    const { codec, state } = this;
    if (!codec?.encoding) {
      state.hasError = true;
      return new Uint8Array(0);
    }
    let text = state.heldText + chunk;
    if (!state.hasStarted && (text !== '' || codec.encoding.marksEmptyText)) {
      state.hasStarted = true;
      if (codec.hasBom && state.flags & Flag.WriteBom) text = BOM + text;
    }
    if (codec.encoding.joinsPairs && !isLast) [text, state.heldText] = splitOpenPair(text);

    const bytes = codec.encoding.encode(text, state);
    if (isLast) this.endText();
    return bytes;
  }
}
