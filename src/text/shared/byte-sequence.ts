import { UNITS } from '../protocol.js';
import { fromUtf8, isValidUtf8 } from '../utf8.js';
import type { Alphabet } from './alphabet.js';
import { BYTES } from './byte-alphabet.js';
import type { BytesLike } from './inputs.js';
import { withinMemory } from './limits.js';
import { Sequence } from './sequence.js';

/** What QByteArray and QByteArrayView share. A number as a needle is one byte; case and white space are ASCII's. */
export abstract class ByteSequence extends Sequence<Uint8Array, BytesLike | number> {
  /** Its bytes, not copied. Do not write to them, and do not keep them past the next change. */
  constData(): Uint8Array {
    return this[UNITS]();
  }

  isValidUtf8(): boolean {
    return isValidUtf8(this.constData());
  }

  /** The bytes read as UTF-8. */
  toString(): string {
    return withinMemory(this.where('toString'), () => fromUtf8(this.constData()));
  }

  /** The bytes as numbers, which is how qmeta writes a Uint8Array too. */
  toJSON(): number[] {
    return withinMemory(this.where('toJSON'), () => Array.from(this.constData()));
  }

  /** @internal */
  protected get alphabet(): Alphabet<Uint8Array> {
    return BYTES;
  }

  /** @internal */
  protected override argument(member: string, value: unknown): Uint8Array {
    return value instanceof Uint8Array ? value : super.argument(member, value);
  }

  /** @internal */
  protected canHaveAffix(): boolean {
    return true;
  }
}
