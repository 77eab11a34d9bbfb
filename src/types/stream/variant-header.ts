// What comes before the value in a streamed QVariant: the type's id, a null flag, and the name of a user type.
import { QMetaError } from '../../support/error.js';
import { fromUtf8, toUtf8 } from '../../text/utf8.js';
import { invalidType, type QMetaType } from '../meta-type.js';
import { BUILTIN_IDS, FIRST_USER_ID } from '../registry.js';
import { builtinTypeWithId, typeWithName } from '../system/lookup.js';
import { Version } from './format.js';
import type { StreamReader } from './reader.js';
import type { StreamWriter } from './writer.js';

const MAX_NAMED_TYPES = 1024;

/** A range of Qt 6's ids, and its first id in an older Qt. A type outside every range is written by name. */
type Run = readonly [first: number, last: number, olderFirst: number];

interface Numbering {
  readonly userId: number;
  readonly runs: readonly Run[];
}

const QT_4: Numbering = {
  userId: 127,
  runs: [
    [0, 29, 0],
    [31, 55, 128],
    [4096, 4106, 64],
    [4107, 4117, 76],
    [8192, 8192, 75],
  ],
};
const QT_5: Numbering = {
  userId: 1024,
  runs: [
    [0, 55, 0],
    [4096, 4119, 64],
    [8192, 8192, 121],
  ],
};
// Qt 6.5 gave qfloat16 the id 63, but still knows it by name, as earlier versions do.
const QT_6: Numbering = {
  userId: FIRST_USER_ID,
  runs: [
    [0, 62, 0],
    [4096, 8192, 4096],
  ],
};

/** Qt only warns of an id that it does not know, and leaves the stream's status as it is. */
export class UnknownIdError extends QMetaError {}

function numberingOf(version: number): Numbering {
  return version >= Version.Qt_6_0 ? QT_6 : version >= Version.Qt_5_0 ? QT_5 : QT_4;
}

export function writeVariantHeader(writer: StreamWriter, type: QMetaType, isNull: boolean): void {
  const { version } = writer.format;
  const { userId, runs } = numberingOf(version);
  const name = type.name();
  const id = type.isValid() ? (BUILTIN_IDS.get(name) ?? FIRST_USER_ID) : 0;
  const run = runs.find(([first, last]) => id >= first && id <= last);
  writer.uint32(run === undefined ? userId : id - run[0] + run[2]);
  if (version >= Version.Qt_4_2) writer.bool(isNull);
  if (id === 0 && version < Version.Qt_5_0) writer.string(null);
  if (run !== undefined) return;
  writer.byteArray(toUtf8(`${version < Version.Qt_6_0 ? type.spelling() : name}\0`));
  if (!writer.namedTypes.includes(type)) writer.namedTypes.push(type);
}

function readNamedType(reader: StreamReader): QMetaType {
  const name = fromUtf8(reader.byteArray()).replace(/\0$/, '');
  const known = (reader.namedTypes ??= new Map<string, QMetaType>());
  if (!known.has(name)) known.set(name, typeWithName(name, reader.peer?.types));
  if (known.size <= MAX_NAMED_TYPES) return known.get(name)!;
  throw new QMetaError('LIMIT_EXCEEDED', `One value names more than ${MAX_NAMED_TYPES} different types.`);
}

export function readVariantHeader(reader: StreamReader): { type: QMetaType; isNull: boolean } {
  const { version } = reader.format;
  const { userId, runs } = numberingOf(version);
  const id = reader.uint32();
  const isNull = version >= Version.Qt_4_2 && reader.bool();
  if (id === userId) return { type: readNamedType(reader), isNull };
  if (id === 0) {
    if (version < Version.Qt_5_0) reader.string();
    return { type: invalidType, isNull: true };
  }
  const run = runs.find(([first, last, older]) => id >= older && id <= older + last - first);
  const type = builtinTypeWithId(run !== undefined ? id - run[2] + run[0] : version >= Version.Qt_6_0 ? id : 0);
  if (type !== undefined) return { type, isNull };
  const known = { 27: ' (QRegExp)', [version < Version.Qt_5_0 ? 80 : 79]: ' (QMatrix)' }[
    version < Version.Qt_6_0 ? id : 0
  ];
  const hint = "Check the stream's version and byte order.";
  throw new UnknownIdError(
    'UNKNOWN_TYPE',
    `A QVariant holds the type ${id}${known ?? ''}, which Qt 6 does not have. ${hint}`,
  );
}
