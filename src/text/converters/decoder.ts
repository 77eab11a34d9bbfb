import { noRoom, roomIn, toBytes, toLength, type BytesLike, type TextLike } from './arguments.js';
import { QStringConverter } from './converter.js';
import { nameFromHtml } from './detect.js';
import { BOM, Flag } from './state.js';
import { converterStream } from './stream.js';
import { joinBytes, NO_BYTES, splitOpenPair } from './units.js';

/** Turns bytes into text. Unless it is `Stateless`, where the input is cut into chunks makes no difference. */
export class QStringDecoder extends QStringConverter {
  /** Chooses as `encodingForHtml()` does, but among all codecs. The decoder is invalid if the charset is unknown. */
  static decoderForHtml(data: BytesLike): QStringDecoder {
    return new QStringDecoder(nameFromHtml(toBytes(data, 'QStringDecoder.decoderForHtml()')));
  }

  #stream: TransformStream<BytesLike, string> | undefined;

  /** @param encoding A constant such as `QStringDecoder.Utf8`, or a name. An unknown name gives an invalid decoder. */
  constructor(encoding?: number | TextLike, flags: number = Flag.Default) {
    super('decoding', encoding, flags);
  }

  /** Keeps an unfinished character at the end for the next call. */
  decode(data: BytesLike): string {
    return this.#convert(toBytes(data, 'QStringDecoder.decode()'), this.isStateless());
  }

  /** Ends the text: an unfinished character is replaced, and sets the error. The next chunk starts a new text. */
  finish(): string {
    return this.#convert(NO_BYTES, true);
  }

  /** The most UTF-16 code units that a chunk of `inputLength` bytes can give, whatever came before it. */
  requiredSpace(inputLength: number): number {
    const length = toLength(inputLength, 'QStringDecoder.requiredSpace()');
    return this.codec?.decoding.space(length) ?? 0;
  }

  /**
   * Decodes into `out` from `offset` on. If there is no room, it throws and changes nothing.
   * @returns The index after the last code unit written.
   */
  appendToBuffer(out: Uint16Array, data: BytesLike, offset = 0): number {
    const where = 'QStringDecoder.appendToBuffer()';
    const room = roomIn(out, 'Uint16Array', offset, where);
    const bytes = toBytes(data, where);
    const worstCase = this.requiredSpace(bytes.length);
    if (this.codec?.isPlatform && room < worstCase) throw noRoom(where, worstCase, room);
    const text = this.convertWithin(room, where, () => this.decode(bytes));
    for (let i = 0; i < text.length; i++) out[offset + i] = text.charCodeAt(i);
    return offset + text.length;
  }

  /** With `writable`, this makes the decoder a transform stream for `pipeThrough()`. */
  get readable(): ReadableStream<string> {
    return (this.#stream ??= this.#openStream()).readable;
  }

  /** Closing it calls `finish()`. */
  get writable(): WritableStream<BytesLike> {
    return (this.#stream ??= this.#openStream()).writable;
  }

  #openStream(): TransformStream<BytesLike, string> {
    // UTF-16 can end a chunk inside a surrogate pair, which a sink that encodes each chunk would corrupt.
    let open = '';
    const convert = (chunk: BytesLike): string => {
      const [whole, rest] = splitOpenPair(open + this.decode(chunk));
      open = rest;
      return whole;
    };
    return converterStream('QStringDecoder', this.isValid(), convert, () => open + this.finish());
  }

  #convert(chunk: Uint8Array, isLast: boolean): string {
    const { codec, state } = this;
    if (!codec) {
      state.hasError = true;
      return '';
    }
    let bytes = joinBytes(state.pendingBytes, chunk);
    const held = isLast ? 0 : codec.decoding.unfinished(bytes, state);
    // A copy, as the caller may reuse its buffer.
    state.pendingBytes = held === 0 ? NO_BYTES : new Uint8Array(bytes.subarray(-held));
    if (held > 0) bytes = bytes.subarray(0, -held);

    let text = codec.decoding.decode(bytes, state, isLast);
    if (!state.hasStarted && text !== '') {
      state.hasStarted = true;
      if (codec.hasBom && !(state.flags & Flag.ConvertInitialBom) && text.startsWith(BOM)) text = text.slice(1);
    }
    if (isLast) this.endText();
    return text;
  }
}
