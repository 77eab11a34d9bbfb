import { QMetaError } from '../../support/error.js';
import type { QMetaType } from '../../types/meta-type.js';
import { readVariant, writeVariant } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { listOf, TypeBuilder, TypeDescriber } from '../../types/stream/type-description.js';
import { encodeFrame, Kind, type Frame } from './frame.js';

/** Limits on the types and classes that a peer defines, which are kept until the connection ends. */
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

  /** Sends the definitions that the peer lacks, before a variant names these types. */
  sendTypes(types: readonly QMetaType[], channel: { send(frame: Frame): void }): void {
    for (const type of types) {
      if (this.sentTypes.get(type.name()) === type) continue;
      channel.send(defineTypeFrame(type));
      this.sentTypes.set(type.name(), type);
    }
  }

  receiveType(reader: StreamReader): void {
    const size = reader.remaining;
    const name = reader.string();
    this.charge(name, size);
    const { data } = readVariant(reader);
    this.peerTypes.set(name, new TypeBuilder(listOf(data, 'structs')).typeIn(data, 'type'));
  }

  /** Counts a definition from the peer against the limits. It replaces an earlier definition with the same key. */
  charge(key: string | number, bytes: number): void {
    this.totalBytes += bytes - (this.sizes.get(key) ?? 0);
    this.sizes.set(key, bytes);
    if (this.sizes.size <= MAX_DEFINITIONS && this.totalBytes <= MAX_DEFINITION_BYTES) return;
    const limit = `${MAX_DEFINITIONS} definitions or ${MAX_DEFINITION_BYTES} bytes`;
    throw new QMetaError('LIMIT_EXCEEDED', `The types and classes on one connection come to more than ${limit}.`);
  }
}
