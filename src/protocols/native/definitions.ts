import { QMetaError } from '../../support/error.js';
import type { QMetaType } from '../../types/meta-type.js';
import { readVariant, writeVariant } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { listOf, TypeBuilder, TypeDescriber } from '../../types/stream/type-description.js';
import { encodeFrame, type Frame } from './frame.js';
import { Kind } from './messages.js';

/** What the types and classes that a peer defines on one connection may come to. They stay until it ends. */
const MAX_DEFINITIONS = 4096;
export const MAX_DEFINITION_BYTES = 4 * 1024 * 1024;

function defineTypeFrame(type: QMetaType): Frame {
  const describer = new TypeDescriber();
  const described = describer.describe(type);
  return encodeFrame(
    Kind.DefineType,
    (writer) => {
      writer.string(type.name());
      writeVariant(writer, { type: described, structs: describer.structs });
    },
    MAX_DEFINITION_BYTES,
  );
}

/** The user types that the two ends of a connection have told each other about. */
export class Definitions {
  readonly peerTypes = new Map<string, QMetaType>();
  private readonly sentTypes = new Map<string, QMetaType>();
  private readonly sizes = new Map<string | number, number>();
  private totalBytes = 0;

  /** Sends what the peer must know before a variant names this type, unless it has it. */
  introduce(type: QMetaType, send: (frame: Frame) => void): void {
    if (this.sentTypes.get(type.name()) === type) return;
    send(defineTypeFrame(type));
    this.sentTypes.set(type.name(), type);
  }

  learnType(reader: StreamReader): void {
    const size = reader.remaining;
    const name = reader.string();
    this.charge(name, size);
    const { data } = readVariant(reader);
    this.peerTypes.set(name, new TypeBuilder(listOf(data, 'structs')).typeIn(data, 'type'));
  }

  /** Counts a definition from the peer. One with the same key takes the place of the last. */
  charge(key: string | number, bytes: number): void {
    this.totalBytes += bytes - (this.sizes.get(key) ?? 0);
    this.sizes.set(key, bytes);
    if (this.sizes.size <= MAX_DEFINITIONS && this.totalBytes <= MAX_DEFINITION_BYTES) return;
    const limit = `${MAX_DEFINITIONS} definitions or ${MAX_DEFINITION_BYTES} bytes`;
    throw new QMetaError('LIMIT_EXCEEDED', `The types and classes on one connection come to more than ${limit}.`);
  }
}
