/** The settings of a QDataStream. */
export interface StreamFormat {
  readonly version: number;
  readonly isLittleEndian: boolean;
  /** Both `float` and `double` then take four bytes, and otherwise eight. */
  readonly isSinglePrecision: boolean;
}

/** The versions in which something that qmeta streams has changed. */
export const Version = {
  /** Only for QSettings, whose files still use this version. */
  Qt_4_0: 7,
  Qt_4_2: 8,
  Qt_4_6: 12,
  Qt_4_8: 12,
  Qt_5_0: 13,
  Qt_5_2: 15,
  Qt_5_13: 19,
  Qt_6_0: 20,
  Qt_6_7: 22,
  Qt_6_10: 23,
} as const;

/** Qt 6's defaults. */
export const QT_FORMAT: StreamFormat = { version: Version.Qt_6_0, isLittleEndian: false, isSinglePrecision: false };

/** The size that stands for a null QString or QByteArray. */
export const NULL_SIZE = 0xffffffff;
